import * as fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { largestDifference } from "../../../support/dense.ts";
import { annihilate, combine, lowestStates, overlap } from "../../../support/fock.ts";
import {
  cellOf,
  cellsOf,
  grid,
  HEXAGONAL,
  matrixOfTerms,
  POSITIONS,
  plainCouplings,
  plainHamiltonian,
  range,
} from "../../../support/plain-lattice.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const observe = (model, solver, sector) => solve({ model, sector, solver, output: { observables: true } });
const sum = (values) => values.reduce((total, value) => total + value, 0);
const dot = (a, b) => sum(a.map((value, axis) => value * b[axis]));
const along = (rows, weights) => rows[0].map((_, axis) => sum(rows.map((row, i) => weights[i] * row[axis])));
const squared = (state) => overlap(state, state);

function placesOf({ lattice, geometry, unitCell }) {
  const vectors = unitCell?.vectors ?? (POSITIONS[geometry] ? HEXAGONAL : cellOf(lattice.map(() => 1)));
  const positions = unitCell?.positions ?? POSITIONS[geometry] ?? [lattice.map(() => 0)];
  const sites = cellsOf(lattice).flatMap((cell) =>
    positions.map((place) =>
      along(
        vectors,
        place.map((value, axis) => value + cell[axis]),
      ),
    ),
  );
  return { vectors, orbitals: positions.length, sites };
}

/** From the definitions, at the wavevectors of `found`. */
function plainObservables(model, state, found) {
  const { sites, orbitals } = placesOf(model);
  const n = sites.length;
  const weighted = (weight) =>
    range(n).map((i) =>
      combine(
        [...state].map((entry) => [
          weight((entry[0] >> i) & 1, (entry[0] >> (n + i)) & 1),
          0,
          new Map([entry]),
        ]),
      ),
    );
  const [spins, charges] = [weighted((up, down) => (up - down) / 2), weighted((up, down) => up + down)];
  const matrixOf = (states) => states.flatMap((left) => states.map((right) => overlap(left, right)));
  const without = range(2 * n).map((mode) => annihilate(state, mode));
  const { real, imaginary } = plainCouplings(model);
  const oneBody = grid(2, range(n)).flatMap(([q, p]) =>
    [0, n].map((spin) => {
      const [size, angle] = [
        Math.hypot(real[q][p], imaginary[q][p]),
        Math.atan2(imaginary[q][p], real[q][p]),
      ];
      return size && overlap(without[q + spin], combine([[size, angle, without[p + spin]]]));
    }),
  );
  const wave = (k, orbital, spin) =>
    combine(
      range(n)
        .filter((i) => i % orbitals === orbital)
        .map((i) => [(orbitals / n) ** 0.5, -dot(k, sites[i]), without[i + spin]]),
    );
  return {
    density: charges.map((own) => overlap(state, own)),
    doubleOccupancy: [sum(weighted((up, down) => up * down).map(squared)) / n],
    spinCorrelation: matrixOf(spins),
    chargeCorrelation: matrixOf(charges),
    oneBodyEnergy: [sum(oneBody)],
    momentumDistribution: found.k.map((k) =>
      sum(range(orbitals).flatMap((orbital) => [0, n].map((spin) => squared(wave(k, orbital, spin))))),
    ),
    spinStructureFactor: found.q.map((q) =>
      squared(combine(spins.map((own, i) => [n ** -0.5, dot(q, sites[i]), own]))),
    ),
  };
}

/** ⟨S²⟩ = Sz (Sz + 1) + ⟨S⁻ S⁺⟩. */
function spinSquaredOf(model, sites, states) {
  const terms = grid(2, range(sites)).map(([i, j]) => [
    1,
    0,
    [
      [i + sites, true],
      [i, false],
      [j, true],
      [j + sites, false],
    ],
  ]);
  const [{ real, determinants }, sz] = [matrixOfTerms(terms, sites, model), (model.up - model.down) / 2];
  const parts = states.flatMap((state) =>
    [0, 1].map((part) => determinants.map((bits) => state.get(bits)[part])),
  );
  return (
    sz * (sz + 1) +
    sum(
      parts.map((x) =>
        dot(
          x,
          real.map((row) => dot(row, x)),
        ),
      ),
    ) /
      states.length
  );
}

test("on any unit cell, the observables are those of their definitions, averaged over the level", async () => {
  const seen = new Set();
  await fc.assert(
    fc.property(randomUnitCells(60, 9), async (model) => {
      const { real, imaginary, determinants, sites } = plainHamiltonian(model);
      const { states, gap } = lowestStates(determinants, real, imaginary);
      fc.pre(gap > 1e-4 && states.length < 13);
      const {
        observables: found,
        energy,
        degeneracy,
        leadingDeterminants,
      } = await observe({ ...model, basis: "site" });
      const whole = {
        ...found,
        oneBodyEnergy: found.kineticEnergy + found.potentialEnergy,
        chargeCorrelation: found.chargeCorrelation.map((row, i) =>
          row.map((value, j) => value + found.density[i] * found.density[j]),
        ),
      };
      const plain = states.map((state) => plainObservables(model, state, found));
      for (const [name, values] of Object.entries(plain[0])) {
        const mean = values.map((_, i) => sum(plain.map((own) => own[name][i])) / plain.length);
        expect(largestDifference([whole[name]].flat(2), mean), name).toBeLessThan(1e-6);
      }
      expect(whole.oneBodyEnergy + found.interactionEnergy).toBeCloseTo(energy, 7);
      expect(found.spinSquared).toBeCloseTo(spinSquaredOf(model, sites, states), 6);
      expect(largestDifference(found.sites.flat(), placesOf(model).sites.flat())).toBeLessThan(1e-12);
      seen.add(`${"imaginary" in leadingDeterminants[0]} ${degeneracy > 1}`);
    }),
    { numRuns: 80 },
  );
  expect(seen.size).toBe(4);
});

test.each([
  [{ lattice: [3, 3], up: 2, down: 1, twist: [0.1, 0.3] }, {}],
  [{ lattice: [3, 3], up: 2, down: 2, twist: [0.2, 0.2] }, {}],
  [{ lattice: [3, 3], up: 2, down: 2 }, { momentum: [1, 0] }],
  [{ lattice: [4, 3], up: 2, down: 1, twist: [0.5, 0] }, { momentum: [1, 1] }],
  [{ lattice: [3, 3], up: 2, down: 2, geometry: "triangular" }, {}],
  [{ lattice: [3, 3], up: 2, down: 1, geometry: "triangular", twist: [0.1, 0] }, { momentum: [1, 2] }],
  [
    {
      lattice: [5],
      up: 2,
      down: 2,
      unitCell: {
        vectors: [[2]],
        positions: [[0.3]],
        energies: [1],
        hoppings: [{ from: 0, to: 0, cell: [1], t: [1, 0.2] }],
      },
    },
    {},
  ],
])("the site and momentum bases agree on %j in the sector %j", async (model, sector) => {
  const [{ observables: onSites }, { observables: inMomenta }] = [
    await observe({ ...model, U: 4, basis: "site" }, { tol: 1e-12 }, sector),
    await observe({ ...model, U: 4, basis: "momentum" }, { tol: 1e-12 }, sector),
  ];
  expect(Object.keys(onSites)).toEqual(Object.keys(inMomenta));
  expect("dWaveCorrelation" in onSites).toBe(!model.geometry && !model.unitCell);
  for (const name of Object.keys(onSites).filter((key) => key !== "referenceWeight"))
    expect(largestDifference([onSites[name]].flat(2), [inMomenta[name]].flat(2)), name).toBeLessThan(1e-5);
});

const KANAMORI = {
  lattice: [3],
  up: 2,
  down: 2,
  U: 4,
  unitCell: {
    vectors: [[1]],
    positions: [[0], [0]],
    energies: [0, 0.3],
    hoppings: [1, 0.5].map((t, orbital) => ({ from: orbital, to: orbital, cell: [1], t })),
    interactions: [{ from: 0, to: 1, V: 2.4, J: 0.8 }],
  },
};

test.each([
  [KANAMORI, { maxStored: 60 }],
  [{ ...KANAMORI, twist: [0.1] }, { maxStored: 20 }],
  [KANAMORI, { method: "gcd-grad-ls", maxColumns: 300 }],
  [
    {
      bonds: [
        [0, 1],
        [1, 2],
        [2, 0],
        [2, 3],
      ],
      up: 2,
      down: 1,
      U: 3,
      V: 1,
    },
    {},
  ],
])("the energies add up, also of a state that is not exact: %#", async (model, solver) => {
  const { energy, observables } = await observe(model, solver);
  expect(observables.kineticEnergy + observables.interactionEnergy + observables.potentialEnergy).toBeCloseTo(
    energy,
    8,
  );
});

test("a level of complex states is resolved into its spins", async () => {
  const { observables } = await observe({ lattice: [3], up: 1, down: 1, U: 0, twist: [0.5], basis: "site" });
  expect([observables.averagedStates, observables.spins]).toEqual([4, [0, 1]]);
});

test("only a cluster with two sublattices has a staggered moment", async () => {
  const model = { lattice: [2, 2], up: 2, down: 1, U: 4, tPrime: 0.2 };
  const { spinCorrelation, staggeredSzSz } = (await observe({ ...model, geometry: "honeycomb" })).observables;
  const staggered = spinCorrelation.flatMap((row, i) => row.map((value, j) => (-1) ** (i + j) * value));
  expect(staggeredSzSz).toBeCloseTo(sum(staggered) / 8, 12);
  for (const other of [{ ...model, geometry: "triangular" }, KANAMORI])
    expect((await observe(other)).observables).not.toHaveProperty("staggeredSzSz");
});
