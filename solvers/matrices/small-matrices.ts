import { createRequire } from "node:module";
import { checkIdentity } from "../runtime/identity.ts";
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
  // The lowest determinants on sites are often not joined at all.
  if (matrix.every((row, i) => row.every((value, j) => value === 0 || i === j))) {
    const order = [...matrix.keys()].sort((a, b) => matrix[a][a] - matrix[b][b]);
    return {
      values: order.map((i) => matrix[i][i]),
      vectors: order.map((i) => matrix.map((_, j) => +(i === j))),
    };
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

/** For complex numbers as [re, im, re, im, …]. */
export const timesI = (scalars: number[]): number[] =>
  scalars.map((_, at) => (at % 2 === 0 ? -scalars[at + 1] : scalars[at - 1]));

export const withTimesI = (vectors: number[][]): number[][] =>
  vectors.flatMap((vector) => [vector, timesI(vector)]);

/**
 * A Hermitian matrix, written as a real one of twice the size, has each level twice: as ψ and iψ. This keeps one of
 * each pair. Vectors whose values are more than `window` apart are taken to be orthogonal already.
 */
export function oneOfEachPair(doubled: Spectrum, window = Infinity): Spectrum {
  const spectrum: Spectrum = { values: [], vectors: [] };
  for (const [k, vector] of doubled.vectors.entries()) {
    const near = spectrum.vectors.filter((_, l) => doubled.values[k] - spectrum.values[l] <= window);
    const rest = near.length === 0 ? vector : orthonormalised(vector, withTimesI(near));
    // A degenerate level comes in any mixture. While a state of it is missing, the squared parts of its vectors
    // outside those kept add up to 2 or more, so one of them passes.
    if (!rest || dot(rest, vector) ** 2 < 1 / doubled.values.length) continue;
    spectrum.values.push(doubled.values[k]);
    spectrum.vectors.push(rest);
  }
  return spectrum;
}

/** Levels closer than this share of the norm may be mixed by rounding, by more than 1e-12. */
const MIXING_WINDOW = 1e-4;

/**
 * The nearest matrix that stands for a Hermitian one exactly. Rounding would otherwise part ψ from iψ, and where all
 * entries are rounding, it would part them by as much as the norm.
 */
const exactlyHermitian = (matrix: number[][]): number[][] =>
  matrix.map((row, i) =>
    row.map((value, j) => {
      const turned = ((i ^ j) & 1 ? -1 : 1) * (matrix[i ^ 1][j ^ 1] + matrix[j ^ 1][i ^ 1]);
      return (value + matrix[j][i] + turned) / 4;
    }),
  );

/** The spectrum of a real symmetric matrix or, with two components, of the Hermitian one that it stands for. */
export function diagonaliseOver(components: 1 | 2, matrix: number[][]): Spectrum {
  if (components === 1) return diagonalise(matrix);
  const doubled = diagonalise(exactlyHermitian(matrix));
  const spectrum = oneOfEachPair(doubled, MIXING_WINDOW * Math.max(...doubled.values.map(Math.abs)));
  checkIdentity(
    2 * spectrum.values.length === matrix.length,
    "a matrix has as many levels as rows",
    () => `one of ${matrix.length / 2} rows has ${spectrum.values.length}`,
  );
  return spectrum;
}
