import * as fc from "fast-check";
import { expect, test } from "vitest";
import { eigenpairs, lowestEigenpair, METHODS } from "../../solvers/index.ts";
import { eigenvalues, operatorOf, randomSymmetric } from "../support/dense.ts";

function expectHonest(matrix, found) {
  const image = matrix.map((row) => row.reduce((sum, h, j) => sum + h * found.vector[j], 0));
  expect(Math.hypot(...found.vector)).toBeCloseTo(1, 10);
  expect(image.reduce((sum, value, j) => sum + value * found.vector[j], 0)).toBeCloseTo(found.value, 10);
  expect(Math.hypot(...image.map((value, j) => value - found.value * found.vector[j]))).toBeCloseTo(
    found.residualNorm,
    9,
  );
  expect(found.value - eigenvalues(matrix, 1)[0]).toBeLessThan(found.errorEstimate + 1e-13);
}

test("auto reaches the dense answer on random matrices", async () => {
  await fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 200 }),
      fc.nat(1000),
      fc.constantFrom(0, 0.02, 1),
      async (n, seed, density) => {
        const matrix = randomSymmetric(n, seed, density);
        const found = await lowestEigenpair(operatorOf(matrix));
        expect(found).toMatchObject({ converged: true, stopReason: "tolerance" });
        expect(found.value).toBeCloseTo(eigenvalues(matrix, 1)[0], 9);
        expectHonest(matrix, found);
      },
    ),
    { numRuns: 40 },
  );
});

test.each(METHODS)("%s reaches the dense answer on small random matrices", async (method) => {
  for (const seed of [1, 2, 3]) {
    const matrix = randomSymmetric(8 * seed, seed, 1 / seed);
    const found = await lowestEigenpair(operatorOf(matrix), { method: method.toUpperCase() });
    expect(found.converged).toBe(true);
    expect(found.value).toBeCloseTo(eigenvalues(matrix, 1)[0], 9);
    expectHonest(matrix, found);
  }
});

test("auto finds a lowest state that the lowest coordinates do not touch", async () => {
  // Two blocks: the one with the higher diagonal has the lower state.
  const entry = (i, j) =>
    i < 300 && j < 300 ? (i === j ? i / 100 : 0) : i >= 300 && j >= 300 ? (i === j ? 5 : -0.06) : 0;
  const matrix = Array.from({ length: 400 }, (_, i) => Array.from({ length: 400 }, (_, j) => entry(i, j)));
  expect((await lowestEigenpair(operatorOf(matrix))).value).toBeCloseTo(5 - 99 * 0.06, 9);
});

test.each([2, 30, 250, 700, 1500])(
  "a limit of %i columns holds, and the result so far is honest",
  async (maxColumns) => {
    const matrix = randomSymmetric(150, 4, 0.2);
    for (const method of ["auto", "gcd-grad-ls"]) {
      const found = await lowestEigenpair(operatorOf(matrix), { method, maxColumns });
      expect(found).toMatchObject({ converged: false, stopReason: "max-columns" });
      expect(found.columnAccesses).toBeLessThanOrEqual(maxColumns);
      expectHonest(matrix, found);
    }
  },
);

test("the least memory still converges, and less is refused", async () => {
  const matrix = randomSymmetric(150, 4, 0.2);
  expect((await lowestEigenpair(operatorOf(matrix), { memory: 8 * 8 * 150 })).value).toBeCloseTo(
    eigenvalues(matrix, 1)[0],
    9,
  );
  await expect(lowestEigenpair(operatorOf(matrix), { memory: 8 * 7 * 150 })).rejects.toThrow("need 9.4 kB");
});

test.each(["auto", "gcd-ls-ls"])("%s stalls on a tolerance below rounding", async (method) => {
  const found = await lowestEigenpair(operatorOf(randomSymmetric(100, 1, 0.1)), { method, tol: 1e-30 });
  expect(found).toMatchObject({ converged: false, stopReason: "stalled" });
  expect(found.errorEstimate).toBeLessThan(1e-11);
});

test.each([
  [
    operatorOf([
      [1, 2],
      [3, 1],
    ]),
    {},
    "symmetric",
  ],
  [operatorOf([[Number.NaN]]), {}, "finite"],
  [{ ...operatorOf([[1]]), dimension: 0 }, {}, "dimension = 0"],
  [{ ...operatorOf([[1]]), diagonal: () => 2 }, {}, "must include diagonal"],
  [operatorOf([[1]]), { tol: -1 }, "tol = -1"],
  [operatorOf([[1]]), { method: "lanczos" }, "gcd-grad-ls"],
  [operatorOf([[1]]), { method: "gcd-ls-ls", shift: 0 }, "shift = 0"],
])("bad input is named (%#)", async (operator, options, text) => {
  await expect(lowestEigenpair(operator, options)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(text),
  });
});

test("the vectors of a degenerate level are orthogonal", async () => {
  const ring = Array.from({ length: 101 }, (_, i) =>
    Array.from({ length: 101 }, (_, j) => +[1, 100].includes(Math.abs(i - j))),
  );
  const [first, second] = await eigenpairs(operatorOf(ring), { count: 2 });
  expect(second.value).toBeCloseTo(first.value, 10);
  expect(first.vector.reduce((sum, value, j) => sum + value * second.vector[j], 0)).toBeCloseTo(0, 10);
});
