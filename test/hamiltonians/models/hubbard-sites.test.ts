import * as fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { expectConforms, expectProductMatchesColumns } from "../../support/conformance.ts";
import { eigenvalues, largestDifference } from "../../support/dense.ts";
import { realModels, siteHamiltonian } from "../../support/models.ts";
import { fockMatrix } from "../../support/molecules.ts";
import { siteSpectrum } from "../../support/site-basis.ts";

const operatorsOf = (model) => model.sectors({}).map((plan) => model.open(plan, model.reference(plan.total)));

test("with any real boundaries the sectors conform, and have the independent spectrum", async () => {
  await fc.assert(
    fc.property(realModels(150), async (model) => {
      const found = [];
      for (const operator of operatorsOf(siteHamiltonian(model)))
        found.push(...(await expectConforms(operator)));
      expect(
        largestDifference(
          found.sort((a, b) => a - b),
          siteSpectrum(model),
        ),
      ).toBeLessThan(1e-9);
    }),
    { numRuns: 30 },
  );
});

test("the threaded SIMD product equals the columns", async () => {
  for (const down of [4, 5])
    await expectProductMatchesColumns(
      operatorsOf(siteHamiltonian({ lattice: [5, 2], boundary: "open", up: 4, down, U: 3, tPrime: 0.2 }))[0],
      2,
    );
});

test("the two bases agree on a periodic lattice", async () => {
  const model = {
    lattice: [4, 3],
    up: 3,
    down: 3,
    U: 5,
    tPrime: -0.2,
    boundary: ["antiperiodic", "periodic"],
  };
  const [momentum, site] = [await solve({ model }), await solve({ model: { ...model, basis: "site" } })];
  expect(site).toMatchObject({
    energy: expect.closeTo(momentum.energy, 8),
    degeneracy: momentum.degeneracy,
    sector: { momentum: momentum.sector.momentum },
  });
});

test("a graph has its own hoppings, energies and interactions", async () => {
  // biome-ignore format: one list
  const bonds = [[0, 1], [1, 2, 0.4], [2, 0, -0.7], [3, 1]];
  const [siteEnergies, siteU] = [
    [0.5, -1, 0, 0.2, -0.6],
    [4, 0, -2, 7, 1],
  ];
  const hopping = (p, q) =>
    bonds
      .filter(([i, j]) => (i === p && j === q) || (i === q && j === p))
      .reduce((sum, [, , t = 2]) => sum - t, 0);
  const h = (_, p, q) => (p === q ? siteEnergies[p] : hopping(p, q));
  const g = (_a, _b, p, ...rest) => (rest.every((q) => q === p) ? siteU[p] : 0);
  const [exact] = eigenvalues(fockMatrix({ n: 5, up: 3, down: 2, h, g, constant: 0 }).matrix, 1);
  const { energy, observables } = await solve({
    model: { bonds, siteEnergies, siteU, t: 2, up: 3, down: 2 },
    output: { observables: true },
  });
  expect(energy).toBeCloseTo(exact, 8);
  expect(observables.kineticEnergy + observables.potentialEnergy + observables.interactionEnergy).toBeCloseTo(
    exact,
    8,
  );
});

test.each([
  [{ lattice: [4, 2], boundary: "open", twist: [0.5, 0] }, /model\.twist.*open side/],
  [{ lattice: [4], boundary: "open", basis: "momentum" }, /model\.boundary/],
  [{ bonds: [[0, 0]] }, /model\.bonds.*two different sites/],
  [{ bonds: [[0, 4]], sites: 3 }, /model\.bonds.*0 to 2/],
  [{ lattice: [4], siteEnergies: [1, 2] }, /model\.siteEnergies has 2 entries: give 4/],
])("%j is refused by name", async (model, message) => {
  await expect(solve({ model: { ...model, up: 1, down: 1, U: 4 } })).rejects.toThrow(message);
});
