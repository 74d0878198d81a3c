// An infinite lattice: the orbitals of one unit cell, and the bonds that start there.
import { apply, diagonalMatrix, transpose } from "./integer-matrix.ts";
import { neighbourSteps } from "./sites.ts";

/** From an orbital of the cell R to one of the cell R + `cell`. It holds in both directions. */
export interface CellBond {
  from: number;
  to: number;
  /** Default: zero. */
  cell?: number[];
}

/** -t c†(R + cell, to) c(R, from) and its adjoint. */
export interface CellHopping extends CellBond {
  t: number | [re: number, im: number];
}

/** Kanamori's terms, with V for U′. Each is 0 by default. */
export interface CellInteraction extends CellBond {
  V?: number;
  J?: number;
}

export interface UnitCell {
  /** Its rows are the primitive vectors, in Cartesian coordinates. */
  vectors: number[][];
  /** Of the orbitals, in units of the vectors. */
  positions: number[][];
  /** For each orbital. By default 0, and the model's U. */
  energies?: number[];
  U?: number[];
  hoppings?: CellHopping[];
  interactions?: CellInteraction[];
}

export const GEOMETRIES = ["cubic", "triangular", "honeycomb", "kagome"] as const;
export type Geometry = (typeof GEOMETRIES)[number];

/** Of a named geometry: on the nearest bonds, and on the next-nearest. */
export interface BondCouplings {
  /** Default 1. */
  t?: number;
  /** The others are 0 by default. */
  tPrime?: number;
  V?: number;
  VPrime?: number;
}

const HEXAGONAL = [
  [1, 0],
  [1 / 2, Math.sqrt(3) / 2],
];

// biome-ignore format: a line for each geometry
const POSITIONS = {
  triangular: [[0, 0]],
  honeycomb: [[0, 0], [1 / 3, 1 / 3]],
  kagome: [[0, 0], [1 / 2, 0], [0, 1 / 2]],
};

export const partsOf = ({ t }: CellHopping): [re: number, im: number] => (typeof t === "number" ? [t, 0] : t);

type Places = Pick<UnitCell, "vectors" | "positions">;

export const cartesian = ({ vectors }: Places, place: number[]): number[] => apply(transpose(vectors), place);

/** In Cartesian coordinates. */
export function displacementOf(places: Places, { from, to, cell }: CellBond): number[] {
  const { positions } = places;
  return cartesian(
    places,
    positions[to].map((value, axis) => value + (cell?.[axis] ?? 0) - positions[from][axis]),
  );
}

export const isOnSite = ({ from, to, cell = [] }: CellBond): boolean =>
  from === to && cell.every((step) => step === 0);

/** Of a bond between two sites and its reverse, this holds for just one. */
export const isForward = ({ from, to, cell = [] }: CellBond): boolean =>
  (to - from || (cell.find((step) => step !== 0) ?? 0)) > 0;

/** The nearest bonds and the next-nearest, of a lattice in the plane. */
function shellsOf(places: Places): CellBond[][] {
  const [steps, orbitals] = [[-2, -1, 0, 1, 2], [...places.positions.keys()]];
  const bonds = orbitals
    .flatMap((from) =>
      orbitals.flatMap((to) => steps.flatMap((x) => steps.map((y) => ({ from, to, cell: [x, y] })))),
    )
    .filter(isForward);
  const lengths = bonds.map((bond) => Math.round(1e6 * Math.hypot(...displacementOf(places, bond))));
  const shortest = [...new Set(lengths)].sort((a, b) => a - b).slice(0, 2);
  return shortest.map((length) => bonds.filter((_, i) => lengths[i] === length));
}

function withBonds(places: Places, shells: CellBond[][], couplings: BondCouplings): UnitCell {
  const { t = 1, tPrime = 0, V = 0, VPrime = 0 } = couplings;
  return {
    ...places,
    hoppings: [t, tPrime].flatMap((own, i) => shells[i].map((bond) => ({ ...bond, t: own }))),
    interactions: [V, VPrime].flatMap((own, i) => shells[i].map((bond) => ({ ...bond, V: own }))),
  };
}

/** The chain, the square or the cube, with bonds along `axes` alone. */
export function cubicCell(dimensions: number, axes: number[], couplings: BondCouplings): UnitCell {
  const origin = new Array<number>(dimensions).fill(0);
  const { nearest, next } = neighbourSteps(dimensions, axes);
  const shells = [nearest, next].map((steps) =>
    steps.map((cell) => ({ from: 0, to: 0, cell })).filter(isForward),
  );
  return withBonds({ vectors: diagonalMatrix(origin.map(() => 1)), positions: [origin] }, shells, couplings);
}

export function hexagonalCell(geometry: Exclude<Geometry, "cubic">, couplings: BondCouplings): UnitCell {
  const places = { vectors: HEXAGONAL, positions: POSITIONS[geometry] };
  return withBonds(places, shellsOf(places), couplings);
}
