// The basis in which a spectrum is computed, with H at the fillings that its probes lead to.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import { type Occupancy, occupanciesOf } from "../../../hamiltonians/models/local-space.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { loadProblem, readModel } from "../../problems/load-problem.ts";
import { modelProblem } from "../../problems/model-problem.ts";
import { givenHamiltonian, type OpenSector, type Problem } from "../../problems/problem.ts";
import type { TaskRun } from "../../run/pieces/task.ts";
import { basisOfSpectrum } from "./chosen-basis.ts";
import { ProbeBasis } from "./probe-basis.ts";

export async function problemFor({
  input,
  execution,
}: Pick<TaskRun<"spectrum">, "input" | "execution">): Promise<Problem> {
  const { model, spectrum } = input;
  if (model.fcidump !== undefined) return loadProblem(input);
  const own = model.lattice
    ? { ...input, model: { ...model, basis: basisOfSpectrum(input, execution.resumed) } }
    : input;
  const given = await readModel(own);
  // A basis of spinless fermions has no room for the down electron that the probe adds.
  const needsDown = given.model.isSpinless && spectrum.operator === "electron" && spectrum.spin !== "up";
  return modelProblem(own, needsDown ? { ...given, model: { ...given.model, isSpinless: false } } : given);
}

/** On sites the runs build tables of their own. */
export const probeBasisOf = (problem: Problem): ProbeBasis =>
  new ProbeBasis(problem.source as ModelInBasis, problem.usesSpaceGroup ? [] : [givenHamiltonian(problem)]);

/** What each site or orbital may hold. */
export function occupanciesIn({ source }: Problem): readonly Occupancy[] {
  const { model, space } = source as ModelInBasis;
  return occupanciesOf(model.localSpace, space.names.length);
}

/** The filling of a state of the level. Each may have another. */
export const fillingOf = ({ place }: OpenSector): Filling => (place as Place).hamiltonian;
