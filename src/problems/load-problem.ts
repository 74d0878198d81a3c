// Each kind of Hamiltonian loads its own code, since start-up counts in every run.
import type { Input } from "../config/config.ts";
import { latticeProblem, usesSites } from "./lattice-problem.ts";
import type { Problem } from "./problem.ts";
import { makeRoomForSetUp } from "./set-up-bytes.ts";

/** Unless the user `gaveTol`, a matrix sets its own. */
export async function loadProblem(input: Input, gaveTol = true): Promise<Problem> {
  const { fcidump, matrix } = input.model;
  if (fcidump !== undefined) return (await import("./molecule-problem.ts")).moleculeProblem(input, fcidump);
  if (matrix !== undefined)
    return (await import("./matrix-problem.ts")).matrixProblem(input, matrix, gaveTol);
  makeRoomForSetUp(input, usesSites(input.model));
  return latticeProblem(input);
}
