// The states over which a run's observables are averaged.
import { OrthonormalityCheck } from "../../../solvers/krylov/vectors/orthonormality.ts";
import { componentsIn } from "../../../solvers/matrices/operator.ts";
import { unlessLost, VectorLost } from "../../../solvers/search/sector-solver.ts";
import type { Eigenstate, Outcome, Run } from "./outcome.ts";

/**
 * One state of each set of equivalent ones in the lowest level, checked to be orthonormal, with weights that add up
 * to 1. Where the level is not known whole, this is the state found alone. It may throw `VectorLost`.
 */
export async function* levelStates(
  { team, monitor, problem, resources }: Run,
  { multiplet, finding, state: found }: Outcome,
): AsyncGenerator<{ state: Eigenstate; weight: number }> {
  if (multiplet.length < 2) {
    await team.collect(2 ** 24);
    yield { state: await found(), weight: 1 };
    return;
  }
  let latest: { labels: string; check: OrthonormalityCheck } | undefined;
  for (const stateOf of multiplet) {
    const limit = monitor.limitReached(1);
    if (limit) throw new VectorLost(limit);
    await team.collect(2 ** 24);
    const state = await stateOf();
    const labels = JSON.stringify(state.sector.labels);
    // On sparse storage each state that was lowered in Sz lists determinants of its own, so no two can be compared.
    if (latest?.labels !== labels || (problem.spin && resources.storage === "sparse"))
      latest = { labels, check: new OrthonormalityCheck(team.ranks) };
    latest.check.add(state.vector, componentsIn(state.operator));
    yield { state, weight: state.sector.multiplicity / (finding.degeneracy as number) };
  }
}

/** Measures the whole level or, where a limit comes first, the state found alone. */
export async function overLevel<Measured extends object>(
  outcome: Outcome,
  measure: (part: Outcome) => Promise<Measured | null>,
): Promise<Measured | null> {
  const whole = await unlessLost(measure(outcome));
  return typeof whole === "string" ? measure({ ...outcome, multiplet: [] }) : whole;
}

export function levelWarnings(
  { monitor }: Run,
  { finding, multiplet }: Outcome,
  averaged: number,
  what: string,
): string[] {
  if (averaged === finding.degeneracy) return [];
  const cause =
    multiplet.length > 1
      ? `A limit (${monitor.limitReached(1) ?? "max-columns"}) came before all ${finding.degeneracy} states of its level were measured.`
      : "Other states may share its level.";
  return [`The ${what} are those of the state found and its symmetry images. ${cause}`];
}
