import { expect, test } from "vitest";
import { hubbardOperator } from "../../../../hamiltonians/hubbard-operator.ts";
import { secondOrderOf } from "../../../../solvers/coordinate/sparse/second-order.ts";
import { SparseState } from "../../../../solvers/coordinate/sparse/sparse-state.ts";
import { keyedByIndex } from "../../../../solvers/matrices/keyed-operator.ts";
import { Random } from "../../../../solvers/runtime/random.ts";
import { solve } from "../../../../src/index.ts";

const model = { lattice: [8], up: 3, down: 3, U: 4 };

function compressedState() {
  const operator = keyedByIndex(hubbardOperator(model, [0]));
  const state = new SparseState(operator, 30, { bytes: 1e7, methodBytes: 2, batch: 1 });
  state.compression = 0.2;
  state.x[state.entryOf(...operator.start)] = 6;
  state.spread(0);
  state.refresh();
  for (let j = 1; j < Math.min(25, state.size); j++) {
    state.load(0, j);
    state.move(0, j, state.exactStep(j));
  }
  return state;
}

const after = (draws) => async () => draws-- <= 0;

test("a sample that is cut short is unbiased, and its noise covers its scatter", async () => {
  const state = compressedState();
  const whole = await secondOrderOf(state, 4e4, new Random(1), after(Infinity));
  const cuts = [];
  for (let seed = 0; seed < 100; seed++)
    cuts.push(await secondOrderOf(state, 1600 + 4 * seed, new Random(seed), after(40)));
  const meanOf = (read) => cuts.reduce((sum, cut) => sum + read(cut), 0) / cuts.length;
  const scatter = Math.sqrt(meanOf(({ dropped }) => (dropped - whole.dropped) ** 2));
  expect(whole.dropped).toBeGreaterThan(scatter);
  expect(Math.abs(meanOf(({ dropped }) => dropped) - whole.dropped)).toBeLessThan(0.4 * scatter);
  expect(Math.sqrt(meanOf(({ noise }) => noise ** 2))).toBeGreaterThan(0.75 * scatter);
});

test("too few draws give no second order", async () => {
  expect(await secondOrderOf(compressedState(), 400, new Random(1), after(10))).toBeNull();
});

test("an interrupted descent has a variational energy, and second order only below it", async () => {
  const stop = new AbortController();
  const solver = { method: "gcd-grad-ls", compression: 0.01, threads: 1 };
  const onProgress = ({ columnAccesses }) => columnAccesses > 20 && stop.abort();
  const result = await solve({ model, solver }, { signal: stop.signal, onProgress });
  expect(result.stopReason).toBe("interrupted");
  expect(result.pt2Energy).toBeLessThan(result.energy);
});
