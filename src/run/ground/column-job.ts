// Reads the columns of multi-coordinate descent on dense storage. Each thread opens the sector for itself.

import type { Determinant, Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { type BasisName, modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import { batchJob } from "../../../solvers/coordinate/multi/batch-job.ts";
import { IndexReader } from "../../../solvers/coordinate/multi/index-reader.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";

export interface SectorSource {
  model: Model;
  basis: BasisName;
  /** Whether the site basis goes without its space group. */
  isPlain: boolean;
  filling: Filling;
  plan: SectorPlan;
  reference: Determinant;
}

export const job = batchJob(
  builtFile("src/run/ground/column-job.js"),
  async ({ model, basis, isPlain, filling, plan, reference }: SectorSource, buffers) => {
    const source = await modelInBasis(model, basis);
    const hamiltonian = (isPlain ? (source.plain ?? source) : source).at(filling);
    return new IndexReader(hamiltonian.open(plan, reference, 0), buffers);
  },
);
