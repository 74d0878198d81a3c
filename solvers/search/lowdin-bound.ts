// A proof that H = T + V has no level below an energy E, where T is diagonal and V has no negative eigenvalue.
//
// For any set P of coordinates V ≥ V P (P V P)⁻¹ P V, by Cauchy and Schwarz, so H lies above the matrix with that in
// place of V: Löwdin's bound. By Sylvester's law of inertia, this matrix has as many levels below E
// as T has, less the negative eigenvalues of M = P V P + P V (T - E)⁻¹ V P. M needs only the columns of P.

/** The columns of V for the lowest coordinates, which are numbered from 0 by rising T. */
export interface LowColumns {
  count: number;
  /** The size of the terms that the entries are sums of. An entry in which they cancel is only rounding. */
  scale: number;
  /** T, for every coordinate that a column reaches. */
  unperturbed: number[];
  /** From rowStart[j] on: the columns that reach coordinate j, each at most once and rising, and their entries there. */
  rowStart: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** A pivot must exceed this share of the sum of the sizes of its terms, which is far more than rounding can do. */
const LEAST_PIVOT = 1e-8;

/** Every coordinate with T < `energy` must have its column. More columns make the bound closer. False proves nothing. */
export function hasNoLevelBelow(energy: number, low: LowColumns): boolean {
  const { count, scale, unperturbed, rowStart, columns, values } = low;
  const lower = new Float64Array(count * count);
  const sizes = new Float64Array(count).fill(scale);
  for (let j = 0; j < unperturbed.length; j++) {
    for (let i = rowStart[j]; i < rowStart[j + 1]; i++) {
      const a = columns[i];
      const weighted = values[i] / (unperturbed[j] - energy);
      for (let k = rowStart[j]; k <= i; k++) lower[a * count + columns[k]] += weighted * values[k];
      if (j <= a) lower[a * count + j] += values[i];
      sizes[a] += Math.abs(weighted * values[i]) + Math.abs(values[i]);
    }
  }
  return hasNegativePivots(unperturbed.filter((value) => value <= energy).length, lower, sizes);
}

/** By the decomposition L D Lᵀ of the lower triangle, in place. It gives up at a pivot whose sign is in doubt. */
function hasNegativePivots(wanted: number, lower: Float64Array, sizes: Float64Array): boolean {
  const n = sizes.length;
  const scaled = new Float64Array(n);
  let found = 0;
  for (let a = 0; a < n && found < wanted; a++) {
    let pivot = lower[a * n + a];
    for (let b = 0; b < a; b++) {
      let rest = lower[a * n + b];
      for (let k = 0; k < b; k++) rest -= scaled[k] * lower[b * n + k];
      scaled[b] = rest;
      lower[a * n + b] = rest / lower[b * n + b];
      pivot -= rest * lower[a * n + b];
      sizes[a] += Math.abs(rest * lower[a * n + b]);
    }
    if (!(Math.abs(pivot) > LEAST_PIVOT * sizes[a])) return false;
    lower[a * n + a] = pivot;
    if (pivot < 0) found++;
  }
  return found === wanted;
}
