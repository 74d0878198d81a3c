// A finite piece of a lattice, with its boundaries and bonds.
import { cellOf, Lattice, perCellVector } from "./lattice.ts";
import { Sites } from "./sites.ts";

export interface Cluster {
  /** One to three sides, or as many cell vectors. */
  lattice: number[] | number[][];
  /** For each cell vector, or one for all. Default "periodic". */
  boundary?: Boundary | Boundary[];
  /** In turns for each cell vector. Default 0. */
  twist?: number[];
}

export const BOUNDARIES = ["periodic", "antiperiodic", "open"] as const;
export type Boundary = (typeof BOUNDARIES)[number];

/** For each cell vector. */
export function boundariesOf({ lattice, boundary = "periodic" }: Cluster): Boundary[] {
  const [cell, given] = [cellOf(lattice), [boundary].flat()];
  return perCellVector(cell, given, "periodic") ?? (given.length === 1 ? cell.map(() => given[0]) : []);
}

/** A side of length 1 is dropped, whatever its boundary. */
export const hasOpenSide = (parameters: Cluster): boolean =>
  boundariesOf(parameters).some(
    (boundary, i) => boundary === "open" && Math.hypot(...cellOf(parameters.lattice)[i]) !== 1,
  );

/** With half a turn for each antiperiodic side. */
export function twistOf(parameters: Cluster): number[] {
  const twist = perCellVector(cellOf(parameters.lattice), parameters.twist ?? [], 0);
  return boundariesOf(parameters).map(
    (boundary, i) => (twist?.[i] ?? 0) + (boundary === "antiperiodic" ? 0.5 : 0),
  );
}

export type Hop = [from: number, to: number, amplitude: number];

/** Each step from each site, with the sign that it picks up across the boundary: 0 at an open side. */
export function signedSteps(parameters: Cluster, steps: number[][]): Hop[] {
  const { cell, twist } = new Lattice(parameters.lattice, twistOf(parameters));
  const [sites, boundaries] = [new Sites(cell), boundariesOf(parameters)];
  const signAlong = (count: number, i: number): number =>
    count !== 0 && boundaries[i] === "open" ? 0 : (-1) ** (2 * twist[i] * count);
  return sites.positions.flatMap((_, from) =>
    steps.map((step): Hop => {
      const { to, windings } = sites.step(from, step);
      return [from, to, windings.reduce((sign, count, i) => sign * signAlong(count, i), 1)];
    }),
  );
}
