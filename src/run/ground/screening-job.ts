// Screens the sectors of a lattice or a graph, one to a thread. Each thread has tables and vectors of its own.

import { type BasisName, modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { SectorChoice } from "../../../hamiltonians/symmetry/sectors.ts";
import { Screener } from "../../../solvers/krylov/screening.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { Screen, type ScreenData } from "../../../solvers/search/screen.ts";
import { pieceJob } from "../pool/pool.ts";
import { type SectorAddress, SectorOpener } from "../pool/sector-address.ts";

/** The garbage that a thread lets lie between sectors, where those have several fillings. */
const GARBAGE_BYTES = 8 * 2 ** 20;

export interface ScreeningSetup {
  screen: ScreenData;
  model: Model;
  basis: BasisName;
  choice: SectorChoice;
  /** By sector of the screen. */
  addresses: SectorAddress[];
  maxLength: number;
  unpackLength: number;
}

/** A piece is a sector of the screen. */
export const job = pieceJob(
  builtFile("src/run/ground/screening-job.js"),
  async (setup: ScreeningSetup, team, limits) => {
    const { screen, model, basis, choice, addresses, maxLength, unpackLength } = setup;
    const screener = new Screener(new Screen(screen), maxLength, team, limits);
    const opener = new SectorOpener(await modelInBasis(model, basis), choice);
    const hasSeveralFillings = addresses.some(({ labels }) => labels.up !== undefined);
    return {
      async run(sector: number) {
        if (hasSeveralFillings) await team.collect(GARBAGE_BYTES);
        await screener.run(sector, opener.open(addresses[sector], unpackLength));
      },
    };
  },
);
