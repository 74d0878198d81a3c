// What every operator must satisfy.
import { expect } from "vitest";
import { lowestEigenpair } from "../../solvers/index.ts";
import { KeyedEntries, RUN } from "../../solvers/matrices/keyed-operator.ts";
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

function expectSymmetric(matrix) {
  const asymmetry = Math.max(
    ...matrix.map((column, j) =>
      largestDifference(
        column,
        matrix.map((other) => other[j]),
      ),
    ),
  );
  expect(asymmetry).toBeLessThan(1e-12);
}

/** Gives the operator's spectrum. */
export async function expectConforms(operator) {
  const matrix = denseOf(operator);
  expectSymmetric(matrix);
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

/** The matrix of a keyed operator, which must be symmetric and stay among the coordinates that `named` lists. */
export function keyedMatrix(operator, named) {
  const keyOf = operator.keysOf(named);
  const [keys, signs] = [[], []];
  for (const { rows, columns, amplitudes } of named.chunks()) {
    for (const [i, row] of rows.entries()) {
      const [keyRow, keyColumn, overlap] = keyOf(row, columns[i]);
      keys.push([keyRow, keyColumn]);
      signs.push(Math.sign(overlap * (amplitudes[0]?.[i] ?? 1)));
    }
  }
  const [places, room] = [new Map(keys.map((key, j) => [key.join(), j])), operator.maxColumnEntries];
  const entries = new KeyedEntries(new Int32Array(RUN * room), new Int32Array(room), new Float64Array(room));
  const matrix = keys.map((key, j) => {
    const column = keys.map((_, i) => (i === j ? operator.diagonal(...key) : 0));
    entries.clear();
    operator.offDiagonal(...key, entries);
    entries.forEach((row, other, value) => {
      expect(places.has(`${row},${other}`)).toBe(true);
      column[places.get(`${row},${other}`)] += value;
    });
    column[j] += entries.own;
    return column.map((value, i) => signs[i] * signs[j] * value);
  });
  expectSymmetric(matrix);
  return matrix;
}
