import type { Team } from "../runtime/team.ts";
import type { DenseStore } from "./dense-store.ts";

/** A real symmetric matrix H, given by its columns. The first four members are all that is required. */
export interface Operator {
  readonly dimension: number;
  /** The length of the buffers that `column` needs. */
  readonly maxColumnEntries: number;
  diagonal(j: number): number;
  /**
   * Writes the non-zero entries of column j, the diagonal one included, and returns their number.
   * The order is free, and entries that share a row add up.
   */
  column(j: number, rows: Int32Array, values: Float64Array): number;

  /** The reference coordinate. By default it is the first of the lowest on the diagonal. */
  readonly start?: number;
  /** A number that no eigenvalue exceeds. By default Gershgorin's, which reads every column. */
  readonly upperBound?: number;
  /** Promises that every off-diagonal entry is zero. */
  readonly isDiagonal?: boolean;
  /** Promises that the entries are held in memory, so that reading them all costs no more than a product. */
  readonly isStored?: boolean;
  /**
   * Promises that coordinates 2k and 2k + 1 are the real and the imaginary part of one complex amplitude, on which the
   * matrix is Hermitian. Its levels then come in pairs ψ and iψ, which count as one.
   */
  readonly isComplex?: boolean;
  /** Where a coordinate is a symmetric sum of determinants: the size of their amplitude in it, at most 1. */
  normOf?(j: number): number;
  /** Faster form: the whole diagonal, or something near it. It only steers `auto`, but must be exact if `isDiagonal`. */
  estimateDiagonal?(out: Float64Array): void;
  /** The same on all threads, into shared memory. */
  estimateDiagonalOn?(team: Team, out: Float64Array): Promise<void>;
  /** Faster form: the whole product. With `singlePrecision` it may trade digits for speed. */
  createProduct?(team: Team, singlePrecision?: boolean): Product;
  /** Faster form: all columns, stored for SIMD updates. */
  readonly dense?: DenseStore;
}

export interface Product {
  /** Sets y = Hx, both on shared memory. Gives false, with y undefined, if `abandon` cut it short. */
  apply(x: Float64Array, y: Float64Array, abandon?: () => boolean): Promise<boolean>;
  /** Faster form of a product in single precision: on vectors of singles. It promises that the cube of H is in their range. */
  applyToSingles?(x: Float32Array, y: Float32Array, abandon?: () => boolean): Promise<boolean>;
  release(): void;
}

/** The real numbers in one amplitude. */
export const componentsIn = ({ isComplex }: Pick<Operator, "isComplex">): 1 | 2 => (isComplex ? 2 : 1);

/** The dimension of the space that it acts on, real or complex. */
export const amplitudesIn = (operator: Operator): number => operator.dimension / componentsIn(operator);

/** Where the real numbers of some amplitudes lie. */
export const placesOf = (amplitudes: number[], components: 1 | 2): number[] =>
  components === 1 ? amplitudes : amplitudes.flatMap((j) => [2 * j, 2 * j + 1]);

/** Rows are 32-bit integers. */
export const MAX_DIMENSION = 2 ** 31 - 1;

const CACHED_LENGTH = 2 ** 16;

/** Brings the entries at `rows` into the cache. */
export function touch(vector: Float64Array, rows: Int32Array, count: number): number {
  let sum = 0;
  for (let e = 3; e < count; e += 4)
    sum += vector[rows[e - 3]] + vector[rows[e - 2]] + (vector[rows[e - 1]] + vector[rows[e]]);
  return sum;
}

/** A sparse vector, in buffers that are reused. Entries that share a row add up. */
export class Entries {
  count = 0;
  /** Only keeps the compiler from dropping the loads of `addTo`. */
  touched = 0.5;

  constructor(
    readonly rows: Int32Array,
    readonly values: Float64Array,
  ) {}

  append(row: number, value: number): void {
    this.rows[this.count] = row;
    this.values[this.count++] = value;
  }

  addTo(y: Float64Array, scale: number): void {
    const { rows, values, count } = this;
    // Loads alone wait for memory side by side; between stores they would wait one after another.
    if (y.length > CACHED_LENGTH) this.touched = touch(y, rows, count);
    for (let e = 0; e < count; e++) y[rows[e]] += scale * values[e];
  }

  dot(x: Float64Array): number {
    const { rows, values, count } = this;
    let sum = 0;
    for (let e = 0; e < count; e++) sum += values[e] * x[rows[e]];
    return sum;
  }

  entry(row: number): number {
    const { rows, values, count } = this;
    let sum = 0;
    for (let e = 0; e < count; e++) if (rows[e] === row) sum += values[e];
    return sum;
  }
}

/** One column at a time. */
export class Column extends Entries {
  constructor(private readonly operator: Operator) {
    super(new Int32Array(operator.maxColumnEntries), new Float64Array(operator.maxColumnEntries));
  }

  load(j: number): this {
    this.count = this.operator.column(j, this.rows, this.values);
    return this;
  }
}
