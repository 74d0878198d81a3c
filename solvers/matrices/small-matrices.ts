import { createRequire } from "node:module";
import { InputError } from "../runtime/input-error.ts";

// `require` loads this CommonJS package five times faster than `import`, which first scans it for names.
const { EigenvalueDecomposition } = createRequire(import.meta.url)("ml-matrix") as typeof import("ml-matrix");

export interface Spectrum {
  /** Rising. */
  values: number[];
  /** vectors[k] belongs to values[k]. */
  vectors: number[][];
}

export function diagonalise(matrix: number[][]): Spectrum {
  if (!matrix.every((row) => row.every(Number.isFinite))) {
    throw new InputError("operator: an entry is not finite, or too large to square; rescale the matrix.");
  }
  const decomposition = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return {
    values: decomposition.realEigenvalues,
    vectors: decomposition.eigenvectorMatrix.transpose().to2DArray(),
  };
}

export function dot(left: readonly number[], right: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < Math.min(left.length, right.length); i++) sum += left[i] * right[i];
  return sum;
}

/** Σ weights[i] · vectors[i], where a short vector counts as padded with zeros. */
export function combination(
  vectors: readonly number[][],
  weights: readonly number[],
  length: number,
): number[] {
  const sum = new Array<number>(length).fill(0);
  for (let i = 0; i < weights.length; i++) {
    for (let j = 0; j < vectors[i].length; j++) sum[j] += weights[i] * vectors[i][j];
  }
  return sum;
}

/** The unit vector along what `vector` has outside the orthonormal `others`; null if that is only rounding. */
export function orthonormalised(vector: number[], others: number[][]): number[] | null {
  let rest = vector;
  for (let round = 0; round < 2; round++) {
    const current = rest;
    rest = combination(
      [current, ...others],
      [1, ...others.map((other) => -dot(other, current))],
      others[0].length,
    );
  }
  const norm = Math.sqrt(dot(rest, rest));
  return norm > 1e-13 ? rest.map((value) => value / norm) : null;
}
