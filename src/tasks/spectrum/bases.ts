// The basis in which a spectrum is computed, with H at the fillings that its probes lead to.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { loadProblem } from "../../problems/load-problem.ts";
import { givenHamiltonian, type OpenSector, type Problem } from "../../problems/problem.ts";
import type { TaskRun } from "../../run/pieces/task.ts";
import { basisOfSpectrum } from "./chosen-basis.ts";
import { ProbeBasis } from "./probe-basis.ts";

export function problemFor({
  input,
  execution,
}: Pick<TaskRun<"spectrum">, "input" | "execution">): Promise<Problem> {
  const { model } = input;
  if (model.lattice === undefined) return loadProblem(input);
  return loadProblem({ ...input, model: { ...model, basis: basisOfSpectrum(input, execution.resumed) } });
}

/** On sites the runs build tables of their own. */
export const probeBasisOf = (problem: Problem): ProbeBasis =>
  new ProbeBasis(problem.source as ModelInBasis, problem.usesSpaceGroup ? [] : [givenHamiltonian(problem)]);

/** The filling of a state of the level. Each may have another. */
export const fillingOf = ({ place }: OpenSector): Filling => (place as Place).hamiltonian;
