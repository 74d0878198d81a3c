// The states over which a run's observables are averaged.
import type { Observation, Outcome, Run, State } from "./outcome.ts";

export const NOT_OBSERVED: Awaited<ReturnType<Observation["measure"]>> = {
  observables: null,
  warnings: ["The run was interrupted, so it has no observables."],
};

/** One of each set of equivalent states. Their weights add up to 1. */
export async function* levelStates(
  { team, monitor }: Run,
  outcome: Outcome,
): AsyncGenerator<{ state: State; weight: number }> {
  // A state that had to give up its vector could not be found again after a limit.
  const isWhole = outcome.multiplet.length > 0 && !monitor.limitReached(1);
  for (const stateOf of isWhole ? outcome.multiplet : [outcome.state]) {
    await team.collect(2 ** 24);
    const state = await stateOf();
    yield { state, weight: isWhole ? state.sector.multiplicity / (outcome.finding.degeneracy as number) : 1 };
  }
}

export const levelWarnings = ({ finding }: Outcome, averagedStates: number): string[] =>
  averagedStates === finding.degeneracy
    ? []
    : [
        "The observables are those of the state found and its symmetry images. Other states may share its level.",
      ];
