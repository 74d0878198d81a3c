// What every operator must satisfy.
import { expect } from "vitest";
import { lowestEigenpair } from "../../solvers/index.ts";
import { columnProduct, productOf, upperBoundOf } from "../../solvers/matrices/operator-forms.ts";
import { sharedArray } from "../../solvers/runtime/shared.ts";
import { withTeam } from "../../solvers/runtime/team.ts";
import { denseOf, eigenvalues, largestDifference, uniformNumbers } from "./dense.ts";

/** Runs the fast product against the columns, until workers have taken part if there are any. */
export async function expectProductMatchesColumns(operator, threads = 1) {
  const [x, fast, plain] = [0, 1, 2].map(() => sharedArray(Float64Array, operator.dimension));
  x.set(Array.from(x, uniformNumbers(5)));
  await columnProduct(operator).apply(x, plain);
  await withTeam(threads, async (team) => {
    for (const rough of [true, false]) {
      const product = productOf(operator, team, rough);
      const sharedBefore = team.tasksShared;
      do {
        fast.fill(Number.NaN);
        expect(await product.apply(x, fast)).toBe(true);
        expect(largestDifference(fast, plain)).toBeLessThan(rough ? 1e-3 : 1e-10);
      } while (threads > 1 && team.tasksShared === sharedBefore);
    }
  });
}

/** Gives the operator's spectrum. */
export async function expectConforms(operator) {
  const matrix = denseOf(operator);
  const asymmetry = Math.max(
    ...matrix.map((column, j) =>
      largestDifference(
        column,
        matrix.map((other) => other[j]),
      ),
    ),
  );
  expect(asymmetry).toBeLessThan(1e-12);
  expect(
    largestDifference(
      matrix.map((column, j) => column[j]),
      matrix.map((_, j) => operator.diagonal(j)),
    ),
  ).toBeLessThan(1e-12);
  await expectProductMatchesColumns(operator);
  const spectrum = eigenvalues(matrix);
  // The bound that the paper's methods shift by: the operator's own, or else Gershgorin's from its columns.
  const bound = upperBoundOf(operator);
  expect(Number.isFinite(bound), "the upper bound is finite").toBe(true);
  expect(spectrum.at(-1), "the highest level lies below the upper bound").toBeLessThan(bound + 1e-9);
  expect((await lowestEigenpair(operator)).value).toBeCloseTo(spectrum[0], 8);
  return spectrum;
}
