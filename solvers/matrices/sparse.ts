import { InputError } from "../runtime/input-error.ts";
import { MAX_DIMENSION, type Operator } from "./operator.ts";
import { checkSymmetric } from "./symmetry.ts";

/** Entry e is values[e] at (rows[e], columns[e]), counted from 0. Entries at one place add up. */
export interface SparseEntries {
  dimension: number;
  rows: ArrayLike<number>;
  columns: ArrayLike<number>;
  values: ArrayLike<number>;
  /** Each off-diagonal entry also stands for its mirror image. By default both must be given. */
  mirrored?: boolean;
}

/** Column j is the entries from starts[j] up to starts[j + 1], with rising rows. */
export interface CompressedColumns {
  starts: Float64Array;
  rows: Int32Array;
  values: Float64Array;
}

function checkEntries({ dimension, rows, columns, values }: SparseEntries): void {
  const fail = (cause: string): never => {
    throw new InputError(`matrix: ${cause}.`);
  };
  if (!Number.isInteger(dimension) || dimension < 1 || dimension > MAX_DIMENSION)
    fail(`dimension = ${dimension}; give a whole number from 1 to 2^31 - 1`);
  if (rows.length !== values.length || columns.length !== values.length)
    fail(`${rows.length} rows, ${columns.length} columns and ${values.length} values; give as many of each`);
  const isIndex = (value: number): boolean => Number.isInteger(value) && value >= 0 && value < dimension;
  for (let e = 0; e < values.length; e++) {
    if (!isIndex(rows[e]) || !isIndex(columns[e]))
      fail(`entry ${e} is at (${rows[e]}, ${columns[e]}); indices lie from 0 to ${dimension - 1}`);
    if (!Number.isFinite(values[e])) fail(`entry ${e} is ${values[e]}; entries must be finite numbers`);
  }
}

type Listing = (visit: (row: number, column: number, value: number) => void) => void;

/** A stable counting sort by column. */
function byColumn(dimension: number, list: Listing): CompressedColumns {
  const starts = new Float64Array(dimension + 1);
  list((_, column) => starts[column + 1]++);
  for (let j = 0; j < dimension; j++) starts[j + 1] += starts[j];
  const [next, rows, values] = [
    starts.slice(),
    new Int32Array(starts[dimension]),
    new Float64Array(starts[dimension]),
  ];
  list((row, column, value) => {
    rows[next[column]] = row;
    values[next[column]++] = value;
  });
  return { starts, rows, values };
}

export function compress({ dimension, rows, columns, values, mirrored }: SparseEntries): CompressedColumns {
  const transposed = byColumn(dimension, (visit) => {
    for (let e = 0; e < values.length; e++) {
      visit(columns[e], rows[e], values[e]);
      if (mirrored && rows[e] !== columns[e]) visit(rows[e], columns[e], values[e]);
    }
  });
  const sorted = byColumn(dimension, (visit) => {
    for (let i = 0; i < dimension; i++)
      for (let e = transposed.starts[i]; e < transposed.starts[i + 1]; e++)
        visit(i, transposed.rows[e], transposed.values[e]);
  });
  let kept = 0;
  for (let j = 0, e = 0; j < dimension; j++) {
    for (const first = kept; e < sorted.starts[j + 1]; e++) {
      if (kept > first && sorted.rows[kept - 1] === sorted.rows[e])
        sorted.values[kept - 1] += sorted.values[e];
      else {
        sorted.rows[kept] = sorted.rows[e];
        sorted.values[kept++] = sorted.values[e];
      }
    }
    sorted.starts[j + 1] = kept;
  }
  return { ...sorted, rows: sorted.rows.subarray(0, kept), values: sorted.values.subarray(0, kept) };
}

export function entryOf({ starts, rows, values }: CompressedColumns, i: number, j: number): number {
  for (let [low, high] = [starts[j], starts[j + 1]]; low < high;) {
    const middle = Math.floor((low + high) / 2);
    if (rows[middle] === i) return values[middle];
    if (rows[middle] < i) low = middle + 1;
    else high = middle;
  }
  return 0;
}

/** Calls `compare` with each entry, its mirror image, the largest entry's size, and its place. */
export function compareMirrors(
  matrix: CompressedColumns,
  compare: (entry: number, mirror: number, scale: number, i: number, j: number) => unknown,
): void {
  const { starts, rows, values } = matrix;
  const scale = values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  for (let j = 0; j + 1 < starts.length; j++)
    for (let e = starts[j]; e < starts[j + 1]; e++)
      compare(values[e], entryOf(matrix, j, rows[e]), scale, rows[e], j);
}

export function compressedOperator(matrix: CompressedColumns): Operator {
  const { starts, rows, values } = matrix;
  const diagonal = Float64Array.from({ length: starts.length - 1 }, (_, j) => entryOf(matrix, j, j));
  return {
    dimension: diagonal.length,
    maxColumnEntries: diagonal.reduce((most, _, j) => Math.max(most, starts[j + 1] - starts[j]), 1),
    isDiagonal: values.every((value, e) => value === 0 || (e >= starts[rows[e]] && e < starts[rows[e] + 1])),
    isStored: true,
    diagonal: (j) => diagonal[j],
    column(j, outRows, outValues) {
      const [first, count] = [starts[j], starts[j + 1] - starts[j]];
      for (let e = 0; e < count; e++) {
        outRows[e] = rows[first + e];
        outValues[e] = values[first + e];
      }
      return count;
    },
  };
}

/** A copy of a sparse symmetric matrix. */
export function sparseOperator(entries: SparseEntries): Operator {
  checkEntries(entries);
  const matrix = compress(entries);
  if (!entries.mirrored) compareMirrors(matrix, checkSymmetric);
  return compressedOperator(matrix);
}
