// A finite piece of a lattice, with its boundaries and bonds.
import { cellOf, isUnit, Lattice, perCellVector } from "./lattice.ts";
import type { Geometry, UnitCell } from "./unit-cell.ts";

export interface Cluster {
  /** One to three sides, or as many cell vectors, in unit cells. */
  lattice: number[] | number[][];
  /** Default "cubic": the chain, the square or the cube. */
  geometry?: Geometry;
  /** In place of a geometry and its couplings. */
  unitCell?: UnitCell;
  /** For each cell vector, or one for all. Default "periodic". */
  boundary?: Boundary | Boundary[];
  /** In turns for each cell vector. Default 0. */
  twist?: number[];
}

export const BOUNDARIES = ["periodic", "antiperiodic", "open"] as const;
export type Boundary = (typeof BOUNDARIES)[number];

export const isCubic = ({ geometry = "cubic", unitCell }: Partial<Cluster>): boolean =>
  geometry === "cubic" && !unitCell;

/** By cell vector. The cubic geometry drops a side of length 1, whatever its boundary. */
export const droppedSides = (parameters: Cluster): boolean[] =>
  cellOf(parameters.lattice).map((vector) => isCubic(parameters) && isUnit(vector));

/** A list with an entry for each cell vector, where that of a dropped side may be left out. Null if it has another length. */
export function perSide<T>(parameters: Cluster, given: T[], filler: T): T[] | null {
  if (isCubic(parameters)) return perCellVector(cellOf(parameters.lattice), given, filler);
  return given.length === parameters.lattice.length ? given : null;
}

/** For each cell vector. */
export function boundariesOf(parameters: Cluster): Boundary[] {
  const given = [parameters.boundary ?? "periodic"].flat();
  return (
    perSide(parameters, given, "periodic") ??
    (given.length === 1 ? parameters.lattice.map(() => given[0]) : [])
  );
}

/** By cell vector. */
export const openSides = (parameters: Cluster): boolean[] =>
  boundariesOf(parameters).map((boundary, i) => boundary === "open" && !droppedSides(parameters)[i]);

export const hasOpenSide = (parameters: Cluster): boolean => openSides(parameters).includes(true);

/** With half a turn for each antiperiodic side. */
export function twistOf(parameters: Cluster): number[] {
  const twist = perSide(parameters, parameters.twist ?? [], 0);
  return boundariesOf(parameters).map(
    (boundary, i) => (twist?.[i] ?? 0) + (boundary === "antiperiodic" ? 0.5 : 0),
  );
}

/** The cluster's momenta. */
export const latticeOf = (parameters: Cluster): Lattice =>
  new Lattice(parameters.lattice, twistOf(parameters), isCubic(parameters));
