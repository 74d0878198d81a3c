// The states that a thermal average runs over: every filling of the ensemble, and every sector of each.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { TaskInput } from "../../config/config.ts";
import { everyFilling, type GivenModel } from "../../problems/given-model.ts";
import { readModel } from "../../problems/load-problem.ts";
import { type SectorAddress, SectorOpener } from "../../run/pool/sector-address.ts";
import { type Measured, measuredOf } from "./expectations.ts";
import { isGrandCanonical } from "./result.ts";

export interface ThermalSector extends SectorAddress {
  /** Its place among the sectors of its filling. */
  place: number;
  dimension: number;
  components: 1 | 2;
  /** The equivalent sectors that it stands for, those of the opposite Sz included. */
  multiplicity: number;
  /** Whether it stands for the opposite Sz too. */
  isMirrored: boolean;
  isDiagonal: boolean;
}

export interface Ensemble {
  given: GivenModel;
  opener: SectorOpener;
  measured: Measured;
  /** Those with the most determinants first. */
  fillings: Filling[];
}

/** A lattice is taken in the site basis, where the double occupancy is diagonal. */
export async function ensembleOf(input: TaskInput<"thermal">): Promise<Ensemble> {
  const given = await readModel({
    ...input,
    model: { ...input.model, basis: input.model.lattice && "site" },
  });
  const [source, sites, [own]] = [await modelInBasis(given.model), given.model.names.length, given.fillings];
  const distance = ({ up, down }: Filling): number => (2 * up - sites) ** 2 + (2 * down - sites) ** 2;
  const fillings = everyFilling(sites, isGrandCanonical(input) ? undefined : own.up + own.down)
    .filter(({ up, down }) => down <= up || !source.areSpinsAlike)
    .sort((a, b) => distance(a) - distance(b) || a.up - b.up || a.down - b.down);
  return { given, opener: new SectorOpener(source), measured: measuredOf(given), fillings };
}

export function sectorsAt({ opener }: Ensemble, { up, down }: Filling): ThermalSector[] {
  const { hamiltonian, plans } = opener.at({ up, down });
  const isMirrored = opener.source.areSpinsAlike && up !== down;
  return plans.map(({ labels, total, multiplicity, siteSymmetry }, place) => ({
    up,
    down,
    labels,
    total,
    place,
    dimension: labels.dimension,
    components: siteSymmetry?.isComplex ? 2 : 1,
    multiplicity: multiplicity * (isMirrored ? 2 : 1),
    isMirrored,
    isDiagonal: hamiltonian.isDiagonal,
  }));
}
