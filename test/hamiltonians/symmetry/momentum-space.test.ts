import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardHamiltonian } from "../../../hamiltonians/hubbard-operator.ts";
import { info, solve } from "../../../src/index.ts";
import { expectConforms, expectProductMatchesColumns } from "../../support/conformance.ts";
import { largestDifference } from "../../support/dense.ts";
import { smallModels } from "../../support/models.ts";
import { siteSpectrum } from "../../support/site-basis.ts";

const open = (model, plan, unpackLength) => model.open(plan, model.reference(plan.total), unpackLength);

async function expectWholeSpectrum(parameters) {
  const model = hubbardHamiltonian(parameters);
  const levels = [];
  for (const plan of model.sectors({})) {
    expect(open(model, plan).dimension).toBe(plan.labels.dimension);
    const spectrum = await expectConforms(open(model, plan));
    for (let copy = 0; copy < plan.multiplicity; copy++) levels.push(...spectrum);
  }
  expect(
    largestDifference(
      levels.sort((a, b) => a - b),
      siteSpectrum(parameters),
    ),
  ).toBeLessThan(1e-9);
}

test("the sectors conform, and with their multiplicities have the spectrum of the site basis", async () => {
  await fc.assert(fc.property(smallModels(260), expectWholeSpectrum), { numRuns: 40 });
});

test.each([
  { lattice: [4, 4], up: 1, down: 1 },
  { lattice: [4, 4], up: 1, down: 1, twist: [0.5, 0.5] },
  {
    lattice: [
      [3, 1],
      [-1, 3],
    ],
    up: 1,
    down: 1,
  },
  { lattice: [3, 3], up: 2, down: 1 },
  { lattice: [3, 3, 3], up: 0, down: 2 },
  {
    lattice: [
      [2, 1, 0],
      [-1, 2, 0],
      [0, 0, 3],
    ],
    up: 1,
    down: 1,
  },
  { lattice: [2, 2, 2], up: 1, down: 1, twist: [0.5, 0.5, 0.5] },
])("so do those of %j", (parameters) => expectWholeSpectrum({ ...parameters, U: 3, tPrime: 0.2 }));

test.each([
  [{ lattice: [4, 4], up: 4, down: 4, U: 4 }, { momentum: [2, 2], irrep: "B2", spinFlip: -1 }, Infinity],
  [{ lattice: [4, 3], up: 4, down: 4, U: -2 }, { momentum: [1, 0], irrep: "App", spinFlip: 1 }, 0],
  [{ lattice: [4, 4], up: 4, down: 3, U: 4 }, { momentum: [0, 0], irrep: "e" }, 9000],
])("the threaded SIMD product of %j in %j equals the columns", async (parameters, choice, unpackLength) => {
  const model = hubbardHamiltonian(parameters);
  await expectProductMatchesColumns(open(model, model.sectors(choice)[0], unpackLength), 2);
});

test.each([
  [[4, 4], [0, 0], "A1 A2 B1 B2 E"],
  [[4, 4], [2, 0], "A1 A2 B1 B2"],
  [[4, 4], [1, 1], "A' A''"],
  [
    [
      [3, 1],
      [-1, 3],
    ],
    [0, 0],
    "A B E",
  ],
  [[8], [0], "A B"],
  [[3, 3, 3], [0, 0, 0], "A1g A1u A2g A2u B1g B1u B2g B2u Eg Eu"],
  [[3, 4, 5], [0, 0, 0], "Ag Au B1g B1u B2g B2u B3g B3u"],
])("the irreps of %j at %j are %s", async (lattice, momentum, names) => {
  const { sectors } = await info({ model: { lattice, up: 2, down: 1, U: 1 }, sector: { momentum } });
  expect(sectors.map(({ irrep }) => irrep).join(" ")).toBe(names);
});

test("B1 is x² - y², and spin flip +1 is even total spin", async () => {
  // Two free electrons at (k, -k): the first shell has a d(x² - y²) singlet and p triplets, the second d(xy).
  const energy = async (irrep, spinFlip) =>
    (
      await solve({
        model: { lattice: [6, 6], up: 1, down: 1, U: 0 },
        sector: { momentum: [0, 0], irrep, spinFlip },
      })
    ).energy;
  expect(await Promise.all([energy("A1", 1), energy("B1", 1), energy("B2", 1), energy("E", -1)])).toEqual(
    [-8, -6, -4, -6].map((value) => expect.closeTo(value, 9)),
  );
});

test.each([
  [{ momentum: [1, 0], irrep: "B1" }, /sector.irrep = "B1".*A', spin flip \+1/],
  [{ irrep: "T2" }, /sector.irrep = "T2".*A1.*B2/],
])("the sector %j is refused with those that exist", async (sector, message) => {
  await expect(solve({ model: { lattice: [4, 4], up: 2, down: 2, U: 4 }, sector })).rejects.toThrow(message);
});

test("spin flip needs as many electrons of each spin", async () => {
  await expect(
    solve({ model: { lattice: [4], up: 2, down: 1, U: 4 }, sector: { spinFlip: 1 } }),
  ).rejects.toThrow("sector.spinFlip = 1");
});
