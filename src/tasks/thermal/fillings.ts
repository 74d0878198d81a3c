// Which fillings an ensemble has, and which of them stand for the others.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { type FillingSteps, isPossible, occupanciesOf } from "../../../hamiltonians/models/local-space.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { TaskInput } from "../../config/config.ts";
import { everyFilling, type GivenModel } from "../../problems/given-model.ts";
import { hasFixedSz, isGrandCanonical, isSpinless, keepsOneSpin } from "./result.ts";

export const mirrorOf = ({ up, down }: Filling): Filling => ({ up: down, down: up });

/** Refuses a key of [thermal] that has no meaning for the model. */
export function checkEnsemble(input: TaskInput<"thermal">, { model, fillings }: GivenModel): void {
  const [{ thermal }, [{ up, down }], sites] = [input, fillings, model.names.length];
  const refuse = (key: keyof typeof thermal, reason: string): never => {
    throw new InputError(`thermal.${key} = ${thermal[key]}: ${reason}.`);
  };
  if (thermal.spinless && (model.localSpace !== "electrons" || model.irreps))
    refuse(
      "spinless",
      "it is for a lattice or a graph of the kind hubbard, with no local spins; leave it out",
    );
  if (thermal.spinless && !isGrandCanonical(input) && up + down > sites)
    refuse("spinless", `${sites} sites cannot hold ${up + down} such fermions; give up, and down = 0`);
  if (thermal.spinless && keepsOneSpin(input) && input.model.down !== 0)
    refuse("spinless", "the model keeps the electrons of one spin; give both up and down, or neither");
  const hasOneFilling = model.irreps
    ? fillings.length === 1
    : (input.model.up ?? input.model.down) !== undefined;
  if (thermal.fixedSz && (isGrandCanonical(input) || !hasOneFilling))
    refuse("fixedSz", "it needs one filling; give model.up and model.down, and no thermal.chemicalPotential");
}

/** All that the sites can hold. */
export function fillingsOfEnsemble(
  input: TaskInput<"thermal">,
  { model, fillings: [own] }: GivenModel,
  steps: FillingSteps,
): Filling[] {
  const occupancies = occupanciesOf(model.localSpace, model.names.length);
  const isGrand = isGrandCanonical(input);
  const all = everyFilling(occupancies.length, isGrand ? undefined : own.up + own.down).filter(
    (filling) => isPossible(occupancies, filling) && (filling.down === 0 || !isSpinless(input)),
  );
  const { up, down } = input.model;
  if (keepsOneSpin(input)) return all.filter((filling) => filling.up === up || filling.down === down);
  return hasFixedSz(input) && !isSpinless(input) ? all.filter((filling) => steps.joins(own, filling)) : all;
}

/**
 * One filling of each class, those with the most determinants first. With `foldsSpins`, a class also stands for its
 * mirror image. The least |Sz| represents a class, since spin flip is used only where up = down.
 */
export function representatives(
  all: Filling[],
  sites: number,
  steps: FillingSteps,
  foldsSpins: boolean,
): Filling[] {
  const distance = ({ up, down }: Filling): number => (2 * up - sites) ** 2 + (2 * down - sites) ** 2;
  const byDistance = (a: Filling, b: Filling): number =>
    distance(a) - distance(b) || a.up - b.up || a.down - b.down;
  const open = all.filter(({ up, down }) => down <= up || !foldsSpins).sort(byDistance);
  if (steps.keepsFilling) return open;
  const classes = steps.oneOfEachClass(
    open.sort((a, b) => Math.abs(a.up - a.down) - Math.abs(b.up - b.down)),
  );
  const isMirrorOfEarlier = (own: Filling, place: number): boolean =>
    foldsSpins && classes.slice(0, place).some((earlier) => steps.joins(earlier, mirrorOf(own)));
  return classes.filter((own, place) => !isMirrorOfEarlier(own, place)).sort(byDistance);
}

/** Whether H joins no two of the fillings that differ in this quantity. */
export const isConserved = (all: Filling[], steps: FillingSteps, of: (filling: Filling) => number): boolean =>
  steps.keepsFilling ||
  steps
    .oneOfEachClass(all)
    .every((first) => all.every((own) => of(own) === of(first) || !steps.joins(first, own)));
