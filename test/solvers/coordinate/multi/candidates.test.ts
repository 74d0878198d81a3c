import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Candidates, valueOfRank } from "../../../../solvers/coordinate/multi/candidates.ts";
import { DenseState } from "../../../../solvers/coordinate/state/dense-state.ts";
import { operatorOf, randomSymmetric } from "../../../support/dense.ts";

test("the value of a rank is that of a sorted list, ties and all", async () => {
  const lists = fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 1, maxLength: 40 });
  await fc.assert(
    fc.property(lists, fc.nat(), (list, draw) => {
      const rank = 1 + (draw % list.length);
      expect(valueOfRank(Float64Array.from(list), list.length, rank)).toBe(
        list.toSorted((a, b) => b - a)[rank - 1],
      );
    }),
  );
});

test.each([1, 7, 60])("a pick of %i is the largest gradients", (wanted) => {
  const state = new DenseState(operatorOf(randomSymmetric(300, wanted, 1)), 50);
  for (const j of [3, 20, 100]) {
    state.batch.load(0, j);
    state.move(0, j, 2);
  }
  const picked = new Int32Array(wanted);
  expect(new Candidates(state, wanted).choose(picked, wanted)).toBe(wanted);
  const sizeOf = (j) => Math.abs(state.slope(j, state.rayleighQuotient));
  const largest = [...state.x.keys()].sort((a, b) => sizeOf(b) - sizeOf(a)).slice(0, wanted);
  expect([...picked]).toEqual(largest.sort((a, b) => a - b));
});
