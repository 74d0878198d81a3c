import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardOperator } from "../../../hamiltonians/index.ts";
import { stepperFor } from "../../../solvers/coordinate/assemble.ts";
import { MeasureTracker } from "../../../solvers/coordinate/measures.ts";
import { denseOperator, lowestEigenpair } from "../../../solvers/index.ts";
import { eigenvalues, operatorOf, randomSymmetric } from "../../support/dense.ts";
import { objective, stateAt } from "../../support/descent.ts";

test.each([
  "cd-cyc-ls",
  "scd-uni-ls",
  "scd-grad-ls",
  "scd-grad-vecls",
  "scd-ls-ls",
  "gcd-grad-ls",
  "gcd-ls-ls",
])("the objective never rises under %s", async (method) => {
  await fc.assert(
    fc.property(fc.nat(1000), fc.integer({ min: 0, max: 20 }), (seed, shift) => {
      const H = randomSymmetric(12, seed, 0.4);
      const state = stateAt(H, shift, [1, -2]);
      const stepper = stepperFor(state, { method, seed, tol: 0 }, { absurdStep: 1e9 });
      const values = Array.from({ length: 80 }, () => stepper.step() && objective(H, shift, state.x));
      expect(Math.max(...values.slice(1).map((value, i) => value - values[i]))).toBeLessThan(1e-9);
      expect(values.at(-1)).toBeLessThan(values[0]);
    }),
    { numRuns: 10 },
  );
});

test("the three measures equal their definitions", async () => {
  const H = randomSymmetric(10, 2);
  const { value, vector } = await lowestEigenpair(operatorOf(H));
  const x = Array.from(vector, (entry, j) => 3 * entry + 0.01 * j);
  const { all } = new MeasureTracker(stateAt(H, 6, x), { energy: value, vectors: [vector] }, 4, false);
  const least = objective(
    H,
    6,
    vector.map((entry) => entry * Math.sqrt(6 - value)),
  );
  const dot = (a, b) => a.reduce((sum, entry, j) => sum + entry * b[j], 0);
  expect(all).toEqual({
    epsObj: expect.closeTo(Math.sqrt(objective(H, 6, x) / least - 1), 9),
    epsEnergy: expect.closeTo(Math.abs(dot(H[4], x) / x[4] - value) / (6 - value), 9),
    epsTan: expect.closeTo(Math.tan(Math.acos(Math.abs(dot(x, vector)) / Math.hypot(...x))), 9),
  });
});

test.each([
  ["eps-obj", "epsObj"],
  ["eps-energy", "epsEnergy"],
  ["eps-tan", "epsTan"],
])("a run stops as soon as %s is met", async (stopOn, field) => {
  const options = { method: "gcd-ls-ls", stopOn, tol: 1e-5 };
  const found = await lowestEigenpair(denseOperator(randomSymmetric(60, 2)), options);
  const earlier = await lowestEigenpair(denseOperator(randomSymmetric(60, 2)), {
    ...options,
    maxColumns: found.columnAccesses - 1,
  });
  expect(found.measures[field]).toBeLessThan(1e-5);
  expect(earlier.measures[field]).toBeGreaterThan(1e-5);
});

test.each([
  { method: "cd-cyc-grad", step: "theorem" },
  { method: "scd-grad-vecls(2)", batch: 4, replacement: false },
  { method: "gcd-ls-ls", batch: 4, damping: true },
  { method: "si-gsl", estimateFactor: 1.5 },
  { method: "cpm", batch: 3 },
])("%j converges, and the seed fixes its digits", async (options) => {
  const matrix = randomSymmetric(14, 5);
  const [first, second] = await Promise.all(
    [0, 1].map(() => lowestEigenpair(denseOperator(matrix), options)),
  );
  expect(first).toMatchObject({ converged: true, value: expect.closeTo(eigenvalues(matrix, 1)[0], 9) });
  expect(second.vector).toEqual(first.vector);
});

test.each([
  [{ method: "cd-cyc-grad", step: 2 }, "another step"],
  [{ method: "gcd-grad-ls", batch: 20, shift: 100 }, "damping"],
])("%j ends with a hint and a finite energy", async (options, hint) => {
  const found = await lowestEigenpair(denseOperator(randomSymmetric(40, 1)), options);
  expect(found).toMatchObject({
    stopReason: expect.stringMatching(/stalled|diverged/),
    hint: expect.stringContaining(hint),
  });
  expect(Number.isFinite(found.value)).toBe(true);
});

test("a setting that the method would ignore is refused", async () => {
  await expect(lowestEigenpair(operatorOf([[1]]), { method: "pm", batch: 4 })).rejects.toThrow(
    "batch = 4: pm has no use",
  );
});

test.each(["gcd-grad-ls", "gcd-ls-ls", "cpm"])(
  "the lazy pick of %s needs about as many columns as the exact one",
  { tags: "slow" },
  async (method) => {
    const operator = hubbardOperator({ lattice: [4, 4], up: 3, down: 3, U: 4 }, [2, 2]);
    const options = { method, shift: 100, stopOn: "eps-obj", tol: method === "cpm" ? 1e-5 : 1e-6 };
    const [lazy, exact] = await Promise.all(
      [false, true].map((exactPick) => lowestEigenpair(operator, { ...options, exactPick })),
    );
    expect(lazy.converged).toBe(true);
    expect(lazy.columnAccesses).not.toBe(exact.columnAccesses);
    expect(lazy.columnAccesses / exact.columnAccesses).toBeLessThan(1.15);
  },
);
