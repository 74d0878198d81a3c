// Each kind of Hamiltonian loads its own code, since start-up counts in every run.

import type { SiteParameters } from "../../hamiltonians/models/hubbard-sites.ts";
import { type HubbardParameters, hasOpenSide, twistOf } from "../../hamiltonians/models/parameters.ts";
import { HubbardModel } from "../../hamiltonians/products/momentum/hamiltonian.ts";
import type { Input } from "../config/config.ts";
import { modelProblem } from "./model-problem.ts";
import type { Problem } from "./problem.ts";

function usesSites({ basis, lattice, siteEnergies, siteU, ...rest }: Input["model"]): boolean {
  if (basis) return basis === "site";
  return (
    !lattice ||
    siteEnergies !== undefined ||
    siteU !== undefined ||
    hasOpenSide({ ...rest, lattice } as HubbardParameters)
  );
}

/** Unless the user `gaveTol`, a matrix sets its own. */
export async function loadProblem(input: Input, gaveTol = true): Promise<Problem> {
  const { fcidump, matrix, U = 0, t, tPrime = 0, bonds, siteEnergies, siteU } = input.model;
  if (fcidump !== undefined) return (await import("./molecule-problem.ts")).moleculeProblem(input, fcidump);
  if (matrix !== undefined)
    return (await import("./matrix-problem.ts")).matrixProblem(input, matrix, gaveTol);
  const parameters = { ...input.model, U } as HubbardParameters & SiteParameters;
  const boundary = bonds ?? [twistOf(parameters), hasOpenSide(parameters) && parameters.boundary];
  const source = {
    fingerprint: JSON.stringify([U, t, tPrime, boundary, siteEnergies, siteU]),
    inputBytes: 0,
    warnings: [],
  };
  if (!usesSites(input.model)) {
    const model = new HubbardModel(parameters);
    return modelProblem(input, model, {
      ...source,
      space: `the momenta of the cell ${JSON.stringify(model.lattice.cell)}`,
    });
  }
  const model = (await import("../../hamiltonians/models/hubbard-sites.ts")).siteModel(parameters);
  return modelProblem(input, model, {
    ...source,
    space: `${model.orbitalNames.length} sites${bonds ? "" : ` up to [${model.orbitalNames.at(-1)}]`}`,
  });
}
