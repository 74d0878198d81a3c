// The expectation values that a model names, as means over a ground level.
import type { Monomial } from "../../../hamiltonians/operators/operator-sum.ts";
import type { Expectations } from "../../../hamiltonians/states/expectations/means.ts";
import { namedParts } from "../../../hamiltonians/states/expectations/named-parts.ts";
import type { DensityDemand } from "../../../hamiltonians/states/observables/observer.ts";
import { partOf } from "../../../solvers/matrices/split.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { formatBytes } from "../../../solvers/runtime/machine.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Problem } from "../../problems/problem.ts";
import { LevelPass, type WeighedState } from "./level-pass.ts";
import type { Eigenstate } from "./outcome.ts";

/**
 * A pass that measures a problem's expectations, after any `others` whose means then come first. It refuses an operator
 * that plane waves cannot take in the memory.
 */
export function passWithExpectations(
  problem: Problem,
  ranks?: number,
  demand: DensityDemand | null = null,
  others: Monomial[][] = [],
): { pass: LevelPass; expectationsOf(means: number[]): Expectations } {
  const { given, source, input } = problem;
  const { operators, owners, named } = namedParts(given?.expectations ?? {}, given?.model.names.length ?? 0);
  const pass = new LevelPass(problem, demand, [...others, ...operators], ranks);
  for (const [i, name] of source?.basis === "momentum" ? owners.entries() : []) {
    const bytes = pass.operatorBytes(others.length + i, 1);
    if (bytes <= input.solver.memory) continue;
    const [need, remedy] = Number.isFinite(bytes)
      ? [`up to ${formatBytes(bytes)}`, "allow more memory, "]
      : ["more than can be held", ""];
    throw new InputError(
      `output.expectations.${name}: in the momentum basis a term of more than four factors needs tables over all strings of a spin, which here take ${need}; ${remedy}leave it out, or give basis = "site".`,
    );
  }
  return { pass, expectationsOf: (means) => named(means.slice(others.length)) };
}

/**
 * For a whole level on dense storage, given as one state for each set of equivalent ones. Null if `abandon` cut it short.
 * Over ranks the vectors are this rank's parts, and the call is collective.
 */
export async function levelExpectations(
  problem: Problem,
  states: readonly Pick<Eigenstate, "sector" | "vector">[],
  team: Team,
  abandon: () => boolean = () => false,
): Promise<Expectations | null> {
  const { pass, expectationsOf } = passWithExpectations(problem);
  const degeneracy = states.reduce((sum, { sector }) => sum + sector.multiplicity, 0);
  function* opened(): Generator<WeighedState> {
    for (const { sector, vector } of states) {
      const operator = partOf(sector.open(0), team.ranks);
      yield { state: { sector, vector, operator }, weight: sector.multiplicity / degeneracy };
    }
  }
  const means = await pass.over(opened(), team, abandon);
  return means && expectationsOf(means);
}
