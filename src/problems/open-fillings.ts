// The numbers of up and down electrons as labels of a sector, so that the one search covers all that a config leaves open.

import type { Filling } from "../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../hamiltonians/model-in-basis.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import { fieldOnMultiplets } from "../../hamiltonians/spin/conservation.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { fillingLabelsOf } from "./filling-labels.ts";
import type { GivenModel } from "./given-model.ts";
import { byReferenceEnergy, openSectors } from "./open-sectors.ts";
import type { OpenSector } from "./problem.ts";

/** Some keys need one filling. The model then keeps only that one, and a warning says so. */
export function withFillingFor({ sector, solver }: Input, given: GivenModel): GivenModel {
  const { model, fillings } = given;
  const { totalSpin } = sector;
  const key = solver.referenceUp ? "referenceUp" : solver.referenceDown && "referenceDown";
  const isSingle = solver.method !== "auto" || totalSpin !== undefined || key;
  if (fillings.length === 1 || !isSingle) return given;
  const cause = key
    ? `solver.${key}`
    : totalSpin === undefined
      ? `solver.method = "${solver.method}"`
      : `sector.totalSpin = ${totalSpin}`;
  if (given.steps) {
    if (totalSpin !== undefined)
      throw new InputError(`${cause}: it needs one filling, and this H changes the filling; leave it out.`);
    // The reader has put the class of a given reference first.
    const [{ conserved }] = fillingLabelsOf(given);
    const warning = `With ${cause} only the states with ${conserved} are solved and counted, and others may lie lower. referenceUp and referenceDown choose others.`;
    return { ...given, fillings: [fillings[0]], warnings: [...given.warnings, warning] };
  }
  const electrons = fillings[0].up + fillings[0].down;
  if (key || fillings.some(({ up, down }) => up + down !== electrons))
    throw new InputError(`${cause}: it needs one filling; give model.up and model.down.`);
  // In a field the lowest member of a multiplet is the one along it.
  const field = totalSpin === undefined ? 0 : (fieldOnMultiplets(model.terms, model.names.length) ?? 0);
  const filling =
    (field !== 0 && fillings.find(({ up, down }) => up - down === 2 * Math.sign(field) * (totalSpin ?? 0))) ||
    fillings[0];
  const warning = `With ${cause} only ${filling.up}+${filling.down} electrons are solved and counted, and no other Sz. up and down choose another.`;
  return { ...given, fillings: [filling], warnings: [...given.warnings, warning] };
}

/** A filling that lacks the sector that the config names has none. If all do, the first one's error says so. */
export function sectorsOfFillings(input: Input, source: ModelInBasis, given: GivenModel): OpenSector[] {
  const isFolded = given.foldsSpins && source.areSpinsAlike;
  // Only one filling at a time keeps its tables.
  let inUse: Hamiltonian | null = null;
  let refusal: unknown;
  const fillingLabels = fillingLabelsOf(given);
  const sectorsOf = ({ up, down }: Filling, place: number): OpenSector[] => {
    const [hamiltonian, isMirrored] = [source.at({ up, down }), isFolded && up !== down];
    return openSectors(input, hamiltonian, null).map((sector) => ({
      ...sector,
      labels: { ...fillingLabels[place], ...sector.labels },
      multiplicity: sector.multiplicity * (isMirrored ? 2 : 1),
      isMirrored,
      open(unpackLength) {
        if (inUse !== hamiltonian) inUse?.releaseTables();
        inUse = hamiltonian;
        return sector.open(unpackLength);
      },
    }));
  };
  const sectors = given.fillings.flatMap((filling, place) => {
    try {
      return isFolded && filling.up < filling.down ? [] : sectorsOf(filling, place);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal ??= error;
      return [];
    }
  });
  if (sectors.length === 0) throw refusal;
  return sectors.sort(byReferenceEnergy);
}
