import type { Problem } from "../../problems/problem.ts";
import type { Observation } from "./outcome.ts";

/** Null unless observables are asked for. Their code is loaded only then, since start-up counts in every run. */
export async function observationFor(problem: Problem, ranks?: number): Promise<Observation | null> {
  const { input, source } = problem;
  if (!source || !input.output.observables) return null;
  return (await import("./observe.ts")).observationOf(problem, source.model, ranks);
}
