import { expect } from "vitest";
import { solve } from "../../src/index.ts";
import { saved } from "./command.ts";
import { matrixMarketOf } from "./hard-matrices.ts";

export const savedMatrix = (entries) => ({ matrix: saved(matrixMarketOf(entries), "matrix.mtx") });

/** The run converges, and has these lowest levels to `tol`. */
export async function expectLevels(model, solver, levels, tol = 1e-8) {
  const result = await solve({
    model,
    solver: { threads: 1, maxTime: 100, theorems: false, states: levels.length, ...solver },
  });
  const errors = (result.energies ?? [result.energy]).map((energy, k) => Math.abs(energy - levels[k]));
  expect(result).toMatchObject({ converged: true, searched: true });
  expect(errors).toHaveLength(levels.length);
  expect(Math.max(...errors)).toBeLessThan(Math.min(tol, result.input.solver.tol));
}
