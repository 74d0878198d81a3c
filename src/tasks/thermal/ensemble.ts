// The states that a thermal average runs over: every class of fillings of the ensemble, and every sector of each.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import { FillingSteps, occupanciesOf } from "../../../hamiltonians/models/local-space.ts";
import { withUniformEnergy } from "../../../hamiltonians/models/model.ts";
import type { TaskInput } from "../../config/config.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { readModel } from "../../problems/load-problem.ts";
import { type SectorAddress, SectorOpener } from "../../run/pool/sector-address.ts";
import { type Measured, measuredOf } from "./expectations.ts";
import { checkEnsemble, fillingsOfEnsemble, isConserved, mirrorOf, representatives } from "./fillings.ts";
import { hasFixedSz, isSpinless, keepsOneSpin } from "./result.ts";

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
  steps: FillingSteps;
  /** All that its states have. */
  allFillings: Filling[];
  /** One of each class that is computed, those with the most determinants first. */
  fillings: Filling[];
  /** Whether a class stands for its mirror image too. */
  foldsSpins: boolean;
  /** The μ of [thermal]. It weighs whole sectors where H conserves N, and is part of their H where it does not. */
  chemicalPotential: { ofSectors: number; inH: number };
  /** The quantities that have a meaning only in some ensembles. */
  has: Record<"susceptibility" | "doubleOccupancy", boolean>;
}

/** A lattice is taken in the site basis, where the double occupancy is diagonal. */
export async function ensembleOf(input: TaskInput<"thermal">): Promise<Ensemble> {
  const read = await readModel({
    ...input,
    model: { ...input.model, basis: input.model.lattice && "site" },
  });
  checkEnsemble(input, read);
  const plain = await modelInBasis({
    ...read.model,
    isSpinless: isSpinless(input) && read.model.localSpace === "electrons",
  });
  const [steps, sites] = [FillingSteps.of(read.steps ?? []), read.model.names.length];
  const allFillings = fillingsOfEnsemble(input, read, steps);
  const keepsElectrons = isConserved(allFillings, steps, ({ up, down }) => up + down);
  const mu = input.thermal.chemicalPotential ?? 0;
  const inH = keepsElectrons ? 0 : mu;
  const source = inH
    ? await modelInBasis(withUniformEnergy(plain.model, { constant: 0, up: -inH, down: -inH }))
    : plain;
  const given = { ...read, model: source.model };
  const hasEverySz = !isSpinless(input) && !hasFixedSz(input) && !keepsOneSpin(input);
  const foldsSpins = hasEverySz && source.areSpinsAlike;
  return {
    given,
    opener: new SectorOpener(source),
    measured: measuredOf(given, steps, !keepsElectrons),
    steps,
    allFillings,
    fillings: representatives(allFillings, sites, steps, foldsSpins),
    foldsSpins,
    chemicalPotential: { ofSectors: mu - inH, inH },
    has: {
      susceptibility: hasEverySz && isConserved(allFillings, steps, ({ up, down }) => up - down),
      doubleOccupancy: !isSpinless(input) && occupanciesOf(given.model.localSpace, sites).includes("any"),
    },
  };
}

export function sectorsAt({ opener, steps, foldsSpins }: Ensemble, { up, down }: Filling): ThermalSector[] {
  const { hamiltonian, plans } = opener.at({ up, down });
  const isMirrored = foldsSpins && !steps.joins({ up, down }, mirrorOf({ up, down }));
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
