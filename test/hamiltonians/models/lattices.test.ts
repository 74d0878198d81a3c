import * as fc from "fast-check";
import { expect, test } from "vitest";
import { crystalOf } from "../../../hamiltonians/lattices/crystal.ts";
import { clusterDrawing } from "../../../hamiltonians/models/cluster-drawing.ts";
import { hubbardModel } from "../../../hamiltonians/models/hubbard-sites.ts";
import { info, solve } from "../../../src/index.ts";
import { largestDifference } from "../../support/dense.ts";
import {
  matrixOfMonomials,
  plainCouplings,
  plainHamiltonian,
  plainSpectrum,
} from "../../support/plain-lattice.ts";
import { randomUnitCells } from "../../support/unit-cells.ts";

function matrixOfSum(model) {
  const { terms, names } = hubbardModel(model);
  return matrixOfMonomials(terms, names.length, model);
}

function expectSameMatrix(found, plain) {
  for (const part of ["real", "imaginary"])
    expect(largestDifference(found[part].flat(), plain[part].flat())).toBeLessThan(1e-12);
}

test("the sum of any unit cell is the plain matrix, and has imaginary hoppings only if those are complex", async () => {
  await fc.assert(
    fc.property(randomUnitCells(100), (model) => {
      expectSameMatrix(matrixOfSum(model), plainHamiltonian(model));
      expect(
        hubbardModel(model).terms.some(({ imaginary, ladders }) => ladders.length === 2 && imaginary !== 0),
      ).toBe(plainCouplings(model).imaginary.some((row) => row.some((value) => Math.abs(value) > 1e-12)));
    }),
    { numRuns: 150 },
  );
});

test("siteEnergies add to a unit cell's, siteU replaces U, and a graph has V on its bonds", () => {
  const unitCell = {
    vectors: [[1]],
    positions: [[0], [0.5]],
    energies: [0, 2],
    hoppings: [{ from: 0, to: 1, t: 1 }],
  };
  const uneven = { siteEnergies: [0.1, 0.2, 0.3, 0.4], siteU: [1, 2, 3, 4], up: 2, down: 1 };
  const model = { lattice: [2], unitCell, ...uneven };
  expectSameMatrix(matrixOfSum(model), plainHamiltonian(model));
  const bonds = [0, 1, 2, 3].map((i) => [i, (i + 1) % 4]);
  expectSameMatrix(
    matrixOfSum({ bonds, V: 0.7, ...uneven }),
    plainHamiltonian({ lattice: [4], V: 0.7, ...uneven }),
  );
});

test("a periodic lattice of one orbital has the plain levels in the momentum basis", async () => {
  const oneBand = randomUnitCells(100)
    .filter(({ geometry, unitCell }) => geometry === "triangular" || unitCell?.positions.length === 1)
    .map(({ V: _V, VPrime: _VPrime, unitCell, boundary, ...model }) => ({
      ...model,
      ...(unitCell && { unitCell: { ...unitCell, interactions: [] } }),
      boundary: boundary.map((side) => (side === "open" ? "periodic" : side)),
      basis: "momentum",
    }));
  await fc.assert(
    fc.property(oneBand, async (model) => {
      const levels = plainSpectrum(model);
      expect(await solve({ model, solver: { threads: 1, countDegeneracy: true } })).toMatchObject({
        energy: expect.closeTo(levels[0], 7),
        degeneracy: levels.filter((level) => level < levels[0] + 1e-7).length,
        sector: { momentum: expect.any(Array), irrep: null },
      });
    }),
    { numRuns: 20 },
  );
});

test("a complex hopping puts the bottom of the band at its phase", async () => {
  const unitCell = { vectors: [[1]], positions: [[0]], hoppings: [{ from: 0, to: 0, cell: [1], t: [0, 1] }] };
  expect(
    await solve({ model: { lattice: [4], unitCell, basis: "momentum", up: 1, down: 0, U: 0 } }),
  ).toMatchObject({
    energy: expect.closeTo(-2, 10),
    sector: { momentum: [1] },
  });
});

test("V = 0 and the cubic geometry leave a lattice in the momentum basis", async () => {
  const model = { lattice: [4, 2], up: 2, down: 2, U: 4 };
  const { sectors } = await info({ model: { ...model, basis: "momentum" } });
  expect((await info({ model: { ...model, geometry: "cubic", V: 0 } })).sectors).toEqual(sectors);
});

test("sites are named by their cell and orbital, and only the cubic geometry drops a side", () => {
  expect(hubbardModel({ lattice: [2, 1], geometry: "honeycomb", U: 0 }).names.join(" ")).toBe(
    "0,0,0 0,0,1 1,0,0 1,0,1",
  );
  const strip = { lattice: [3, 1], boundary: ["antiperiodic", "open"] };
  expect(crystalOf(strip)).toMatchObject({ axes: [0], isOpen: [false, false], twist: [0.5, 0] });
  expect(crystalOf({ ...strip, geometry: "kagome" })).toMatchObject({ axes: [0, 1], isOpen: [false, true] });
});

test.each([
  ["triangular", 27, 1],
  ["honeycomb", 27, Math.sqrt(1 / 3)],
  ["kagome", 54, 0.5],
])(
  "a drawn %s bond has the nearest distance, and ends on its site unless it wraps",
  (geometry, count, length) => {
    const { positions, bonds } = clusterDrawing({ lattice: [3, 3], geometry, t: 0.5, V: 2 });
    expect(bonds.map(({ kind, amplitude }) => `${kind} ${amplitude}`)).toEqual(
      ["hopping 0.5", "interaction 2"].flatMap((text) => new Array(count).fill(text)),
    );
    for (const { from, to, displacement, wraps } of bonds) {
      expect(Math.hypot(...displacement)).toBeCloseTo(length, 12);
      const end = positions[from].map((value, axis) => value + displacement[axis]);
      expect(largestDifference(end, positions[to]) > 1e-9).toBe(wraps);
    }
  },
);
