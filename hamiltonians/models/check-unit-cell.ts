// What a unit cell must satisfy. Each error names the entry.
import { InputError } from "../../solvers/runtime/input-error.ts";
import { determinant } from "../lattices/integer-matrix.ts";
import { MAX_SITES } from "../lattices/lattice.ts";
import { type CellBond, isForward, isOnSite, partsOf, type UnitCell } from "../lattices/unit-cell.ts";
import { MAX_ENERGY } from "../operators/checks.ts";

/** In unit cells, for a bond or a position. */
const MAX_REACH = 1e4;

export function refuseEntry(entry: string, value: unknown, remedy: string): never {
  const text = JSON.stringify(value)
    .replace(/"(\w+)":/g, "$1 = ")
    .replaceAll(",", ", ");
  throw new InputError(
    `model.unitCell.${entry} = ${text.length > 120 ? `${text.slice(0, 120)}…` : text}: ${remedy}.`,
  );
}

const areEnergies = (values: number[]): boolean => values.every((value) => Math.abs(value) <= MAX_ENERGY);

const isPlace = (place: number[], { vectors }: UnitCell): boolean =>
  place.length === vectors.length && place.every((value) => Math.abs(value) <= MAX_REACH);

/** The same for a bond and its reverse. */
function keyOf(bond: CellBond, { vectors }: UnitCell): string {
  const { from, to, cell = vectors.map(() => 0) } = bond;
  return String(isForward(bond) ? [from, to, cell] : [to, from, cell.map((step) => -step)]);
}

/** `faultOf` gives what is wrong with a bond's couplings, if anything. */
function checkBonds<Bond extends CellBond>(
  unitCell: UnitCell,
  list: string,
  bonds: Bond[],
  faultOf: (bond: Bond) => string | null,
): void {
  const { positions, vectors } = unitCell;
  const seen = new Map<string, number>();
  for (const [i, bond] of bonds.entries()) {
    const fail = (remedy: string): never => refuseEntry(`${list}[${i}]`, bond, remedy);
    for (const orbital of [bond.from, bond.to])
      if (positions[orbital] === undefined)
        fail(`there is no orbital ${orbital}; the positions are numbered from 0 to ${positions.length - 1}`);
    if (bond.cell && !(isPlace(bond.cell, unitCell) && bond.cell.every(Number.isInteger)))
      fail(
        `give cell as a list of length ${vectors.length}, with a whole number up to ${MAX_REACH} for each vector`,
      );
    const fault = faultOf(bond);
    if (fault) fail(fault);
    const key = keyOf(bond, unitCell);
    if (seen.has(key))
      fail(
        `this bond is given twice, here and as ${list}[${seen.get(key)}]; give each once, as it holds in both directions`,
      );
    seen.set(key, i);
  }
}

export function checkUnitCell(unitCell: UnitCell): void {
  const { vectors, positions, hoppings = [], interactions = [] } = unitCell;
  if (vectors.length < 1 || vectors.length > 3 || vectors.some(({ length }) => length !== vectors.length))
    refuseEntry("vectors", vectors, "give d vectors of d numbers each, where d is 1, 2 or 3");
  const directions = vectors.map((vector) => vector.map((value) => value / Math.hypot(...vector)));
  if (!(Math.abs(determinant(directions)) > 1e-6))
    refuseEntry("vectors", vectors, "these vectors are linearly dependent; give independent ones");
  if (positions.length < 1 || positions.length > MAX_SITES)
    refuseEntry("positions", positions, `give one for each orbital, from 1 to ${MAX_SITES} of them`);
  for (const [i, position] of positions.entries())
    if (!isPlace(position, unitCell))
      refuseEntry(
        `positions[${i}]`,
        position,
        `give a list of length ${vectors.length}, with a number up to ${MAX_REACH} for each vector`,
      );
  for (const key of ["energies", "U"] as const) {
    const values = unitCell[key];
    if (values && !(values.length === positions.length && areEnergies(values)))
      refuseEntry(
        key,
        values,
        `give a list of length ${positions.length}, with a number up to 1e12 for each position`,
      );
  }
  const tooLarge = "give couplings between -1e12 and 1e12, or change the unit of energy";
  checkBonds(unitCell, "hoppings", hoppings, (hopping) => {
    if (isOnSite(hopping) && partsOf(hopping)[1] !== 0)
      return "an on-site term cannot be complex; give a real number in energies, or the cell that the hopping leads to";
    return areEnergies(partsOf(hopping)) ? null : tooLarge;
  });
  checkBonds(unitCell, "interactions", interactions, (interaction) => {
    const { V, J } = interaction;
    if (isOnSite(interaction))
      return "an interaction joins two different sites; use U for one, or give the cell that it leads to";
    if (V === undefined && J === undefined) return "give it V, J or both";
    return areEnergies([V ?? 0, J ?? 0]) ? null : tooLarge;
  });
}
