// A matrix by its columns, where the coordinates are too many to number. Each is known by a key of two integers.
import type { NamedState, StateChunk } from "./named-state.ts";
import { Column, type Operator } from "./operator.ts";
import { startOf, upperBoundOf } from "./operator-forms.ts";

/** For a determinant, its up and its down string. Neither is negative, and keys that are near each other share a row. */
export type Key = [row: number, column: number];

/** With the overlap of a named determinant and the key's coordinate. Where that is 0, the key means nothing. */
export type FoundKey = [row: number, column: number, overlap: number];

/** The words by which the main thread tells another which column to read. */
export const TICKET = 4;

/** A run is so many words: 2 · its row + (1 to negate its values), where its columns and its values begin, and their number. */
export const RUN = 4;

/** The entries of a column, in runs that share a row. Runs may share their columns or values too. */
export class KeyedEntries {
  runCount = 0;
  /** In all runs. */
  count = 0;
  /** What the column's diagonal entry has beyond the operator's `diagonal`. */
  own = 0;

  constructor(
    readonly runs: Int32Array,
    readonly columns: Int32Array,
    readonly values: Float64Array,
  ) {}

  clear(): void {
    this.runCount = 0;
    this.count = 0;
  }

  addRun(signedRow: number, firstColumn: number, firstValue: number, length: number): void {
    const { runs } = this;
    const at = RUN * this.runCount++;
    runs[at] = signedRow;
    runs[at + 1] = firstColumn;
    runs[at + 2] = firstValue;
    runs[at + 3] = length;
    this.count += length;
  }

  forEach(visit: (row: number, column: number, value: number) => void): void {
    const { runs, columns, values } = this;
    for (let at = 0; at < RUN * this.runCount; at += RUN)
      for (let i = 0; i < runs[at + 3]; i++)
        visit(runs[at] >> 1, columns[runs[at + 1] + i], (1 - 2 * (runs[at] & 1)) * values[runs[at + 2] + i]);
  }

  /** The sum of |value|^power. */
  sumOfPowers(power: 1 | 2): number {
    let sum = 0;
    this.forEach((_, __, value) => {
      sum += power === 1 ? Math.abs(value) : value * value;
    });
    return sum;
  }
}

export interface KeyedOperator {
  readonly dimension: number;
  readonly maxColumnEntries: number;
  /** Every key's row lies below this. */
  readonly maxRows: number;
  /** A number that no eigenvalue exceeds. */
  readonly upperBound: number;
  /** No off-diagonal entry is larger in size. It may be infinite. */
  readonly largestEntry: number;
  /** What its tables take now. They grow with the columns that are read; infinite once they cannot. */
  readonly bytes: number;
  /** The reference coordinate. */
  readonly start: Key;
  /** Coordinates whose diagonal entry is not above the reference's; not necessarily all. */
  lowKeys(): Key[];
  /** Under a symmetry it is that of one determinant, and leaves out what joins that to its own images. */
  diagonal(row: number, column: number): number;
  /** The amplitude of each of the coordinate's determinants, if it has several. */
  normOf?(row: number, column: number): number;
  /** Writes the entries of a column but the diagonal one. Those that share a key add up. */
  offDiagonal(row: number, column: number, out: KeyedEntries): void;
  /** Whether the first coordinate comes before the second on dense storage. */
  precedes(row: number, column: number, otherRow: number, otherColumn: number): boolean;
  /** How keys are written into a `NamedState`, and read from one. */
  names(): Pick<NamedState, "rowNames" | "columnNames">;
  toNames(chunk: StateChunk): void;
  keysOf(state: NamedState): (row: number, column: number) => FoundKey;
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
    largestEntry: Number.POSITIVE_INFINITY,
    bytes: 0,
    start: keyOf(start),
    lowKeys() {
      const [keys, top] = [[] as Key[], operator.diagonal(start)];
      for (let j = 0; j < dimension && keys.length < MAX_LOW_KEYS; j++)
        if (operator.diagonal(j) <= top + 1e-11 * Math.abs(top)) keys.push(keyOf(j));
      return keys;
    },
    diagonal: (row, column) => operator.diagonal(indexOfKey(row, column)),
    normOf: (row, column) => operator.normOf?.(indexOfKey(row, column)) ?? 1,
    offDiagonal(row, column, out) {
      const j = indexOfKey(row, column);
      const { rows, values, count } = entries.load(j);
      out.clear();
      for (let e = 0; e < count; e++) {
        if (rows[e] === j || values[e] === 0) continue;
        out.columns[e] = rows[e] & COLUMN_MASK;
        out.values[e] = values[e];
        out.addRun(2 * (rows[e] >> COLUMN_BITS), e, e, 1);
      }
    },
    precedes: (row, column, otherRow, otherColumn) =>
      indexOfKey(row, column) < indexOfKey(otherRow, otherColumn),
    names: () => ({ rowNames: new Uint32Array(0), columnNames: new Uint32Array(0) }),
    toNames({ rows, columns }) {
      for (let i = 0; i < rows.length; i++) rows[i] = indexOfKey(rows[i], columns[i]);
      columns.fill(0);
    },
    keysOf: () => (j) => [...keyOf(j), 1],
  };
}
