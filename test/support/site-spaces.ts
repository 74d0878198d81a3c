import * as fc from "fast-check";
import { crystalOf } from "../../hamiltonians/lattices/crystal.ts";
import { termsOnSites } from "../../hamiltonians/model-in-basis.ts";
import { hubbardModel } from "../../hamiltonians/models/hubbard-sites.ts";
import { SiteSpace } from "../../hamiltonians/symmetry/sites/site-space.ts";

export function siteSpaceOf(parameters) {
  const model = hubbardModel({ U: 3, ...parameters });
  return new SiteSpace(model.names, termsOnSites(model), model.cluster && crystalOf(model.cluster));
}

// biome-ignore format: a line for each kind
export const HEXAGONAL = [[1, 0], [0.5, 0.866]];

// biome-ignore format: a line for each kind
export const haldane = (mass = 0) => ({
  vectors: HEXAGONAL, positions: [[0, 0], [0.333, 0.333]], energies: [mass, -mass],
  hoppings: [
    ...[[0, 0], [-1, 0], [0, -1]].map((cell) => ({ from: 0, to: 1, cell, t: 1 })),
    ...[[1, 0], [-1, 1], [0, -1]].flatMap((cell) => [0, 1].map((a) => ({ from: a, to: a, cell, t: [0.1, a ? -0.2 : 0.2] }))),
  ],
});

// biome-ignore format: a line for each kind
export const COPPER_OXIDE = {
  vectors: [[1, 0], [0, 1]], positions: [[0, 0], [0.5, 0], [0, 0.5]], energies: [0, 2, 2], U: [8, 3, 3],
  hoppings: [
    [0, 1, [0, 0], 1], [0, 1, [-1, 0], -1], [0, 2, [0, 0], -1], [0, 2, [0, -1], 1],
    [1, 2, [0, 0], 0.5], [1, 2, [1, 0], -0.5], [1, 2, [1, -1], 0.5], [1, 2, [0, -1], -0.5],
  ].map(([from, to, cell, t]) => ({ from, to, cell, t })),
};

/** Orbitals at one place, with their own hoppings and Kanamori's terms between any two. */
export const kanamoriChain = (...hoppings) => ({
  vectors: [[1]],
  positions: hoppings.map(() => [0]),
  hoppings: hoppings.map((t, a) => ({ from: a, to: a, cell: [1], t })),
  interactions: hoppings.flatMap((_, to) =>
    hoppings.slice(0, to).map((_, from) => ({ from, to, V: 1.4, J: 0.8 })),
  ),
});

/** Its mirror along the chain comes with half a step. */
// biome-ignore format: a line for each kind
export const ZIGZAG = {
  vectors: [[1, 0], [0, 2]], positions: [[0, 0.1], [0.5, -0.1]],
  hoppings: [[0, 0], [-1, 0], [0, 1], [-1, 1]].map((cell) => ({ from: 0, to: 1, cell, t: cell[1] ? 0.4 : 1 })),
};

// biome-ignore format: one list
const CLUSTERS = [
  [1, 1], [2, 1], [3, 1], [1, 4], [2, 2], [3, 2], [3, 3], [[1, 1], [-1, 2]], [[2, 1], [-1, 3]], [[2, 1], [-1, 2]], [[2, 2], [2, -2]],
];

const randomCell = fc
  .record({
    vectors: fc.constantFrom(HEXAGONAL, ZIGZAG.vectors, COPPER_OXIDE.vectors),
    place: fc.constantFrom([0, 0], [0.5, 0], [0.5, 0.5], [0.2, 0.1]),
    values: fc.array(fc.constantFrom(0, 0, 1, 1, -1, [0, 1]), { minLength: 7, maxLength: 7 }),
    V: fc.constantFrom(0, 1),
  })
  .map(({ vectors, place, values, V }) => ({
    vectors,
    positions: [[0, 0], place],
    // biome-ignore format: one list
    hoppings: [[0, 1, 0, 0], [0, 1, -1, 0], [0, 1, 0, -1], [0, 0, 1, 0], [1, 1, 1, 0], [0, 0, 0, 1], [1, 1, 0, 1]].map(
      ([from, to, ...cell], i) => ({ from, to, cell, t: values[i] }),
    ),
    interactions: [{ from: 0, to: 1, V, J: V / 2 }],
  }));

const namedCells = [haldane(), haldane(0.3), COPPER_OXIDE, ZIGZAG].map((unitCell) => ({ unitCell }));
const side = fc.constantFrom(0, 0, 0, 0, 0.5, 0.25, 1 / 3, "open");

export const randomCrystals = fc
  .tuple(
    fc.oneof(
      fc.record({
        geometry: fc.constantFrom("cubic", "triangular", "honeycomb", "kagome"),
        tPrime: fc.constantFrom(0, 0.3),
        V: fc.constantFrom(0, 0.7),
      }),
      fc.constantFrom(...namedCells),
      fc.record({ unitCell: randomCell }),
    ),
    fc.constantFrom(...CLUSTERS),
    fc.oneof(
      fc.tuple(side, side),
      side.map((both) => [both, both]),
    ),
  )
  .map(([cell, lattice, sides]) => ({
    ...cell,
    lattice,
    boundary: sides.map((turns) => (turns === "open" ? turns : "periodic")),
    twist: sides.map((turns) => (turns === "open" ? 0 : turns)),
  }));

/** Few kinds of bonds, so that most have automorphisms. */
export const randomGraphs = fc.integer({ min: 1, max: 7 }).chain((sites) => {
  const pairs = Array.from({ length: sites }, (_, i) => Array.from({ length: i }, (_, j) => [i, j])).flat();
  return fc
    .constantFrom([0, 1], [0, 0, 0, 1], [1, 1, 1, 1, 0], [1, -1], [0, 1, -1])
    .chain((values) => fc.tuple(...pairs.map(() => fc.constantFrom(...values))))
    .map((values) => ({ sites, bonds: pairs.map((pair, i) => [...pair, values[i]]).filter(([, , t]) => t) }));
});
