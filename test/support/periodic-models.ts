import { drawsFrom } from "./draws.ts";

const CELLS: [lattice: number[] | number[][], sites: number][] = [
  ...[4, 5, 6, 7, 8, 9, 10, 12].map((sites): [number[], number] => [[sites], sites]),
  [[2, 2], 4],
  [[3, 2], 6],
  [[4, 2], 8],
  [[3, 3], 9],
  [[4, 3], 12],
  [[4, 4], 16],
  [[4, 1], 4],
  [[2, 2, 2], 8],
  [[3, 2, 2], 12],
  ...[
    [2, 1],
    [2, 2],
    [3, 1],
    [3, 2],
  ].map(([a, b]): [number[][], number] => [
    [
      [a, b],
      [-b, a],
    ],
    a * a + b * b,
  ]),
  [
    [
      [3, 1],
      [1, 3],
    ],
    8,
  ],
  [
    [
      [3, 0],
      [1, 2],
    ],
    6,
  ],
  // biome-ignore format: cells whose first site is not the origin
  ...[[[[2, 2], [2, -2]], 8], [[[3, 1], [1, -3]], 10], [[[-2, -1], [1, -2]], 5], [[[-3, 0], [1, -2]], 6], [[[-6]], 6]],
];

/** A seeded Hubbard model whose results are in momenta, with at most so many determinants. */
export function periodicModel(seed, most) {
  const { pick, chance, real, logarithmic, filling } = drawsFrom(seed);
  const [lattice, sites] = pick(...CELLS.filter(([, own]) => own * own <= most));
  const isEven = chance(0.5);
  const { up, down } = filling(sites, [most / 20, most], (own) => !isEven || own.up === own.down);
  return {
    lattice,
    ...(chance(0.8) ? { up, down } : { up: down, down: up }),
    U: pick(1, 1, -1) * logarithmic(0.5, 40),
    ...(chance(0.3) && { tPrime: real(-0.6, 0.6) }),
    ...(chance(0.05) && { t: pick(0, -1) }),
    ...(chance(0.4) && { twist: lattice.map(() => pick(0, 0.5, 0.5, 0.25, real(0, 1))) }),
  };
}
