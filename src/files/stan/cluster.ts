// The size and the boundaries of a stan.in's lattice.
import { determinant } from "../../../hamiltonians/lattices/integer-matrix.ts";
import { cellOf } from "../../../hamiltonians/lattices/lattice.ts";
import type { CellBond } from "../../../hamiltonians/lattices/unit-cell.ts";
import type { Entries } from "./entries.ts";
import type { StanLattice } from "./lattices.ts";

export interface StanCluster {
  /** Those of [model]. */
  keys: { lattice: number[] | number[][]; boundary?: string[]; twist?: number[] };
  cells: number;
  /** Whether our name for the lattice gives HΦ's bonds. */
  isNamed: boolean;
  /** Whether the boundary folds a bond onto one site. */
  closes(bond: Required<CellBond>): boolean;
}

/** Sides, or cell vectors. */
function shapeOf(entries: Entries, { names, sides, tilts }: StanLattice): number[] | number[][] {
  const vectorKeys = sides.map((_, i) => sides.map((side) => `a${i}${side[0]}`));
  const tilted = tilts ? vectorKeys.flat().find((key) => entries.has(key)) : undefined;
  const side = sides.find((key) => entries.has(key));
  if (tilted && side) entries.refuse(tilted, `${side} is given too; give either sides or cell vectors`);
  if (tilted) return vectorKeys.map((keys, i) => keys.map((key, j) => entries.whole(key) ?? Number(i === j)));
  return sides.map(
    (key) =>
      entries.whole(key, 1) ??
      (tilts ? 1 : entries.refuse(key, `a ${names[0]} needs ${sides.join(" and ")}`)),
  );
}

/** HΦ has c†(r + a) = exp(i phase) c†(r), in degrees; our twist turns the other way. From above -1/2 to 1/2. */
function twistOf(degrees: number): number {
  const turns = -(degrees % 360) / 360;
  return turns - Math.ceil(turns - 0.5) + 0;
}

export function clusterOf(entries: Entries, lattice: StanLattice): StanCluster {
  const { geometry, phases } = lattice;
  const shape = shapeOf(entries, lattice);
  const twist = phases.map((key) => (key ? twistOf(entries.real(key) ?? 0) : 0));
  const vectors = cellOf(shape);
  const cells = Math.abs(determinant(vectors));
  if (cells === 0)
    entries.refuse(
      entries.matching(/./).find((key) => /^a\d/.test(key)) ?? "a0W",
      "the cell vectors are parallel; give independent ones",
    );
  return {
    keys: {
      lattice: shape,
      ...(phases.includes(null) && { boundary: phases.map((key) => (key ? "periodic" : "open")) }),
      ...(twist.some((turns) => turns !== 0) && { twist }),
    },
    cells,
    // Our cubic geometry drops a side of length 1. HΦ keeps it, with bonds from a site to itself.
    isNamed:
      geometry === "cubic" ? vectors.every((vector) => Math.hypot(...vector) !== 1) : geometry !== null,
    // By Cramer's rule, the step is then a whole combination of the periodic cell vectors.
    closes: ({ from, to, cell }) =>
      from === to &&
      phases.every((key, i) => (key ? determinant(vectors.with(i, cell)) % cells === 0 : cell[i] === 0)),
  };
}
