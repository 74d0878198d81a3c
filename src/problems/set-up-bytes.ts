// What a lattice or a graph takes before any vector exists. The figures are measured, garbage included.
import { unitCellOf } from "../../hamiltonians/lattices/crystal.ts";
import { sitesOfLattice } from "../../hamiltonians/models/parameters.ts";
import { collectGarbage } from "../../solvers/runtime/collect.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { RUNTIME_BYTES, refusal } from "../run/memory/plan.ts";

/** For a term of the operator sum with its normal-ordered twin, and for a pair of orbitals in the tables of terms and symmetries. */
const [TERM_BYTES, PAIR_BYTES] = [1000, { site: 100, momentum: 35 }];
/** A smaller set-up is left to the plan of the run, which can tell its whole need. */
const BULKY_BYTES = 8 * 2 ** 20;

export const setUpBytes = (terms: number, sites: number, inSiteBasis = true): number =>
  TERM_BYTES * terms + PAIR_BYTES[inSiteBasis ? "site" : "momentum"] * sites ** 2;

/** Counted from the config. A hopping has four terms, V has four, and J six more. */
function sizeOf(model: Input["model"]): { terms: number; sites: number } {
  const { bonds = [], V, lattice } = model;
  if (!lattice) return { terms: bonds.length * (V ? 8 : 4), sites: 0 };
  const [cluster, sites] = [{ ...model, lattice }, sitesOfLattice({ ...model, lattice })];
  const { positions, hoppings = [], interactions = [] } = unitCellOf(cluster);
  const perCell = interactions.reduce((sum, { V, J }) => sum + (J ? 10 : V ? 4 : 0), 4 * hoppings.length);
  return { terms: (perCell * sites) / positions.length, sites };
}

/** Before anything is built. A task holds several `copies`, and what is left of an earlier one is freed. */
export function makeRoomForSetUp(
  { model, solver: { memory } }: Input,
  inSiteBasis: boolean,
  copies = 1,
): void {
  const { terms, sites } = sizeOf(model);
  const bytes = copies * setUpBytes(inSiteBasis ? terms : 0, sites, inSiteBasis);
  if (bytes < BULKY_BYTES) return;
  const leastBytes = RUNTIME_BYTES + bytes;
  if (leastBytes > memory)
    throw new InputError(refusal({ subject: "setting up this model alone", memory, leastBytes }));
  collectGarbage();
}
