import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { saved, scratchFolder } from "../../../support/command.ts";
import { largestDifference } from "../../../support/dense.ts";
import { annihilate, combine, lowestStates, overlap } from "../../../support/fock.ts";
import { EXACT_MODELS, realModels, smallModels } from "../../../support/models.ts";
import { fcidumpOf, fockMatrix, randomMolecule, smallMolecules } from "../../../support/molecules.ts";
import { siteHamiltonian, siteLattice } from "../../../support/site-basis.ts";

const observe = (model, solver, sector) => solve({ model, sector, solver, output: { observables: true } });
const sum = (values) => values.reduce((total, value) => total + value, 0);

test.each(EXACT_MODELS)(
  "$model has its exact levels and observables",
  async ({ model, lowestFour, doubleOccupancy, staggeredSzSz }) => {
    const { observables, energy } = await observe(model);
    expect(observables).toMatchObject({
      doubleOccupancy: expect.closeTo(doubleOccupancy, 4),
      staggeredSzSz: expect.closeTo(staggeredSzSz, 4),
    });
    expect(sum(observables.momentumDistribution)).toBeCloseTo(model.up + model.down, 9);
    expect(observables.kineticEnergy + observables.interactionEnergy).toBeCloseTo(energy, 9);
    expect(
      largestDifference((await solve({ model, solver: { states: 4 } })).energies, lowestFour),
    ).toBeLessThan(1e-7);
  },
);

/** From the definitions, for the sites and wavevectors in the order of `found`. */
function plainObservables(model, state, found) {
  const { sites, bonds } = siteLattice({ ...model, t: 1, tPrime: 0 });
  const [n, order] = [
    sites.length,
    found.sites.map((position) => sites.findIndex((site) => site.join() === position.join())),
  ];
  const matrixOf = (states) => order.flatMap((i) => order.map((j) => overlap(states[i], states[j])));
  const weighted = (weight) =>
    sites.map((_, i) =>
      combine(
        [...state].map((entry) => [
          weight((entry[0] >> i) & 1, (entry[0] >> (n + i)) & 1),
          0,
          new Map([entry]),
        ]),
      ),
    );
  const pairAt = (i) =>
    bonds
      .filter(({ from }) => from === i)
      .flatMap(({ to, step, turns }) => {
        const size = step[sites[0].findIndex((_, axis) => bonds.some((bond) => bond.step[axis] !== 0))]
          ? Math.SQRT1_2
          : -Math.SQRT1_2;
        return [
          [size, -2 * Math.PI * turns, annihilate(annihilate(state, n + to), i)],
          [-size, -2 * Math.PI * turns, annihilate(annihilate(state, to), n + i)],
        ];
      });
  const wave = (k, spin) =>
    combine(
      sites.map((r, i) => [
        n ** -0.5,
        sum(r.map((value, axis) => value * k[axis])),
        annihilate(state, spin * n + i),
      ]),
    );
  return {
    spinCorrelation: matrixOf(weighted((up, down) => (up - down) / 2)),
    chargeCorrelation: matrixOf(weighted((up, down) => up + down)),
    momentumDistribution: found.k.map((k) =>
      sum([0, 1].map((spin) => overlap(wave(k, spin), wave(k, spin)))),
    ),
    ...(found.dWaveCorrelation && { dWaveCorrelation: matrixOf(sites.map((_, i) => combine(pairAt(i)))) }),
  };
}

test("in both bases, the correlations are those of their definitions", async () => {
  await fc.assert(
    fc.property(fc.oneof(smallModels(130), realModels(130)), async (model) => {
      const { real, imaginary, sites, ups, downs } = siteHamiltonian(model);
      const { states, gap } = lowestStates(
        ups.flatMap((up) => downs.map((down) => up | (down << sites.length))),
        real,
        imaginary,
      );
      fc.pre(gap > 1e-4 && states.length < 13);
      const { observables: found } = await observe(model);
      const plain = states.map((state) => plainObservables(model, state, found));
      const whole = {
        ...found,
        chargeCorrelation: found.chargeCorrelation.map((row, i) =>
          row.map((value, j) => value + found.density[i] * found.density[j]),
        ),
      };
      for (const [name, values] of Object.entries(plain[0]))
        expect(
          largestDifference(
            whole[name].flat(),
            values.map((_, i) => sum(plain.map((own) => own[name][i])) / plain.length),
          ),
          name,
        ).toBeLessThan(1e-5);
    }),
    { numRuns: 60 },
  );
});

test("the structure factors of the half-filled square peak at (π, π), and the two bases and storages agree", async () => {
  const model = {
    lattice: [
      [2, 2],
      [2, -2],
    ],
    up: 4,
    down: 4,
    U: 4,
  };
  const { observables: first } = await observe(model);
  const corner = first.q.findIndex((q) => q.every((value) => value > 3));
  expect([
    first.spinStructureFactor[corner],
    Math.max(...first.spinStructureFactor),
    first.totalSpin,
  ]).toEqual([first.staggeredSzSz, first.staggeredSzSz, 0].map((value) => expect.closeTo(value, 8)));
  for (const [basis, storage] of [
    ["site", "dense"],
    ["site", "sparse"],
    ["momentum", "sparse"],
  ]) {
    const { observables } = await observe({ ...model, basis }, { storage });
    for (const name of [
      "momentumDistribution",
      "spinStructureFactor",
      "chargeStructureFactor",
      "dWaveStructureFactor",
    ])
      expect(largestDifference(observables[name], first[name])).toBeLessThan(1e-4);
  }
});

test("dE/dU is the total double occupancy, on two threads", { tags: "slow" }, async () => {
  const [model, sector] = [
    { lattice: [4, 4], up: 5, down: 4, twist: [0.1, 0] },
    { momentum: [1, 0], irrep: "A'" },
  ];
  const [below, at, above] = [
    await solve({ model: { ...model, U: 2.99 }, sector }),
    await observe({ ...model, U: 3 }, { threads: 2 }, sector),
    await solve({ model: { ...model, U: 3.01 }, sector }),
  ];
  expect((above.energy - below.energy) / 0.02).toBeCloseTo(16 * at.observables.doubleOccupancy, 4);
});

test("a compressed state gives back its own energy and reference weight", { tags: "slow" }, async () => {
  const { energy, observables, leadingDeterminants, warnings } = await observe(
    { lattice: [9, 8], up: 5, down: 1, U: 2, twist: [0.01, 0.02] },
    { maxStored: 3000 },
    { momentum: [0, 0] },
  );
  expect(observables.kineticEnergy + observables.interactionEnergy).toBeCloseTo(energy, 9);
  expect(observables.referenceWeight).toBeCloseTo(leadingDeterminants[0].weight, 12);
  expect(warnings).toEqual([expect.stringContaining("state found")]);
});

test("a ferromagnet has its total spin", async () => {
  expect(
    (
      await observe({
        lattice: [
          [2, 2],
          [2, -2],
        ],
        up: 4,
        down: 3,
        U: 100,
      })
    ).observables.totalSpin,
  ).toBeCloseTo(3.5, 6);
});

function readNpy(path) {
  const bytes = readFileSync(path);
  const start = 10 + bytes.readUInt16LE(8);
  expect([bytes.toString("latin1", 0, 8), start % 64, bytes[start - 1]]).toEqual([
    "\x93NUMPY\x01\x00",
    0,
    10,
  ]);
  return {
    shape: JSON.parse(`[${/'shape': \((.*)\)/.exec(bytes.toString("latin1", 10, start))[1]}]`),
    values: new Float64Array(new Uint8Array(bytes.subarray(start)).buffer),
  };
}

test("a molecule's density matrices give back its energy, and are those of their definition", async () => {
  await fc.assert(
    fc.property(smallMolecules, fc.constantFrom("dense", "sparse"), async (shape, storage) => {
      const [molecule, prefix] = [randomMolecule(shape), join(scratchFolder(), "a b")];
      const { n, h, g, constant, unrestricted } = molecule;
      const { energy, observables } = await solve({
        model: { fcidump: saved(fcidumpOf(molecule)) },
        solver: { storage, tol: 1e-11 },
        output: { densityMatrices: prefix },
      });
      const [one, two] = [readNpy(`${prefix}.rdm1.npy`), readNpy(`${prefix}.rdm2.npy`)];
      expect(two.shape).toEqual([...(unrestricted ? [3] : []), n, n, n, n]);
      const digits = (place, count) =>
        Array.from({ length: count + 1 }, (_, i) => Math.floor(place / n ** (count - i)) % (i === 0 ? 3 : n));
      const spinsOf = (block) =>
        unrestricted ? [[block >> 1, (block + 1) >> 1]] : [0, 1, 2, 3].map((both) => [both >> 1, both & 1]);
      const twoBody = two.values.map((value, place) => {
        const [block, ...orbitals] = digits(place, 4);
        return (unrestricted && block === 1 ? 1 : 0.5) * value * g(...spinsOf(block)[0], ...orbitals);
      });
      expect(
        constant + sum(one.values.map((value, place) => value * h(...digits(place, 2)))) + sum(twoBody),
      ).toBeCloseTo(energy, 9);
      expect(sum(observables.naturalOccupations)).toBeCloseTo(shape.up + shape.down, 9);
      const { determinants, matrix } = fockMatrix(molecule);
      const [state] = lowestStates(determinants, matrix).states;
      const plain = two.values.map((_, place) => {
        const [block, p, q, r, s] = digits(place, 4);
        const without = (a, b) => annihilate(annihilate(state, a), b);
        return sum(
          spinsOf(block).map(([a, b]) =>
            overlap(without(a * n + p, b * n + r), without(a * n + q, b * n + s)),
          ),
        );
      });
      expect(largestDifference(two.values, plain)).toBeLessThan(1e-4);
    }),
    { numRuns: 25 },
  );
});
