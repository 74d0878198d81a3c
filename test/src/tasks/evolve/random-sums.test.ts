import * as fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { evolve } from "../../../../src/index.ts";
import { range } from "../../../support/plain-lattice.ts";
import { expectRows, plainQuench } from "../../../support/plain-quench.ts";
import { randomSums } from "../../../support/random-sums.ts";
import { matrixOver, randomOpenings, readAs } from "../../../support/sums-in-tasks.ts";

afterEach(() => vi.restoreAllMocks());

async function checkQuenches(sites, numRuns) {
  let compared = 0;
  const sums = randomSums(sites, sites);
  await fc.assert(
    fc.property(sums, sums, randomOpenings, fc.nat(99), async (first, after, open, draw) => {
      const { sum: before, fillings } = open(first);
      const { up, down } = fillings[draw % fillings.length];
      const start = draw % 4 === 0 && { initialUp: range(up), initialDown: range(down, sites - down) };
      const table = { times: [0, 0.7, 2], ...start };
      const known = plainQuench(matrixOver(before, fillings), matrixOver(after, fillings), table);
      if (known.gap < 1e-3) return;
      const model = readAs([before, after], fillings);
      const result = await evolve({ model, solver: { threads: 1 }, evolve: { ...table, model: { U: 1 } } });
      expect(result.degeneracy).toBe(known.degeneracy);
      expectRows(result.rows, known.rows, 1e-6);
      compared++;
    }),
    { numRuns, endOnFailure: true },
  );
  expect(compared).toBeGreaterThan(numRuns / 2);
}

test("a quench between any two sums, over any fillings, follows the dense matrices", () =>
  checkQuenches(3, 8));

test("the same for many sums", { tags: ["slow"], timeout: 900_000 }, async () => {
  await checkQuenches(3, 200);
  await checkQuenches(4, 20);
});
