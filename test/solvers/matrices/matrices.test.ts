import { expect, test } from "vitest";
import { denseOperator, eigenpairs, sparseOperator } from "../../../solvers/index.ts";
import { plainDenseKernels } from "../../../solvers/matrices/dense-kernels.ts";
import { Heap, instantiate, kernelModule } from "../../../solvers/runtime/heap.ts";
import { expectConforms } from "../../support/conformance.ts";
import {
  denseOf,
  eigenvalues,
  largestDifference,
  randomSymmetric,
  uniformNumbers,
} from "../../support/dense.ts";

function sparseOf(matrix, mirrored = false) {
  // Each entry comes in two halves, which must add up.
  const entries = matrix.flatMap((row, i) =>
    row.flatMap((value, j) => (value && (!mirrored || j <= i) ? [0, 1].map(() => [i, j, value / 2]) : [])),
  );
  const [rows, columns, values] = [0, 1, 2].map((field) => entries.map((entry) => entry[field]));
  return sparseOperator({ dimension: matrix.length, rows, columns, values, mirrored });
}

test.each([denseOperator, sparseOf, (matrix) => sparseOf(matrix, true)])(
  "a stored matrix conforms (%#)",
  async (make) => {
    const matrix = randomSymmetric(90, 3, 0.1);
    expect(denseOf(make(matrix))).toEqual(matrix);
    await expectConforms(make(matrix));
  },
);

test.each(["auto", "gcd-ls-ls"])("%s finds several pairs at either end, and by magnitude", async (method) => {
  for (const [make, seed] of [
    [denseOperator, 1],
    [sparseOf, 2],
  ]) {
    const matrix = randomSymmetric(method === "auto" ? 120 : 30, seed, 0.3);
    const levels = eigenvalues(matrix);
    const expected = {
      smallest: levels,
      largest: levels.toReversed(),
      magnitude: levels.toSorted((a, b) => Math.abs(b) - Math.abs(a)),
    };
    for (const which of Object.keys(expected)) {
      const pairs = await eigenpairs(make(matrix), { method, which, count: 3 });
      expect(
        largestDifference(
          pairs.map(({ value }) => value),
          expected[which].slice(0, 3),
        ),
      ).toBeLessThan(1e-8);
      for (const { value, vector } of pairs) {
        const image = matrix.map((row) => row.reduce((sum, h, j) => sum + h * vector[j], 0));
        expect(
          largestDifference(
            image,
            vector.map((entry) => value * entry),
          ),
        ).toBeLessThan(1e-6);
      }
    }
  }
});

test("a matrix that is not symmetric, square or finite is refused", () => {
  expect(() =>
    denseOperator([
      [1, 2],
      [3, 1],
    ]),
  ).toThrow("must be symmetric");
  expect(() => denseOperator([[1, 2]])).toThrow("row 0 has 2");
  expect(() =>
    sparseOf([
      [1, 2],
      [0, 1],
    ]),
  ).toThrow("must be symmetric");
  expect(() => sparseOf([[Infinity]])).toThrow("finite");
});

test("the SIMD kernels equal their plain twins", () => {
  const results = [
    (memory) => instantiate(kernelModule("solvers/matrices/dense-kernels"), memory),
    plainDenseKernels,
  ].map((make) => {
    const [heap, next] = [new Heap(), uniformNumbers(3)];
    const vectors = Array.from({ length: 7 }, () => heap.allocate(Float64Array, 96));
    for (const vector of vectors) vector.set(vector.map(next));
    const [kernels, [x, z, b, ...out]] = [make(heap.memory), vectors.map(({ byteOffset }) => byteOffset)];
    kernels.addScaled(z, x, 0.3, 96);
    kernels.blockMaxima(out[0], x, z, 0, 2, 3);
    kernels.blockMaxima(out[1], x, z, b, 2, 3);
    for (const power of [1, 2]) kernels.runningSums(out[1 + power], x, z, 2, power, 3);
    return vectors.flatMap((vector) => [...vector]);
  });
  expect(largestDifference(...results)).toBeLessThan(1e-12);
});
