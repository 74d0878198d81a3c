// Each kind of Hamiltonian loads its own code, since start-up counts in every run.

import { SPINS } from "../../hamiltonians/operators/operator-sum.ts";
import { collectGarbage } from "../../solvers/runtime/collect.ts";
import type { Input } from "../config/config.ts";
import type { GivenModel } from "./given-model.ts";
import { modelProblem } from "./model-problem.ts";
import type { Problem } from "./problem.ts";
import { readLattice } from "./read-lattice.ts";
import { MOST_STRINGS, withSpinlessPacked } from "./spinless.ts";

/** For any config but that of a matrix. Spinless fermions with `packedFrom` determinants or more are packed. */
export const readModel = async (input: Input, packedFrom = MOST_STRINGS): Promise<GivenModel> =>
  input.model.fcidump === undefined
    ? withSpinlessPacked(input, readLattice(input), packedFrom)
    : (await import("./read-molecule.ts")).readMolecule(input, input.model.fcidump);

/** Unless the user `gaveTol`, a matrix sets its own. */
export async function loadProblem(input: Input, gaveTol = true, packedFrom?: number): Promise<Problem> {
  const { matrix } = input.model;
  if (matrix !== undefined)
    return (await import("./matrix-problem.ts")).matrixProblem(input, matrix, gaveTol);
  const given = await readModel(input, packedFrom);
  if (given.basis !== "orbital") return modelProblem(input, given);
  // A result shows the electrons that the file has given.
  const [up, down] = SPINS.map((spin) => given.fillings[0][spin] + given.frozenCore);
  const problem = await modelProblem({ ...input, model: { ...input.model, up, down } }, given);
  if (problem.inputBytes > input.solver.memory / 100) setImmediate(collectGarbage);
  return problem;
}
