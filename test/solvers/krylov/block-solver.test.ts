import { expect, test } from "vitest";
import { eigenpairs, sparseOperator } from "../../../solvers/index.ts";
import { range } from "../../support/draws.ts";

/** Three equal cubes of 512 corners that no entry joins. Each has one state at -9, and nine at -7. */
const corners = range(3 * 512).flatMap((j) => range(9).map((bit) => [j ^ (1 << bit), j]));
const cubes = sparseOperator({
  dimension: 3 * 512,
  rows: corners.map(([i]) => i),
  columns: corners.map(([, j]) => j),
  values: corners.map(() => -1),
});
const dot = (x, y) => x.reduce((sum, value, j) => sum + value * y[j], 0);

function expectOrthonormal(pairs) {
  for (const left of pairs)
    for (const right of pairs) expect(dot(left.vector, right.vector)).toBeCloseTo(+(left === right), 7);
}

test("the states of degenerate blocks are orthonormal, wherever a limit strikes", async () => {
  const options = { count: 8, threads: 1 };
  const whole = await eigenpairs(cubes, options);
  expect(whole.map(({ value }) => value)).toEqual(range(8).map((k) => expect.closeTo(k < 3 ? -9 : -7, 8)));
  expectOrthonormal(whole);
  for (const share of [0.01, 0.3, 0.6, 0.95]) {
    const pairs = await eigenpairs(cubes, {
      ...options,
      maxColumns: Math.round(share * whole[0].columnAccesses),
    });
    expectOrthonormal(pairs);
    for (const { value, vector } of pairs)
      expect(corners.reduce((sum, [i, j]) => sum - vector[i] * vector[j], 0)).toBeCloseTo(value, 7);
  }
});
