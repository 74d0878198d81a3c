import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Filling } from "../determinants/determinant.ts";
import { binomial } from "../determinants/ranking.ts";
import { BOUNDARIES, boundariesOf, type Cluster, perSide, twistOf } from "../lattices/cluster.ts";
import { unitCellOf } from "../lattices/crystal.ts";
import { determinant } from "../lattices/integer-matrix.ts";
import { cellOf, MAX_SITES } from "../lattices/lattice.ts";
import { type BondCouplings, GEOMETRIES } from "../lattices/unit-cell.ts";
import { MAX_ENERGY } from "../operators/checks.ts";
import { checkUnitCell } from "./check-unit-cell.ts";

export interface Couplings extends BondCouplings {
  U: number;
}

export interface LatticeCouplings extends Cluster, Couplings {}

export interface HubbardParameters extends LatticeCouplings, Filling {}

const MAX_TWIST = 10;
/** Dimensions and their bytes must stay finite. */
const MAX_DETERMINANTS = 1e300;

function refuse(key: string, value: unknown, remedy: string): never {
  const text = Array.isArray(value) ? JSON.stringify(value) : String(value);
  throw new InputError(`model.${key} = ${text.length > 80 ? `${text.slice(0, 80)}…` : text}: ${remedy}.`);
}

/** The electrons and the energies, on so many sites. */
export function checkFilling(parameters: Couplings & Filling, sites: number): void {
  for (const key of ["up", "down"] as const) {
    const count = parameters[key];
    if (!Number.isInteger(count) || count < 0 || count > sites)
      refuse(
        key,
        count,
        `the lattice has ${sites} orbitals for each spin; give a whole number from 0 to ${sites}`,
      );
  }
  if (binomial(sites, parameters.up) * binomial(sites, parameters.down) > MAX_DETERMINANTS)
    refuse(
      "up",
      parameters.up,
      `on ${sites} sites that gives more than 1e300 determinants; use fewer sites or electrons`,
    );
  for (const key of ["U", "t", "tPrime", "V", "VPrime"] as const) {
    if (!(Math.abs(parameters[key] ?? 0) <= MAX_ENERGY))
      refuse(key, parameters[key], "give a number between -1e12 and 1e12, or change the unit of energy");
  }
}

/** Of a lattice that has been checked. Each orbital of a unit cell counts as one. */
export const sitesOfLattice = (parameters: Cluster): number =>
  Math.abs(determinant(cellOf(parameters.lattice))) * unitCellOf(parameters).positions.length;

function checkGeometry(parameters: LatticeCouplings): void {
  const { lattice, geometry = "cubic", unitCell } = parameters;
  if (unitCell) {
    const stray = (["geometry", "t", "tPrime", "V", "VPrime"] as const).find(
      (key) => parameters[key] !== undefined,
    );
    if (stray)
      refuse(
        stray,
        parameters[stray],
        "it has no meaning beside model.unitCell, which lists its own bonds; leave one of them out",
      );
    checkUnitCell(unitCell);
  }
  if (!GEOMETRIES.includes(geometry)) refuse("geometry", geometry, `give one of ${GEOMETRIES.join(", ")}`);
  const dimensions = unitCellOf(parameters).vectors.length;
  if (lattice.length !== dimensions)
    refuse(
      "lattice",
      lattice,
      `${unitCell ? "model.unitCell" : `the ${geometry} lattice`} is ${dimensions}-dimensional; give a side or a cell vector for each dimension`,
    );
}

export function checkParameters(parameters: HubbardParameters): void {
  const fail = (key: keyof HubbardParameters, remedy: string): never => refuse(key, parameters[key], remedy);
  // The cell of very many sides would not fit the memory.
  const cell = parameters.lattice.length > 3 ? [] : cellOf(parameters.lattice);
  const isSquare = cell.every((vector) => vector.length === cell.length && vector.every(Number.isInteger));
  if (
    cell.length < 1 ||
    !isSquare ||
    parameters.lattice.some((side) => typeof side === "number" && side < 1)
  ) {
    fail("lattice", "give one to three whole sides of 1 or more, or d cell vectors of d integers each");
  }
  checkGeometry(parameters);
  const sites = sitesOfLattice(parameters);
  if (sites === 0) fail("lattice", "these cell vectors are parallel; give independent ones");
  if (sites > MAX_SITES) fail("lattice", `that is ${sites} sites; use at most ${MAX_SITES}`);
  const boundaries = boundariesOf(parameters);
  if (boundaries.length === 0 || !boundaries.every((boundary) => BOUNDARIES.includes(boundary)))
    fail(
      "boundary",
      `give one of ${BOUNDARIES.join(", ")} for each of the ${cell.length} cell vectors, or one for all`,
    );
  if (
    parameters.twist &&
    !perSide(parameters, parameters.twist, 0)?.every((turns) => Math.abs(turns) <= MAX_TWIST)
  )
    fail(
      "twist",
      `give ${cell.length} numbers from -${MAX_TWIST} to ${MAX_TWIST}, in turns for each cell vector`,
    );
  if (twistOf(parameters).some((turns, i) => turns !== 0 && boundaries[i] === "open"))
    fail("twist", "an open side has no twist; give 0 for it");
  checkFilling(parameters, sites);
}
