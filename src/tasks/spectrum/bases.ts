// The basis in which a spectrum is computed, with H at the fillings that its probes lead to.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { SiteHamiltonian } from "../../../hamiltonians/products/site/hamiltonian.ts";
import { labelledProbes } from "../../../hamiltonians/states/probes/labelled-probes.ts";
import type { ProbeBasis } from "../../../hamiltonians/states/probes/probe-basis.ts";
import { siteProbes } from "../../../hamiltonians/states/probes/site-probes.ts";
import { loadProblem } from "../../problems/load-problem.ts";
import type { Problem } from "../../problems/problem.ts";
import type { TaskRun } from "../../run/pieces/task.ts";
import { basisOfSpectrum } from "./chosen-basis.ts";

export function problemFor({
  input,
  execution,
}: Pick<TaskRun<"spectrum">, "input" | "execution">): Promise<Problem> {
  const { model } = input;
  if (model.lattice === undefined) return loadProblem(input);
  return loadProblem({ ...input, model: { ...model, basis: basisOfSpectrum(input, execution.resumed) } });
}

/** At the config's up and down, whatever total spin is asked for. */
export const givenHamiltonian = ({ spin, hamiltonian }: Problem): Hamiltonian =>
  (spin?.hamiltonian ?? hamiltonian) as Hamiltonian;

export function probeBasisOf(problem: Problem): ProbeBasis {
  const own = givenHamiltonian(problem);
  if (problem.usesSpaceGroup) return siteProbes(own as SiteHamiltonian);
  const known = new Map([[`${own.up} ${own.down}`, own]]);
  return labelledProbes(own, (filling: Filling) => {
    const key = `${filling.up} ${filling.down}`;
    const hamiltonian = known.get(key) ?? (problem.source as ModelInBasis).at(filling);
    known.set(key, hamiltonian);
    return hamiltonian;
  });
}
