// The total spin of each level that a result lists.

import { fieldOnMultiplets } from "../../../hamiltonians/spin/conservation.ts";
import { type SpinMoments, spinMoments, weightOfOtherSpins } from "../../../hamiltonians/spin/local-spin.ts";
import { amplitudesOf } from "../../../hamiltonians/states/wavefunction.ts";
import { unlessLost } from "../../../solvers/search/sector-solver.ts";
import { CONTAMINATION } from "./level-spins.ts";
import type { Eigenstate, Outcome, Run } from "./outcome.ts";

export const momentsOf = ({ operator, vector }: Eigenstate): SpinMoments =>
  spinMoments(amplitudesOf(operator, vector));

/** Null for a mixture. */
export function spinIn(state: Eigenstate): number | null {
  const moments = momentsOf(state);
  const { up = 0, down = 0 } = state.sector.place?.hamiltonian ?? {};
  const sz = Math.abs(up - down) / 2;
  const spin = sz + Math.max(0, Math.round(Math.sqrt(0.25 + Math.max(0, moments.mean)) - 0.5 - sz));
  return weightOfOtherSpins(moments, spin) < CONTAMINATION ? spin : null;
}

export async function withLevelSpins({ problem, monitor }: Run, outcome: Outcome): Promise<Outcome> {
  const { finding, levels = [] } = outcome;
  const model = problem.source?.model;
  if (!model || fieldOnMultiplets(model.terms, model.names.length) === null) return outcome;
  const spins = new Map<(typeof levels)[number], number | null>();
  for (const stateOf of levels) {
    if (!stateOf || spins.has(stateOf) || monitor.limitReached(1)) continue;
    const state = await unlessLost(stateOf());
    spins.set(stateOf, typeof state === "string" ? null : spinIn(state));
  }
  const withSpins = finding.levels.map((level, k) => ({ ...level, totalSpin: spins.get(levels[k]) ?? null }));
  return { ...outcome, finding: { ...finding, levels: withSpins } };
}
