import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { describeResult } from "../../../../src/tasks/solve/describe-result.ts";

// The reference of this open shell has another symmetry than the lowest state of its momentum.
const model = { lattice: [3, 3], up: 3, down: 2, U: 1 };
const solveBy = (solver) => solve({ model, solver: { threads: 1, tol: 1e-6, ...solver } });

test.each(["dense", "sparse"])(
  "a descent on %s storage that leaves the reference says why it has no projected energy",
  async (storage) => {
    const result = await solveBy({ method: "gcd-grad-ls", storage });
    expect(result).toMatchObject({ converged: true, projectedEnergy: null });
    expect(result.warnings).toEqual([
      expect.not.stringContaining("overlaps"),
      expect.stringMatching(/projectedEnergy is null.*reference's symmetry/),
    ]);
    expect(describeResult(result)).toMatch(/projected energy +none: the state does not overlap/);
  },
);

test("the power method keeps its overlap with the reference, and has a projected energy", async () => {
  const { energy, projectedEnergy, warnings } = await solveBy({ method: "pm", maxColumns: 2e4 });
  expect(projectedEnergy).toBeCloseTo(energy, 1);
  expect(warnings).toEqual([expect.stringContaining("excited state")]);
});
