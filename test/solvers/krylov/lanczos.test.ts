import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Lanczos } from "../../../solvers/krylov/lanczos.ts";
import { tridiagonalSpectrum } from "../../../solvers/krylov/tridiagonal.ts";
import { weightBelow } from "../../../solvers/search/error-bounds.ts";
import { eigenvalues, largestDifference, uniformNumbers } from "../../support/dense.ts";
import { hermitian, levelsOf } from "../../support/hermitian.ts";
import { PlainSpace, plainMatrix } from "../../support/plain-space.ts";

const seeds = fc.integer({ min: 1, max: 1e6 });
const diagonalMatrix = (values) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));

async function lanczosOn(rows, components, start, steps) {
  const space = new PlainSpace(4);
  space.resize(rows.length / components, components);
  space.local(1).set(start);
  const lanczos = await Lanczos.from(space, plainMatrix(rows)(space, false), [1, 2, 3]);
  while (lanczos.steps < steps && !lanczos.isComplete) await lanczos.step();
  return lanczos;
}

test("a tridiagonal matrix has the plain eigenvalues, and the ends of its eigenvectors give its corners", async () => {
  const entries = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ min: -5, max: 5, noNaN: true }));
  const property = fc.property(
    fc.array(fc.tuple(entries, entries), { minLength: 3, maxLength: 12 }),
    (pairs) => {
      const [d, e] = [0, 1].map((part) => pairs.map((pair) => pair[part]));
      const rows = d.map((_, i) =>
        d.map((_, j) => (i === j ? d[i] : Math.abs(i - j) === 1 ? e[Math.min(i, j)] : 0)),
      );
      const { values, first, last } = tridiagonalSpectrum(d, e);
      expect(largestDifference(values, eigenvalues(rows))).toBeLessThan(1e-11);
      const entry = (left, right) => values.reduce((sum, value, k) => sum + value * left[k] * right[k], 0);
      const corners = [entry(first, first), entry(last, last), entry(first, last)];
      expect(largestDifference(corners, [d[0], d.at(-1), 0])).toBeLessThan(1e-11);
    },
  );
  await fc.assert(property, { numRuns: 300 });
});

test("Lanczos' steps find the lowest level of a complex matrix", async () => {
  const property = fc.property(seeds, async (seed) => {
    const rows = hermitian(30, seed);
    const lanczos = await lanczosOn(rows, 2, rows.map(uniformNumbers(seed + 1)), 40);
    expect(lanczos.spectrum().values[0]).toBeCloseTo(levelsOf(rows, 1)[0], 9);
  });
  await fc.assert(property, { numRuns: 5 });
});

test("a start on three levels is complete after three steps, with its weight on each", async () => {
  const lanczos = await lanczosOn(diagonalMatrix([-1, 0.5, 0.5, 2, 7]), 1, [1, 2, 2, 4, 0], 10);
  const { values, first } = lanczos.spectrum();
  expect([lanczos.steps, lanczos.isComplete, lanczos.startLength]).toEqual([3, true, 5]);
  expect(largestDifference(values, [-1, 0.5, 2])).toBeLessThan(1e-12);
  expect(
    largestDifference(
      first.map((amplitude) => 25 * amplitude ** 2),
      [1, 8, 16],
    ),
  ).toBeLessThan(1e-11);
});

test("the weight of a level that the steps have not brought out is bounded, and closely in the end", async () => {
  let closest = 0;
  const property = fc.property(seeds, fc.integer({ min: 2, max: 20 }), async (seed, steps) => {
    const next = uniformNumbers(seed);
    const levels = [-1.5, ...Array.from({ length: 60 }, next)];
    const start = levels.map((_, k) => (k === 0 ? 1e-6 : next()));
    const lanczos = await lanczosOn(diagonalMatrix(levels), 1, start, steps);
    fc.pre(lanczos.spectrum().values[0] > levels[0] + 1e-3);
    const [alphas, betas] = [lanczos.alphas, lanczos.betas].map((list) => Float64Array.from(list));
    const share = (start[0] / lanczos.startLength) ** 2 / weightBelow(levels[0], alphas, betas);
    expect(share).toBeLessThanOrEqual(1 + 1e-6);
    closest = Math.max(closest, share);
  });
  await fc.assert(property, { numRuns: 60 });
  expect(closest).toBeGreaterThan(0.5);
});
