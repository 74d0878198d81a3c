import { expect } from "vitest";
import { eigenvalues, uniformNumbers } from "./dense.ts";
import { realEmbedding } from "./plain-space.ts";

/** The real embedding of a random Hermitian matrix with a rising diagonal. */
export function hermitian(n, seed, shift = 0) {
  const next = uniformNumbers(seed);
  const square = () => Array.from({ length: n }, () => Array.from({ length: n }, next));
  const [a, b] = [square(), square()];
  return realEmbedding(
    a.map((row, i) => row.map((value, j) => value + a[j][i] + (i === j ? i + shift : 0))),
    b.map((row, i) => row.map((value, j) => value - b[j][i])),
  );
}

export const levelsOf = (embedding, count) => eigenvalues(embedding, 2 * count).filter((_, k) => k % 2 === 0);
const dot = (x, y) => x.reduce((sum, value, j) => sum + value * y[j], 0);
const timesI = (x) => x.map((_, at) => (at % 2 === 0 ? -x[at + 1] : x[at - 1]));

export function expectEigenpairs(rows, energies, vectors) {
  for (const [k, x] of vectors.entries()) {
    expect(Math.hypot(...rows.map((row, i) => dot(row, x) - energies[k] * x[i]))).toBeLessThan(1e-5);
    for (const [l, y] of vectors.entries())
      expect(Math.hypot(dot(x, y), dot(timesI(x), y))).toBeCloseTo(k === l ? 1 : 0, 9);
  }
}
