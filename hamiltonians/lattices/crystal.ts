// Any lattice of a config as a unit cell, and the bonds of that cell folded into the cluster.
import { type Cluster, droppedSides, isCubic, openSides, twistOf } from "./cluster.ts";
import type { Matrix } from "./integer-matrix.ts";
import { cellOf, cubicAxes } from "./lattice.ts";
import { Sites } from "./sites.ts";
import {
  type BondCouplings,
  type CellBond,
  cartesian,
  cubicCell,
  hexagonalCell,
  type UnitCell,
} from "./unit-cell.ts";

/**
 * Where the sites of a cluster lie. Site i is orbital i % positions.length of the unit cell cells[⌊i / positions.length⌋].
 * A bond that leaves the cluster carries the twist: c†(r + aᵢ) = exp(-2πi θᵢ) c†(r).
 */
export interface Crystal {
  /** Its rows are the primitive vectors, in Cartesian coordinates. */
  vectors: number[][];
  /** Of the orbitals in a unit cell, in units of the vectors. Several may share a place. */
  positions: number[][];
  /** Its rows are the cluster's cell vectors aᵢ, in unit cells. */
  cell: Matrix;
  /** The integer coordinates of the cluster's unit cells, as `Sites` lists them. */
  cells: number[][];
  /** By cell vector. The twist is in turns, with half a turn for an antiperiodic side. */
  isOpen: boolean[];
  twist: number[];
  /** The axes that carry bonds. Only the cubic geometry drops any: its sides of length 1. */
  axes: number[];
}

/** The one that is written out, or that of the geometry with its couplings. */
export function unitCellOf(parameters: Cluster & BondCouplings): UnitCell {
  const { lattice, geometry = "cubic", unitCell } = parameters;
  if (unitCell) return unitCell;
  return geometry === "cubic"
    ? cubicCell(lattice.length, cubicAxes(cellOf(lattice)), parameters)
    : hexagonalCell(geometry, parameters);
}

export function crystalOf(parameters: Cluster): Crystal {
  const { vectors, positions } = unitCellOf(parameters);
  const [cell, isDropped] = [cellOf(parameters.lattice), droppedSides(parameters)];
  return {
    vectors,
    positions,
    cell,
    cells: new Sites(cell).positions,
    isOpen: openSides(parameters),
    twist: twistOf(parameters).map((turns, i) => (isDropped[i] ? 0 : turns)),
    axes: isCubic(parameters) ? cubicAxes(cell) : [...cell.keys()],
  };
}

/** The coordinates of each site's unit cell, and then its orbital's number if a cell has several. */
export const siteNamesOf = ({ cells, positions }: Crystal): number[][] =>
  positions.length === 1 ? cells : cells.flatMap((cell) => positions.map((_, orbital) => [...cell, orbital]));

/** By site, in Cartesian coordinates. */
export const positionsIn = (crystal: Crystal): number[][] =>
  crystal.cells.flatMap((cell) =>
    crystal.positions.map((place) =>
      cartesian(
        crystal,
        place.map((value, axis) => value + cell[axis]),
      ),
    ),
  );

/** A bond of the unit cell between two sites of the cluster. A short side may make them the same site. */
export interface FoldedBond<Bond> {
  bond: Bond;
  from: number;
  to: number;
  /** Whether it crosses the boundary, and the twist that it picks up there. */
  wraps: boolean;
  turns: number;
}

/** Each bond from each unit cell, but for those that an open side cuts. */
export function foldBonds<Bond extends CellBond>(crystal: Crystal, bonds: Bond[]): FoldedBond<Bond>[] {
  const { cell, cells, positions, isOpen, twist } = crystal;
  const [sites, orbitals] = [new Sites(cell), positions.length];
  return cells.flatMap((_, start) =>
    bonds.flatMap((bond) => {
      const { to: end, windings } = sites.step(start, bond.cell ?? cell.map(() => 0));
      if (windings.some((count, i) => count !== 0 && isOpen[i])) return [];
      return {
        bond,
        from: start * orbitals + bond.from,
        to: end * orbitals + bond.to,
        wraps: windings.some((count) => count !== 0),
        turns: windings.reduce((sum, count, i) => sum + count * twist[i], 0),
      };
    }),
  );
}
