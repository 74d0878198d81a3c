// Random lattices for property tests. plain-lattice.ts has their answers.
import * as fc from "fast-check";
import { cellOf, cellsOf, grid, HEXAGONAL, POSITIONS, plainCouplings, range } from "./plain-lattice.ts";

const rounded = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);
const often = (value, other) => fc.oneof(fc.constant(value), other);
const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const amplitude = fc.oneof(rounded(-2, 2), listOf(rounded(-1, 1), 2));

/** Bonds with no symmetry but the translations. */
function arbitraryCells(dimensions, orbitals) {
  const places = grid(2, range(orbitals))
    .flatMap(([from, to]) => grid(dimensions, [0, 1, -1]).map((cell) => ({ from, to, cell })))
    .filter(({ from, to, cell }) => (cell.find(Boolean) ?? to - from) > 0);
  const bondsWith = (couplings, minLength) =>
    fc
      .subarray(places, { minLength, maxLength: Math.min(6, places.length) })
      .chain((chosen) => fc.tuple(...chosen.map((place) => couplings.map((own) => ({ ...place, ...own })))));
  return fc.record({
    vectors: fc.constantFrom(...(dimensions === 1 ? [[[1]]] : [cellOf([1, 1]), cellOf([1, 1.5]), HEXAGONAL])),
    positions: listOf(listOf(fc.constantFrom(0, 0.5, 1 / 3), dimensions), orbitals),
    energies: listOf(often(0, rounded(-2, 2)), orbitals),
    hoppings: fc.oneof(
      bondsWith(fc.record({ t: rounded(-2, 2) }), 1),
      bondsWith(fc.record({ t: amplitude }), 1),
    ),
    interactions: often([], bondsWith(fc.record({ V: rounded(-1, 3), J: often(0, rounded(-1, 1)) }), 0)),
  });
}

const bond = (from, to, cell, couplings) => ({ from, to, cell, ...couplings });

// biome-ignore format: a line for each shell of bonds
const symmetricCells = fc.tuple(rounded(-1, 1), often(0, rounded(-1, 1)), often(0, rounded(0, 3))).chain(([x, mass, V]) =>
  fc.constantFrom(
    // Two orbitals on a chain, with Kanamori's terms.
    { vectors: [[1]], positions: [[0], [0]], energies: [0, mass],
      hoppings: [bond(0, 0, [1], { t: 1 }), bond(1, 1, [1], { t: mass === 0 ? 1 : 0.5 })],
      interactions: [bond(0, 1, [0], { V, J: x })] },
    // Haldane's honeycomb.
    { vectors: HEXAGONAL, positions: POSITIONS.honeycomb, energies: [mass, 0 - mass],
      hoppings: [bond(0, 1, [0, 0], { t: 1 }), bond(1, 0, [1, 0], { t: 1 }), bond(1, 0, [0, 1], { t: 1 }),
        ...[[1, 0], [-1, 1], [0, -1]].flatMap((cell) => [bond(0, 0, cell, { t: [0, x] }), bond(1, 1, cell, { t: [0, 0 - x] })])] },
    // A triangular lattice with a staggered flux.
    { vectors: HEXAGONAL, positions: [[0, 0]],
      hoppings: [[1, 0], [-1, 1], [0, -1]].map((cell) => bond(0, 0, cell, { t: [1, x] })) },
    // Copper and oxygen, whose signs a rotation changes.
    { vectors: cellOf([1, 1]), positions: POSITIONS.kagome, energies: [0, mass, mass],
      hoppings: [bond(0, 1, [0, 0], { t: 1 }), bond(1, 0, [1, 0], { t: -1 }), bond(0, 2, [0, 0], { t: -1 }), bond(2, 0, [0, 1], { t: 1 })],
      interactions: [bond(0, 1, [0, 0], { V }), bond(1, 0, [1, 0], { V }), bond(0, 2, [0, 0], { V }), bond(2, 0, [0, 1], { V })] },
  ),
);

const lattices = fc.oneof(
  fc.record({
    geometry: fc.constantFrom("cubic", "triangular", "honeycomb", "kagome"),
    t: fc.constantFrom(1, 1, -1),
    tPrime: often(0, rounded(-1, 1)),
    V: often(0, rounded(-1, 3)),
    VPrime: often(0, often(0, rounded(-1, 1))),
  }),
  fc.record({ unitCell: symmetricCells }),
  fc.record({
    unitCell: fc
      .tuple(fc.constantFrom(1, 2), fc.constantFrom(1, 2, 3))
      .chain((sizes) => arbitraryCells(...sizes)),
  }),
);

// biome-ignore format: one list
const SHAPES = [
  [1], [2], [3], [4], [5], [6], [8], [1, 1], [2, 1], [1, 3], [5, 1], [2, 2], [3, 2], [2, 4], [3, 3], [4, 3],
  [[1, 1], [-1, 1]], [[1, 1], [-1, 2]], [[2, 1], [-1, 2]], [[2, 1], [-1, 3]], [[2, 2], [2, -2]], [[2, 2], [-2, 4]],
].map((lattice) => ({ lattice, cells: cellsOf(lattice).length }));

const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);

/** Each leans to the largest. */
function fillings(sites, maxDimension) {
  const all = grid(2, range(sites + 1))
    .map(([up, down]) => ({ up, down, size: choose(sites, up) * choose(sites, down) }))
    .filter(({ size }) => size <= maxDimension)
    .sort((a, b) => b.size - a.size);
  const equal = all.filter(({ up, down }) => up === down);
  return fc
    .oneof(
      ...[all.slice(0, 4), all.slice(0, 10), equal.slice(0, 2), all].map((some) => fc.constantFrom(...some)),
    )
    .map(({ up, down }) => ({ up, down }));
}

/** `turns` draws the twist of a side. */
function boundaries(dimensions, turns) {
  const side = fc.oneof(
    fc.constantFrom("periodic", "antiperiodic", "open").map((boundary) => [boundary, 0]),
    turns.map((twist) => ["periodic", twist]),
  );
  const alike = often(["periodic", 0], side).map((own) => range(dimensions).map(() => own));
  return fc.oneof(alike, listOf(side, dimensions)).map((sides) => ({
    boundary: sides.map(([boundary]) => boundary),
    twist: sides.map(([, twist]) => twist),
  }));
}

/**
 * Random `[model]` tables on at most `maxSites` sites, whose whole space has at most `maxDimension` determinants: named
 * geometries, symmetric unit cells and arbitrary ones, a third each.
 */
export function randomUnitCells(maxDimension, maxSites = 12) {
  return lattices
    .chain((model) => {
      const { geometry, unitCell } = model;
      const positions = unitCell?.positions ?? POSITIONS[geometry];
      const shapes = SHAPES.filter(
        ({ lattice, cells }) =>
          (!positions || lattice.length === positions[0].length) &&
          cells * (positions?.length ?? 1) <= maxSites,
      );
      const turns = fc.constantFrom(0.25, 0.5, -0.25, 1 / 3, 0.13, -0.4);
      return fc
        .constantFrom(...shapes)
        .chain(({ lattice, cells }) =>
          fc
            .tuple(
              fillings(cells * (positions?.length ?? 1), maxDimension),
              boundaries(lattice.length, turns),
              rounded(-4, 12),
            )
            .map(([filling, sides, U]) => structuredClone({ lattice, ...model, ...filling, ...sides, U })),
        );
    })
    .filter((model) => !plainCouplings(model).interactions.some(({ a, b, J }) => J && a === b));
}
