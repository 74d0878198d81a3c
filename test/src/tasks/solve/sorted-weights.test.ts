import * as fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { sortedWeights } from "../../../../src/tasks/solve/sorted-weights.ts";

const plainlySorted = (x) =>
  [...x]
    .map((value) => value * value)
    .filter((weight) => weight > 0)
    .sort((a, b) => b - a);

test("every point lies on the sorted weights, from the first to the last", async () => {
  const entry = fc.oneof(
    fc.double({ min: -1, max: 1 }),
    fc.integer({ min: -300, max: 300 }).map((n) => n / 300),
  );
  await fc.assert(
    fc.property(fc.array(entry, { maxLength: 300, size: "max" }), (x) => {
      const [points, sorted] = [sortedWeights(Float64Array.from(x)), plainlySorted(x)];
      expect(points).toEqual(points.map(({ rank }) => ({ rank, weight: sorted[rank - 1] })));
      expect([points[0]?.weight, points.at(-1)?.rank ?? 0]).toEqual([sorted[0], sorted.length]);
    }),
    { numRuns: 40 },
  );
});

test("the ranks are spread evenly over their decades", () => {
  const ranks = sortedWeights(Float64Array.from({ length: 1e5 }, (_, j) => 0.5 / (1e5 - j))).map(
    ({ rank }) => rank,
  );
  for (const low of [10, 100, 1e3, 1e4]) {
    const count = ranks.filter((rank) => rank >= low && rank < 10 * low).length;
    expect(count).toBeGreaterThan(15);
    expect(count).toBeLessThan(22);
  }
});

test("a named method and sparse storage list weights, and the default run does not", async () => {
  const problem = { model: { lattice: [6], up: 3, down: 3, U: 4 }, sector: { momentum: [0] } };
  const named = await solve({ ...problem, solver: { method: "gcd-grad-ls" } });
  expect(named.sortedWeights[0]).toEqual({ rank: 1, weight: named.leadingDeterminants[0].weight });
  expect((await solve({ ...problem, solver: { storage: "sparse" } })).sortedWeights[0].rank).toBe(1);
  const plain = await solve(problem);
  expect([plain.sortedWeights, plain.storedX]).toEqual([undefined, plain.stored]);
});
