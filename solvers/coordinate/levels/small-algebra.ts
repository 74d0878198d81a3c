// Square matrices of the width of X, stored by rows.
import { diagonalise } from "../../matrices/small-matrices.ts";

/** `right` becomes matrix⁻¹ · right, by Gauss–Jordan elimination with row pivots. It spoils `matrix`. */
export function solveInPlace(matrix: Float64Array, right: Float64Array, n: number): void {
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++)
      if (Math.abs(matrix[i * n + k]) > Math.abs(matrix[best * n + k])) best = i;
    const scale = 1 / matrix[best * n + k];
    for (let l = 0; l < n; l++) {
      const [left, other] = [matrix[best * n + l], right[best * n + l]];
      matrix[best * n + l] = matrix[k * n + l];
      right[best * n + l] = right[k * n + l];
      matrix[k * n + l] = scale * left;
      right[k * n + l] = scale * other;
    }
    for (let i = 0; i < n; i++) {
      const factor = matrix[i * n + k];
      if (i === k || factor === 0) continue;
      for (let l = 0; l < n; l++) {
        matrix[i * n + l] -= factor * matrix[k * n + l];
        right[i * n + l] -= factor * right[k * n + l];
      }
    }
  }
}

export function identity(n: number): Float64Array {
  const matrix = new Float64Array(n * n);
  for (let k = 0; k < n; k++) matrix[k * n + k] = 1;
  return matrix;
}

/** The values of `form` C = `gram` C θ, falling, and their vectors as the columns of C, with Cᵀ `gram` C = 1. */
export function ritzRotation(
  form: Float64Array,
  gram: Float64Array,
  n: number,
): { values: number[]; rotation: Float64Array } {
  const times = (matrix: Float64Array, v: number[]): number[] =>
    v.map((_, i) => v.reduce((sum, entry, l) => sum + matrix[i * n + l] * entry, 0));
  const dot = (a: number[], b: number[]): number => a.reduce((sum, entry, i) => sum + entry * b[i], 0);
  // Gram–Schmidt in the metric of `gram`.
  const [basis, duals] = [[] as number[][], [] as number[][]];
  for (let k = 0; k < n; k++) {
    const v = Array.from({ length: n }, (_, i) => +(i === k));
    for (const [l, dual] of duals.entries()) {
      const overlap = dot(dual, v);
      for (let i = 0; i <= l; i++) v[i] -= overlap * basis[l][i];
    }
    const dual = times(gram, v);
    const length = Math.sqrt(Math.max(dot(dual, v), Number.EPSILON * gram[k * n + k], Number.MIN_VALUE));
    basis.push(v.map((entry) => entry / length));
    duals.push(dual.map((entry) => entry / length));
  }
  const images = basis.map((v) => times(form, v));
  const { values, vectors } = diagonalise(
    basis.map((v, k) => basis.map((w, l) => -(dot(v, images[l]) + dot(w, images[k])) / 2)),
  );
  const rotation = new Float64Array(n * n);
  for (let k = 0; k < n; k++)
    for (let l = 0; l < n; l++)
      for (let i = 0; i <= l; i++) rotation[i * n + k] += vectors[k][l] * basis[l][i];
  return { values: values.map((value) => -value), rotation };
}
