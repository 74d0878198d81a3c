import * as fc from "fast-check";
import { expect, test } from "vitest";
import { DenseState } from "../../../../solvers/coordinate/state/dense-state.ts";
import { vectorLineSearchUpdate } from "../../../../solvers/coordinate/updates.ts";
import { denseOperator } from "../../../../solvers/index.ts";
import { operatorOf, randomSymmetric } from "../../../support/dense.ts";
import { bruteForceMinimum, objective, stateAt } from "../../../support/descent.ts";

const entries = fc.array(
  fc.integer({ min: -300, max: 300 }).map((value) => value / 100),
  { minLength: 4, maxLength: 4 },
);

test("the line search finds the global minimum along its coordinate, and Δf is the change of f", async () => {
  await fc.assert(
    fc.property(fc.nat(1000), entries, fc.integer({ min: -5, max: 30 }), (seed, x, shift) => {
      const H = randomSymmetric(4, seed);
      const state = stateAt(H, shift, x);
      const along = (alpha) => objective(H, shift, x.with(2, x[2] + alpha));
      expect(along(state.exactStep(2))).toBeLessThan(bruteForceMinimum(along) + 1e-9);
      expect(state.exactChange(2)).toBeCloseTo(along(state.exactStep(2)) - along(0), 8);
    }),
    { numRuns: 200 },
  );
});

test("a tiny step on a large coordinate keeps its digits", () => {
  const state = new DenseState(operatorOf([[0]]), 100);
  state.batch.load(0, 0);
  state.move(0, 0, 10 + 2 ** -30);
  expect(state.exactStep(0) * 2 ** 30).toBeCloseTo(-1, 5);
});

test.each([operatorOf, denseOperator])(
  "vecLS finds the global minimum along the picked gradient (%#)",
  async (make) => {
    await fc.assert(
      fc.property(fc.nat(1000), entries, fc.integer({ min: -5, max: 30 }), (seed, x, shift) => {
        const H = randomSymmetric(4, seed);
        const state = stateAt(H, shift, x, make);
        const [picked, steps] = [Int32Array.of(3, 0, 1), new Float64Array(3)];
        for (const [place, j] of picked.entries()) state.batch.load(place, j);
        vectorLineSearchUpdate(state, picked, 3, steps);
        const moved = (changes) =>
          objective(
            H,
            shift,
            x.map((value, j) => value + (changes[picked.indexOf(j)] ?? 0)),
          );
        const gradient = Array.from(picked, (j) => state.gradient(j));
        const length = Math.hypot(...gradient) || 1;
        const least = bruteForceMinimum((alpha) => moved(gradient.map((value) => (alpha * value) / length)));
        expect(moved(steps)).toBeCloseTo(least, 7);
      }),
      { numRuns: 60 },
    );
  },
);
