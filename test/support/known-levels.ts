import { expect } from "vitest";
import { solve } from "../../src/index.ts";
import { execute } from "../../src/tasks/solve/execute.ts";
import { saved } from "./command.ts";
import { matrixMarketOf } from "./hard-matrices.ts";

export const savedMatrix = (entries) => ({ matrix: saved(matrixMarketOf(entries), "matrix.mtx") });

/** The run converges, and has these lowest levels to `tol`. So does one that is made to screen, if it has the sectors. */
export async function expectLevels(model, solver, levels, tol = 1e-8) {
  const options = { threads: 1, maxTime: 100, theorems: false, states: levels.length, ...solver };
  const results = [await solve({ model, solver: options })];
  if (!model.matrix && !model.fcidump && results[0].sectors.length > 2) {
    const config = { model, solver: { ...options, storage: "dense" } };
    results.push((await execute(config, { crossovers: { screenFrom: 0 } })).result);
  }
  for (const result of results) {
    const errors = (result.energies ?? [result.energy]).map((energy, k) => Math.abs(energy - levels[k]));
    expect(result).toMatchObject({ converged: true, searched: true });
    expect(errors).toHaveLength(levels.length);
    expect(Math.max(...errors)).toBeLessThan(Math.min(tol, result.input.solver.tol));
  }
}
