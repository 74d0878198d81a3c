import type { Problem } from "../../problems/problem.ts";
import type { Observation } from "./outcome.ts";

/** Null unless observables are asked for. Their code is loaded only then, since start-up counts in every run. */
export async function observationFor(
  { input, hamiltonian, spin }: Problem,
  ranks?: number,
): Promise<Observation | null> {
  if (!input.output.observables || !hamiltonian) return null;
  if (ranks) return (await import("./observe-diagonals.ts")).diagonalObservationOf(input, hamiltonian, ranks);
  return (await import("./observe.ts")).observationOf(input, spin?.hamiltonian ?? hamiltonian);
}
