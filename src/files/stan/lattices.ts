// HΦ's lattices: which bonds each of its couplings stands for. A bond's direction matters to a complex t and to Jxy.

/** The coupling's suffix, as 0' for t0', V0' and J0', the cell that it leads to, and the two orbitals, by default 0. */
export type StanBond = [suffix: string, cell: number[], from?: number, to?: number];

export interface StanLattice {
  /** In lower case and without spaces. The first is ours. */
  names: string[];
  /** Null if we have no name for it. */
  geometry: "cubic" | "triangular" | "honeycomb" | "kagome" | null;
  vectors: number[][];
  positions: number[][];
  /** The key of each side. */
  sides: string[];
  /** The key of each side's phase; null for an open side. */
  phases: (string | null)[];
  /** Whether cell vectors, a0W and so on, may stand for the sides. */
  tilts: boolean;
  /** What a suffix loses in the key that sets several couplings at once, as t' sets t0', t1' and t2'. Null if none does. */
  shorthand: RegExp | null;
  /** The bonds of our `t` and `V`, of our `tPrime` and `VPrime`, and the rest. */
  nearest: StanBond[];
  next: StanBond[];
  further: StanBond[];
}

const IN_THE_PLANE = { sides: ["W", "L"], phases: ["phase0", "phase1"], tilts: true, shorthand: /\d/ };

// biome-ignore format: a table
const SQUARE = { ...IN_THE_PLANE, geometry: "cubic" as const, vectors: [[1, 0], [0, 1]], positions: [[0, 0]] };
// biome-ignore format: a table
const HEXAGONAL = { ...IN_THE_PLANE, vectors: [[1, 0], [0.5, Math.sqrt(3) / 2]] };
// biome-ignore format: a table
const IN_SPACE = { sides: ["W", "L", "Height"], phases: ["phase0", "phase1", "phase2"], tilts: true, shorthand: /\d/ };
// biome-ignore format: a table
const FACE_CENTRED = { ...IN_SPACE, geometry: null, vectors: [[0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]] };

// biome-ignore format: a table
export const STAN_LATTICES: StanLattice[] = [
  {
    names: ["chain", "chainlattice"],
    geometry: "cubic", vectors: [[1]], positions: [[0]],
    sides: ["L"], phases: ["phase0"], tilts: false, shorthand: /\d/,
    nearest: [["0", [1]]],
    next: [["0'", [2]]],
    further: [["0''", [3]]],
  },
  {
    ...SQUARE,
    names: ["ladder", "ladderlattice"],
    phases: [null, "phase0"], tilts: false, shorthand: null,
    nearest: [["0", [1, 0]], ["1", [0, 1]]],
    next: [["2", [1, 1]], ["2'", [1, -1]]],
    further: [["1'", [0, 2]]],
  },
  {
    ...SQUARE,
    names: ["square", "squarelattice", "tetragonal", "tetragonallattice"],
    nearest: [["0", [1, 0]], ["1", [0, 1]]],
    next: [["0'", [1, 1]], ["1'", [1, -1]]],
    further: [["0''", [2, 0]], ["1''", [0, 2]]],
  },
  {
    ...HEXAGONAL,
    names: ["triangular", "triangularlattice"],
    geometry: "triangular", positions: [[0, 0]],
    nearest: [["0", [1, 0]], ["1", [0, 1]], ["2", [1, -1]]],
    next: [["0'", [-1, 2]], ["1'", [2, -1]], ["2'", [1, 1]]],
    further: [["0''", [2, 0]], ["1''", [0, 2]], ["2''", [2, -2]]],
  },
  {
    ...HEXAGONAL,
    names: ["honeycomb", "honeycomblattice"],
    geometry: "honeycomb", positions: [[0, 0], [1 / 3, 1 / 3]],
    nearest: [["0", [0, 0], 0, 1], ["1", [1, 0], 1, 0], ["2", [0, 1], 1, 0]],
    next: [
      ["0'", [1, -1], 0, 0], ["1'", [0, 1], 0, 0], ["2'", [1, 0], 0, 0],
      ["0'", [1, -1], 1, 1], ["1'", [0, 1], 1, 1], ["2'", [1, 0], 1, 1],
    ],
    further: [["0''", [-1, -1], 0, 1], ["1''", [1, -1], 0, 1], ["2''", [-1, 1], 0, 1]],
  },
  {
    ...HEXAGONAL,
    names: ["kagome", "kagomelattice"],
    geometry: "kagome", positions: [[0, 0], [0.5, 0], [0, 0.5]],
    nearest: [
      ["0", [0, 0], 1, 2], ["1", [0, 0], 0, 2], ["2", [0, 0], 0, 1],
      ["0", [1, -1], 1, 2], ["1", [0, 1], 2, 0], ["2", [1, 0], 1, 0],
    ],
    next: [
      ["0'", [1, 0], 1, 2], ["1'", [1, 0], 2, 0], ["2'", [0, 1], 1, 0],
      ["0'", [0, 1], 2, 1], ["1'", [1, -1], 0, 2], ["2'", [-1, 1], 0, 1],
    ],
    further: [],
  },
  {
    ...IN_SPACE,
    names: ["cubic", "simplecubic", "orthorhombic", "simpleorthorhombic"],
    geometry: "cubic", vectors: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], positions: [[0, 0, 0]],
    nearest: [["0", [1, 0, 0]], ["1", [0, 1, 0]], ["2", [0, 0, 1]]],
    next: [
      ["0'", [0, 1, 1]], ["1'", [1, 0, 1]], ["2'", [1, 1, 0]],
      ["0'", [0, 1, -1]], ["1'", [-1, 0, 1]], ["2'", [1, -1, 0]],
    ],
    further: [["''", [1, 1, 1]], ["''", [-1, 1, 1]], ["''", [1, -1, 1]], ["''", [1, 1, -1]]],
  },
  {
    ...FACE_CENTRED,
    names: ["fcc", "fccubic", "face-centeredcubic", "fco", "fcorthorhombic", "face-centeredorthorhombic"],
    positions: [[0, 0, 0]],
    nearest: [
      ["0", [1, 0, 0]], ["1", [0, 1, 0]], ["2", [0, 0, 1]],
      ["0", [0, 1, -1]], ["1", [-1, 0, 1]], ["2", [1, -1, 0]],
    ],
    next: [["0'", [-1, 1, 1]], ["1'", [1, -1, 1]], ["2'", [1, 1, -1]]],
    further: [],
  },
  {
    ...FACE_CENTRED,
    names: ["pyrochlore"],
    positions: [[0, 0, 0], [0.5, 0, 0], [0, 0.5, 0], [0, 0, 0.5]],
    // Here a prime marks the opposite edge of a tetrahedron, and t sets all six.
    shorthand: /.+/,
    nearest: [
      ["0", [0, 0, 0], 0, 1], ["1", [0, 0, 0], 0, 2], ["2", [0, 0, 0], 0, 3],
      ["0'", [0, 0, 0], 2, 3], ["1'", [0, 0, 0], 3, 1], ["2'", [0, 0, 0], 1, 2],
      ["0", [1, 0, 0], 1, 0], ["1", [0, 1, 0], 2, 0], ["2", [0, 0, 1], 3, 0],
      ["0'", [0, -1, 1], 3, 2], ["1'", [1, 0, -1], 1, 3], ["2'", [-1, 1, 0], 2, 1],
    ],
    next: [],
    further: [],
  },
];

/** The keys that may give a bond its coupling, such as t0' and t'. Its own comes first. */
export const keysOfBond = ({ shorthand }: StanLattice, letter: string, suffix: string): string[] => [
  ...new Set([letter + suffix, letter + (shorthand ? suffix.replace(shorthand, "") : suffix)]),
];
