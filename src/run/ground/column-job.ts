// Reads the columns of multi-coordinate descent on dense storage. Each thread opens the sector for itself.

import { type BasisName, modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { SectorChoice } from "../../../hamiltonians/symmetry/sectors.ts";
import { batchJob } from "../../../solvers/coordinate/multi/batch-job.ts";
import { IndexReader } from "../../../solvers/coordinate/multi/index-reader.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { type SectorAddress, SectorOpener } from "../pool/sector-address.ts";

export interface SectorSource {
  model: Model;
  basis: BasisName;
  /** Whether the site basis goes without its space group. */
  isPlain: boolean;
  choice: SectorChoice;
  address: SectorAddress;
}

export const job = batchJob(
  builtFile("src/run/ground/column-job.js"),
  async ({ model, basis, isPlain, choice, address }: SectorSource, buffers) => {
    const source = await modelInBasis(model, basis);
    const opener = new SectorOpener(isPlain ? (source.plain ?? source) : source, choice);
    return new IndexReader(opener.open(address, 0), buffers);
  },
);
