import * as fc from "fast-check";
import { expect, test } from "vitest";
import { wordOfHalves } from "../../../../hamiltonians/bases/packed/packing.ts";
import { plainRepresentative, plainRow } from "../../../../hamiltonians/bases/packed/plain-orbits.ts";
import { modelInBasis } from "../../../../hamiltonians/model-in-basis.ts";
import { codeBitsFor } from "../../../../hamiltonians/products/packed/orbit-matrix.ts";
import { columnProduct } from "../../../../solvers/matrices/operator-forms.ts";
import { diagonalise } from "../../../../solvers/matrices/small-matrices.ts";
import { sharedArray, sharedCopy } from "../../../../solvers/runtime/shared.ts";
import { Team, withTeam } from "../../../../solvers/runtime/team.ts";
import { understand } from "../../../../src/config/understand.ts";
import { readLattice } from "../../../../src/problems/read-lattice.ts";
import { denseOf, largestDifference, uniformNumbers } from "../../../support/dense.ts";

const SPINS = { kind: "heisenberg" };
const RASHBA = "0.4*cdag([1],up)*c([0],down) - 0.4*cdag([1],down)*c([0],up)";
// Words of more than 32 bits have ties among their tops, and those of 64 have no bit to spare.
const MODELS = [
  { ...SPINS, lattice: [12], up: 6, down: 6, JPrime: 0.3 },
  { ...SPINS, lattice: [4, 3], up: 6, down: 6 },
  { ...SPINS, lattice: [3, 3], geometry: "triangular", up: 5, down: 4 },
  { ...SPINS, lattice: [9], field: [0.3, 0.2, 0.1] },
  { ...SPINS, lattice: [6, 6], up: 3, down: 33 },
  { ...SPINS, lattice: [16, 4], up: 62, down: 2 },
  { ...SPINS, lattice: [64], up: 2, down: 62 },
  { kind: "t-J", lattice: [8], up: 3, down: 3, J: 0.4 },
  { kind: "t-J", lattice: [4, 2], up: 3, down: 2, boundary: ["antiperiodic", "periodic"] },
  { kind: "t-J", lattice: [3, 2], up: 2, down: 2, twist: [0.13, 0.25] },
  { kind: "t-J", lattice: [18], up: 2, down: 1 },
  { kind: "t-J", lattice: [32], up: 1, down: 1 },
  { lattice: [5], electrons: 4, U: 3, terms: [RASHBA, `hc(${RASHBA})`] },
  {
    lattice: [4],
    U: 2,
    chemicalPotential: 0.3,
    terms: ["0.5*c([0],down)*c([0],up) + hc(0.5*c([0],down)*c([0],up))"],
  },
  { lattice: [12], up: 5, down: 0, U: 0, V: 1, isSpinless: true },
  { lattice: [7, 6], up: 3, down: 0, U: 0, V: 1, twist: [0.2, 0], isSpinless: true },
];

async function sectorOf({ isSpinless, ...config }, pick, unpackLength) {
  const { model, fillings } = readLattice(understand({ model: config }));
  const hamiltonian = (await modelInBasis({ ...model, isSpinless })).at(fillings[0]);
  const plans = hamiltonian.sectors({});
  return {
    hamiltonian,
    sector: hamiltonian.open(plans[pick % plans.length], hamiltonian.reference(0), unpackLength),
  };
}

const randomVector = ({ dimension }, seed) =>
  sharedCopy(Float64Array, Array.from({ length: dimension }, uniformNumbers(seed)));

async function imageBy(product, x, type = Float64Array) {
  const y = sharedArray(type, x.length).fill(Number.NaN);
  await (type === Float64Array ? product.apply(x, y) : product.applyToSingles(sharedCopy(type, x), y));
  return y;
}

test.each(MODELS)("the kernels agree with their plain twin: %j", async (model) => {
  const property = fc.property(fc.nat(999), async (pick) => {
    const { hamiltonian, sector } = await sectorOf(model, pick);
    const [{ orbits, layout, components: m }, x] = [sector.basis, randomVector(sector, pick)];
    const words = Array.from({ length: orbits.count }, (_, i) =>
      wordOfHalves(orbits.tables.words[2 * i + 1], orbits.tables.words[2 * i]),
    );
    const amplitudeIn = (vector, orbit) => {
      const [place, norm] = [layout.placeOf[orbit], layout.norms[layout.stabilisers[orbit]]];
      return place < 0 ? [0, 0] : [norm * vector[m * place], m === 2 ? norm * vector[2 * place + 1] : 0];
    };
    const y = await imageBy(sector.createProduct(new Team(1)), x);
    const moves = [...hamiltonian.moves.diagonal, ...hamiltonian.moves.others];
    for (let orbit = pick % 3; orbit < words.length; orbit += Math.ceil(words.length / 5)) {
      const { representative, operations } = plainRepresentative(orbits.group, words[orbit]);
      expect([representative, operations.length]).toEqual([words[orbit], layout.stabilisers[orbit]]);
      const plain = plainRow(orbits.group, layout.characters, moves, words[orbit], (word) =>
        amplitudeIn(x, words.indexOf(word)),
      );
      expect(largestDifference(plain, amplitudeIn(y, orbit))).toBeLessThan(1e-12);
    }
  });
  await fc.assert(property, { numRuns: 2 });
});

test("the product is that of the columns in either precision, and has the same digits whatever is stored", async () => {
  const kinds = new Set();
  const property = fc.property(fc.constantFrom(...MODELS), fc.nat(999), async (model, pick) => {
    const [team, { sector }] = [new Team(1), await sectorOf(model, pick)];
    const x = randomVector(sector, pick);
    const [expected, product, rough] = [
      await imageBy(columnProduct(sector), x),
      sector.createProduct(team),
      sector.createProduct(team, true),
    ];
    const first = await imageBy(product, x);
    expect(largestDifference(first, expected)).toBeLessThan(1e-12);
    expect(largestDifference(await imageBy(rough, x, Float32Array), expected)).toBeLessThan(1e-4);
    expect(await imageBy(product, x)).toEqual(first);
    const unstored = (await sectorOf(model, pick, 0)).sector.createProduct(team);
    for (const _ of [1, 2]) expect(await imageBy(unstored, x)).toEqual(first);
    kinds.add(`${sector.isComplex} ${sector.basis.orbits.tables.group.turns === null}`);
  });
  await fc.assert(property, { numRuns: 20 });
  expect(kinds.size).toBe(3);
});

test("with too many codes to share a store, and with part of one on two threads, the product stays that of the columns", async () => {
  // Each distance has a value of its own, and those times the 128 operations are more than the codes of an entry.
  const terms = Array.from({ length: 31 }, (_, i) => `SS([0],[${i + 2}]) / ${(i + 2) ** 2}`);
  const { hamiltonian, sector } = await sectorOf({ ...SPINS, lattice: [64], up: 3, down: 61, terms }, 0, 1e4);
  const values = new Set(hamiltonian.moves.others.map(({ coefficient }) => coefficient)).size;
  expect(codeBitsFor(1, values, sector.basis.orbits.order)).toBe(0);
  const x = randomVector(sector, 1);
  const expected = await imageBy(columnProduct(sector), x);
  await withTeam(2, async (team) => {
    const product = sector.createProduct(team);
    for (const _ of [1, 2, 3])
      expect(largestDifference(await imageBy(product, x), expected)).toBeLessThan(1e-11);
  });
  const [{ starts, classCount }] = sector.matrix.stores.values();
  expect([starts.some(Boolean), starts.includes(0), classCount < 128]).toEqual([true, true, true]);
});

test("a real form is symmetric, and has the levels of its complex sector beside some of the diagonal", async () => {
  let withLines = 0;
  const models = fc.constantFrom(MODELS[0], MODELS[1], MODELS[7], MODELS[8], MODELS[14]);
  const property = fc.property(models, fc.nat(999), async (model, pick) => {
    const { sector } = await sectorOf(model, pick);
    const form = sector.createRealForm(new Team(1));
    fc.pre(form !== null && form.dimension < 110);
    const [x, y, rows] = [
      sharedArray(Float32Array, form.dimension),
      sharedArray(Float32Array, form.dimension),
      [],
    ];
    for (const j of x.keys()) {
      x.fill(0)[j] = 1;
      await form.apply(x, y);
      rows.push([...y]);
    }
    expect(
      largestDifference(
        rows.flat(),
        rows.flatMap((_, i) => rows.map((row) => row[i])),
      ),
    ).toBeLessThan(1e-5);
    const [levels, diagonal] = [diagonalise(rows).values, sharedArray(Float64Array, form.dimension)];
    await form.fillDiagonal(diagonal);
    for (const level of diagonalise(denseOf(sector)).values.filter((_, k) => k % 2 === 0)) {
      const place = levels.findIndex((own) => Math.abs(own - level) < 1e-5);
      expect(place).toBeGreaterThanOrEqual(0);
      levels.splice(place, 1);
    }
    expect(levels.every((level) => diagonal.some((entry) => Math.abs(entry - level) < 1e-5))).toBe(true);
    withLines += +(levels.length > 0);
  });
  await fc.assert(property, { numRuns: 12 });
  expect(withLines).toBeGreaterThan(3);
});
