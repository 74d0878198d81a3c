// A matrix by its columns, where the coordinates are too many to number. Each is known by a key of two integers.
import type { NamedState } from "./named-state.ts";
import { Column, type Operator } from "./operator.ts";
import { startOf, upperBoundOf } from "./operator-forms.ts";

/** For a determinant, its up and its down string. Neither is negative, and keys that are near each other share a row. */
export type Key = [row: number, column: number];

/** The keys and values of a column's entries. */
export interface KeyedEntries {
  rows: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

export interface KeyedOperator {
  readonly dimension: number;
  readonly maxColumnEntries: number;
  /** Every key's row lies below this. */
  readonly maxRows: number;
  /** A number that no eigenvalue exceeds. */
  readonly upperBound: number;
  /** What its tables take now. They grow with the columns that are read; infinite once they cannot. */
  readonly bytes: number;
  /** The reference coordinate. */
  readonly start: Key;
  /** Coordinates whose diagonal entry is not above the reference's; not necessarily all. */
  lowKeys(): Key[];
  diagonal(row: number, column: number): number;
  /** Writes the entries of a column but the diagonal one, and gives their number. Those that share a key add up. */
  offDiagonal(row: number, column: number, out: KeyedEntries): number;
  /** Whether the first coordinate comes before the second on dense storage. */
  precedes(row: number, column: number, otherRow: number, otherColumn: number): boolean;
  /** How keys are written into a `NamedState`, and read from one. */
  names(): Pick<NamedState, "rowNames" | "columnNames">;
  toNames?(rows: Int32Array, columns: Int32Array): void;
  keysOf(state: NamedState): (row: number, column: number) => Key;
}

const COLUMN_BITS = 8;
const COLUMN_MASK = 2 ** COLUMN_BITS - 1;
const MAX_LOW_KEYS = 1024;

const keyOf = (j: number): Key => [j >> COLUMN_BITS, j & COLUMN_MASK];
export const indexOfKey = (row: number, column: number): number => (row << COLUMN_BITS) | column;

/** The key is the two parts of the index. A `NamedState` has the index as its row. */
export function keyedByIndex(operator: Operator): KeyedOperator {
  const { dimension, maxColumnEntries } = operator;
  const [entries, start] = [new Column(operator), startOf(operator)];
  return {
    dimension,
    maxColumnEntries,
    maxRows: (dimension >> COLUMN_BITS) + 1,
    upperBound: upperBoundOf(operator),
    bytes: 0,
    start: keyOf(start),
    lowKeys() {
      const [keys, top] = [[] as Key[], operator.diagonal(start)];
      for (let j = 0; j < dimension && keys.length < MAX_LOW_KEYS; j++)
        if (operator.diagonal(j) <= top + 1e-11 * Math.abs(top)) keys.push(keyOf(j));
      return keys;
    },
    diagonal: (row, column) => operator.diagonal(indexOfKey(row, column)),
    offDiagonal(row, column, out) {
      const j = indexOfKey(row, column);
      const { rows, values, count } = entries.load(j);
      let kept = 0;
      for (let e = 0; e < count; e++) {
        if (rows[e] === j || values[e] === 0) continue;
        out.rows[kept] = rows[e] >> COLUMN_BITS;
        out.columns[kept] = rows[e] & COLUMN_MASK;
        out.values[kept++] = values[e];
      }
      return kept;
    },
    precedes: (row, column, otherRow, otherColumn) =>
      indexOfKey(row, column) < indexOfKey(otherRow, otherColumn),
    names: () => ({ rowNames: new Uint32Array(0), columnNames: new Uint32Array(0) }),
    toNames(rows, columns) {
      for (let i = 0; i < rows.length; i++) rows[i] = indexOfKey(rows[i], columns[i]);
      columns.fill(0);
    },
    keysOf: () => keyOf,
  };
}
