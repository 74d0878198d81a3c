import * as fc from "fast-check";
import { expect, test } from "vitest";
import { CyclicPick, UniformPick } from "../../../../solvers/coordinate/picks/blind.ts";
import { GreedyLists } from "../../../../solvers/coordinate/picks/greedy-lists.ts";
import { GreedyBlockScan, GreedyScan } from "../../../../solvers/coordinate/picks/greedy-scan.ts";
import { SampledBlockScan, SampledScan } from "../../../../solvers/coordinate/picks/sampled-scan.ts";
import { SampledTree } from "../../../../solvers/coordinate/picks/sampled-tree.ts";
import { Score } from "../../../../solvers/coordinate/picks/score.ts";
import { denseOperator } from "../../../../solvers/index.ts";
import { Random } from "../../../../solvers/runtime/random.ts";
import { operatorOf, randomSymmetric } from "../../../support/dense.ts";
import { stateAt } from "../../../support/descent.ts";

function advance(state, pick, j) {
  state.batch.load(0, j);
  state.move(0, j, state.exactStep(j));
  pick.moved(Int32Array.of(j), 1);
}

const GREEDY = {
  scan: [operatorOf, (score) => new GreedyScan(score)],
  lists: [operatorOf, (score, batch) => new GreedyLists(score, score.state.batch, batch, 2)],
  blocks: [denseOperator, (score) => new GreedyBlockScan(score, score.state.operator.dense)],
};

test.each(Object.keys(GREEDY))(
  "the greedy pick by %s takes the highest scores, at every step",
  async (form) => {
    const kinds = fc.constantFrom("gradient", "decrease", "residual");
    await fc.assert(
      fc.property(fc.nat(1000), kinds, fc.constantFrom(1, 3), (seed, kind, batch) => {
        const state = stateAt(randomSymmetric(900, seed, 0.005), 8, [0.5], GREEDY[form][0]);
        const score = new Score(state, kind);
        const [pick, picked] = [GREEDY[form][1](score, batch), new Int32Array(batch)];
        for (let step = 0; step < 200; step++) {
          const chosen = Array.from(picked.subarray(0, pick.choose(picked)), (j) => score.exact(j));
          const best = state.x
            .map((_, j) => score.exact(j))
            .filter(Boolean)
            .sort()
            .reverse()
            .slice(0, batch);
          expect(chosen).toEqual([...best].map((value) => expect.closeTo(value, 12)));
          advance(state, pick, picked[0]);
        }
      }),
      { numRuns: 8 },
    );
  },
);

const SAMPLED = {
  scan: [operatorOf, (score, sampling) => new SampledScan(score, sampling)],
  tree: [operatorOf, (score, sampling) => new SampledTree(score, sampling, score.state.batch)],
  blocks: [
    denseOperator,
    (score, sampling) => new SampledBlockScan(score, sampling, score.state.operator.dense),
  ],
};

test.each([
  ["scan", "gradient", 1.5],
  ["tree", "gradient", 1],
  ["tree", "decrease", 2],
  ["tree", "residual", 3],
  ["blocks", "gradient", 1],
  ["blocks", "residual", 2],
])("sampling by %s draws in proportion to the %s score to the power %d", (form, kind, power) => {
  const state = stateAt(randomSymmetric(70, 3, 0.05), 8, [0.5], SAMPLED[form][0]);
  const score = new Score(state, kind);
  const pick = SAMPLED[form][1](score, { power, replacement: true, random: new Random(1) });
  const picked = new Int32Array(1);
  for (let step = 0; step < 60 && pick.choose(picked); step++) advance(state, pick, picked[0]);
  const [draws, counts] = [40000, new Array(70).fill(0)];
  for (let draw = 0; draw < draws; draw++) counts[pick.choose(picked) && picked[0]]++;
  const weights = counts.map((_, j) => score.exact(j) ** power);
  const total = weights.reduce((sum, weight) => sum + weight);
  for (const [j, count] of counts.entries()) {
    const expected = (draws * weights[j]) / total;
    expect(Math.abs(count - expected)).toBeLessThan(5 * Math.sqrt(expected) + 2);
  }
});

test.each(Object.keys(SAMPLED))("without replacement, sampling by %s fills the batch", (form) => {
  const state = stateAt(randomSymmetric(40, 3), 8, [0.5, 3], SAMPLED[form][0]);
  const sizes = (replacement) => {
    const pick = SAMPLED[form][1](new Score(state, "gradient"), {
      power: 2,
      replacement,
      random: new Random(1),
    });
    const picked = new Int32Array(10);
    return Array.from({ length: 20 }, () => new Set(picked.subarray(0, pick.choose(picked))).size);
  };
  expect(Math.min(...sizes(false))).toBe(10);
  expect(Math.min(...sizes(true))).toBeLessThan(10);
});

test("a cyclic pass visits every coordinate once, in order or shuffled", () => {
  const pass = (pick, picked = new Int32Array(9)) => [...picked.subarray(0, pick.choose(picked))];
  const inOrder = pass(new CyclicPick(9, null));
  expect(inOrder).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
  for (const pick of [new CyclicPick(9, new Random(1)), new UniformPick({ size: 9 }, new Random(1), false)]) {
    const [first, second] = [pass(pick), pass(pick)];
    expect(first).not.toEqual(second);
    expect([first.sort(), second.sort()]).toEqual([inOrder, inOrder]);
  }
});
