import { expect, test } from "vitest";
import { understand } from "../../../../src/config/understand.ts";
import { loadProblem } from "../../../../src/problems/load-problem.ts";
import { planResources } from "../../../../src/run/ground/choose-storage.ts";

test.each([
  [{ lattice: [4, 4], electrons: 16, U: 4 }],
  [{ lattice: [5, 4], electrons: 14, U: 4 }],
  [{ lattice: [4, 4], electrons: 14, U: 4, V: 1 }],
])("what runs on 2 threads runs on 128, and unpacks as much: %j", async (model) => {
  const problem = await loadProblem(understand({ model, sector: { momentum: [0, 0] } }));
  const plan = (threads, memory) => {
    const input = { ...problem.input, solver: { ...problem.input.solver, threads, memory } };
    return planResources({ ...problem, input, observation: null });
  };
  const { denseBytes } = plan(2, 2 ** 40);
  for (const memory of [1.001 * denseBytes, 1.5 * denseBytes, 2 ** 40]) {
    const [few, many] = [plan(2, memory), plan(128, memory)];
    expect(many).toMatchObject({ storage: "dense", obstacle: null, unpackLength: few.unpackLength });
    expect(many.bytes).toBeLessThanOrEqual(memory);
  }
  expect(plan(128, 2 ** 40).threads).toBe(128);
});
