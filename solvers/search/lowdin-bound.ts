// A proof that H = T + V has no level below an energy E, where T is diagonal and V has no negative eigenvalue.
//
// For any set P of coordinates V ≥ V P (P V P)⁻¹ P V, by Cauchy and Schwarz, so H lies above the matrix with that in
// place of V: Löwdin's bound. By Sylvester's law of inertia, this matrix has as many levels below E
// as T has, less the negative eigenvalues of M = P V P + P V (T - E)⁻¹ V P. M needs only the columns of P.
// One more column adds one row to M and to its decomposition L D Lᵀ, so P grows just until the proof holds.

/** A column of V. Coordinates are numbered from 0 as they are first met, and all columns must share the numbers. */
export interface LowColumn {
  /** The coordinate whose column it is. */
  own: number;
  /** Its entries, each coordinate at most once: their number, the coordinates, V and T. */
  count: number;
  rows: Int32Array;
  values: Float64Array;
  unperturbed: Float64Array;
}

/** A proof is given up after so many columns in all, or after so many in a row that lift no further level above E. */
export interface Effort {
  most: number;
  patience: number;
}

/** A pivot must exceed this share of the sum of the sizes of its terms, which is far more than rounding can do. */
const LEAST_PIVOT = 1e-8;

/** The same entries, with room for at least so many. */
function withLength<T extends Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => T)(2 * length);
  longer.set(array);
  return longer;
}

const rowAt = (b: number): number => (b * (b + 1)) >> 1;

/** Solves L y = `rest` in place, for so many rows of the packed unit triangle. Four rows share each load of y. */
function substitute(rest: Float64Array, lower: Float64Array, count: number): void {
  for (let top = 0; top < count; top += 4) {
    const end = Math.min(top + 4, count);
    const done = end === top + 4 ? top : 0;
    const first = rowAt(top);
    const second = first + top + 1;
    const third = second + top + 2;
    const fourth = third + top + 3;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let k = 0; k < done; k++) {
      const y = rest[k];
      a += y * lower[(first + k) | 0];
      b += y * lower[(second + k) | 0];
      c += y * lower[(third + k) | 0];
      d += y * lower[(fourth + k) | 0];
    }
    for (let i = top; i < end; i++) {
      let sum = i === top ? a : i === top + 1 ? b : i === top + 2 ? c : d;
      for (let k = done, row = rowAt(i); k < i; k++) sum += rest[k] * lower[row + k];
      rest[i] -= sum;
    }
  }
}

/** One proof after another for the same energy, in the same memory. */
export class LowdinBound {
  /** The columns that the last proof took. */
  columns = 0;
  /** By coordinate, one more than its latest entry and than its own column, or 0. */
  private coordinates = new Int32Array(2 ** 12);
  /** By entry, its column and one more than the entry before it in its row, or 0. */
  private links = new Int32Array(2 ** 12);
  private values = new Float64Array(2 ** 11);
  private entries = 0;
  /** L row after row, with D on its diagonal, and the row of M that is being added. */
  private lower = new Float64Array(2 ** 11);
  private rest = new Float64Array(2 ** 9);

  /** `scale` is the size of the terms that the entries are sums of. An entry in which they cancel is only rounding. */
  constructor(
    readonly energy: number,
    private readonly scale: number,
  ) {}

  /** H has at most so many levels below `energy`. `below` counts the coordinates with T < `energy`. */
  mostLevelsBelow(below: number, columns: Iterator<LowColumn, void>, { most, patience }: Effort): number {
    this.coordinates.fill(0, 0, 2 * (this.entries + this.columns));
    [this.columns, this.entries] = [0, 0];
    let [found, lastFound] = [0, 0];
    while (found < below && this.columns < Math.min(most, lastFound + patience)) {
      const { value: column } = columns.next();
      if (!column) break;
      this.makeRoom(column.count);
      const pivot = this.pivotOfRow(this.addRow(column));
      this.columns++;
      if (Number.isNaN(pivot)) break;
      if (pivot < 0) [found, lastFound] = [found + 1, this.columns];
    }
    return below - found;
  }

  private makeRoom(count: number): void {
    const [entries, columns] = [this.entries + count, this.columns + 1];
    this.coordinates = withLength(this.coordinates, 2 * (entries + columns));
    this.links = withLength(this.links, 2 * entries);
    this.values = withLength(this.values, entries);
    this.lower = withLength(this.lower, rowAt(columns));
    this.rest = withLength(this.rest, columns).fill(0, 0, columns);
  }

  /** Writes the next row of M, and gives the sum of the sizes of the terms of its diagonal entry. */
  private addRow({ own, count, rows, values: column, unperturbed }: LowColumn): number {
    const { coordinates, links, values, rest, energy, columns: a } = this;
    let size = this.scale;
    let { entries } = this;
    coordinates[2 * own + 1] = a + 1;
    for (let e = 0; e < count; e++) {
      const j = rows[e];
      const value = column[e];
      const weighted = value / (unperturbed[e] - energy);
      links[2 * entries] = a;
      links[2 * entries + 1] = coordinates[2 * j];
      values[entries] = value;
      coordinates[2 * j] = ++entries;
      for (let k = entries - 1; k >= 0; k = links[2 * k + 1] - 1) rest[links[2 * k]] += weighted * values[k];
      if (coordinates[2 * j + 1] > 0) rest[coordinates[2 * j + 1] - 1] += value;
      size += Math.abs(weighted * value) + Math.abs(value);
    }
    this.entries = entries;
    return size;
  }

  /** Adds that row to L D Lᵀ. A pivot whose sign is in doubt is NaN. */
  private pivotOfRow(sizeInM: number): number {
    const { lower, rest, columns: a } = this;
    const row = rowAt(a);
    let pivot = rest[a];
    let size = sizeInM;
    substitute(rest, lower, a);
    for (let b = 0; b < a; b++) {
      const scaled = rest[b];
      lower[row + b] = scaled / lower[rowAt(b) + b];
      pivot -= scaled * lower[row + b];
      size += Math.abs(scaled * lower[row + b]);
    }
    lower[row + a] = pivot;
    return Math.abs(pivot) > LEAST_PIVOT * size ? pivot : Number.NaN;
  }
}
