import { hasExpectations } from "../../problems/given-model.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Observation } from "../../run/ground/outcome.ts";

/** Null unless observables or expectations are asked for. Their code is loaded only then, since start-up counts in every run. */
export async function observationFor(problem: Problem, ranks?: number): Promise<Observation | null> {
  const { input, source, given } = problem;
  if (!source || !(input.output.observables || hasExpectations(given))) return null;
  return (await import("./observe.ts")).observationOf(problem, source.model, ranks);
}
