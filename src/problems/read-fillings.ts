// The fillings that a config leaves open, one for each class that H joins.
import type { Filling } from "../../hamiltonians/determinants/determinant.ts";
import {
  FillingSteps,
  isPossible,
  type Occupancy,
  occupanciesOf,
  stepOf,
} from "../../hamiltonians/models/local-space.ts";
import type { Model } from "../../hamiltonians/models/model.ts";
import type { Monomial } from "../../hamiltonians/operators/operator-sum.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { missing } from "../config/understand.ts";
import { everyFilling } from "./given-model.ts";

type Keys = Input["model"];

/** A term of H that can refuse a config, in the words of the key that it came from. */
export interface BlamedTerm extends Monomial {
  refuse(cause: string): never;
}

/** The fillings of more sites are too many to list, and their largest sectors could not be solved. */
const MAX_SITES_OF_ANY_FILLING = 32;

function checkConserved({ up, down, electrons }: Keys, terms: BlamedTerm[]): void {
  const breaksNumber = terms.find((term) => stepOf(term).up + stepOf(term).down !== 0);
  const given = Object.entries({ electrons, up, down }).filter(([, count]) => count !== undefined);
  const fixed = given.map(([key, count]) => `${key} = ${count}`).join(" and ");
  const isTotalFixed = electrons !== undefined || given.length === 2;
  if (isTotalFixed)
    breaksNumber?.refuse(
      `does not conserve the number of electrons, which the model fixes by ${fixed}; leave the filling out, and steer it by chemicalPotential`,
    );
  const breaksSpin = terms.find(
    (term) => (up !== undefined && stepOf(term).up !== 0) || (down !== undefined && stepOf(term).down !== 0),
  );
  breaksSpin?.refuse(
    isTotalFixed
      ? `does not conserve Sz, which the model fixes by ${fixed}; give only electrons = ${(up ?? 0) + (down ?? 0)}`
      : `does not conserve the electrons that the model fixes by ${fixed}; leave that out`,
  );
}

function checkTotal({ electrons, up, down }: Keys, occupancies: readonly Occupancy[]): void {
  const total = electrons ?? (up === undefined || down === undefined ? null : up + down);
  const count = (wanted: Occupancy): number => occupancies.filter((own) => own === wanted).length;
  const [sites, least, most] = [occupancies.length, count("spin"), occupancies.length + count("any")];
  if (total === null || (total >= least && total <= most)) return;
  const cause =
    least === sites
      ? `each of the ${sites} sites holds one; give ${sites}, or leave the filling out for every Sz`
      : total < least
        ? `the ${least} local spins count too; give at least ${least}`
        : most === 2 * sites
          ? `there are ${most} spin orbitals; give at most ${most}`
          : `the ${sites} sites hold at most ${most}; give no more`;
  throw new InputError(
    electrons === undefined
      ? `model: the filling ${up}+${down} has ${total} electrons, and ${cause}.`
      : `model.electrons = ${electrons}: ${cause}.`,
  );
}

function openFillings(keys: Keys, occupancies: readonly Occupancy[], steps: FillingSteps): Filling[] {
  const [{ up, down, chemicalPotential }, sites] = [keys, occupancies.length];
  if (up !== undefined && down !== undefined) return [{ up, down }];
  const electrons = keys.electrons ?? (occupancies.every((own) => own === "spin") ? sites : undefined);
  if (electrons === undefined && chemicalPotential === undefined && steps.keepsElectrons)
    missing(up === undefined ? "up" : "down");
  if (electrons === undefined && sites > MAX_SITES_OF_ANY_FILLING)
    throw new InputError(
      `model.chemicalPotential: all fillings can be searched on at most ${MAX_SITES_OF_ANY_FILLING} sites; give electrons, or sweep them.`,
    );
  return everyFilling(sites, electrons).filter(
    (own) => own.up === (up ?? own.up) && own.down === (down ?? own.down) && isPossible(occupancies, own),
  );
}

/** `terms` are all those that may change the filling, in normal order and projected. */
export function readFillings(
  { model: keys, solver }: Input,
  { localSpace, names }: Model,
  terms: BlamedTerm[],
): { fillings: Filling[]; steps: FillingSteps } {
  const [steps, occupancies] = [new FillingSteps(terms), occupanciesOf(localSpace, names.length)];
  checkTotal(keys, occupancies);
  checkConserved(keys, terms);
  const open = openFillings(keys, occupancies, steps);
  if (steps.keepsFilling) return { fillings: open, steps };
  // A class takes its reference from the filling that stands for it: the user's, or else one near the middle.
  const { referenceUp = [], referenceDown = [] } = solver;
  const isReference = ({ up, down }: Filling): boolean =>
    (solver.referenceUp ?? solver.referenceDown) !== undefined &&
    up === referenceUp.length &&
    down === referenceDown.length;
  const [sites, middle] = [
    names.length,
    open.reduce((sum, { up, down }) => sum + up + down, 0) / open.length,
  ];
  const rankOf = (own: Filling): number =>
    isReference(own) ? -1 : 2 * sites * Math.abs(own.up - own.down) + Math.abs(own.up + own.down - middle);
  return { fillings: steps.oneOfEachClass(open.toSorted((a, b) => rankOf(a) - rankOf(b))), steps };
}
