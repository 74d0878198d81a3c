import * as fc from "fast-check";
import { expect, test } from "vitest";
import { spectrum } from "../../../../src/index.ts";
import exact from "../../../fixtures/spectra-exact.json" with { type: "json" };
import { saved } from "../../../support/command.ts";
import { largestDifference } from "../../../support/dense.ts";
import { fcidumpOf, randomMolecule, smallMolecules } from "../../../support/molecules.ts";
import { grid, range } from "../../../support/plain-lattice.ts";
import {
  localWave,
  plainCurve,
  plainLattice,
  plainMolecule,
  planeWaves,
} from "../../../support/plain-spectra.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const operators = fc.constantFrom("electron", "spin", "charge");
const BROADENING = 0.3;

const cases = exact.entries.flatMap(({ config, expect: known }, i) =>
  (config.model.geometry ? ["site"] : ["site", "momentum"]).map((basis) => [i + 1, basis, config, known]),
);

test.each(cases)("reference spectrum %i in the %s basis", async (_, basis, config, known) => {
  const { spectra, converged } = await spectrum({ ...config, model: { ...config.model, basis } });
  expect(converged).toBe(true);
  expect(spectra.map(({ momentum }) => momentum)).toEqual(known.spectra.map(({ momentum }) => momentum));
  for (const [i, { values }] of known.spectra.entries())
    expect(largestDifference(spectra[i].values, values)).toBeLessThan(2e-5);
});

/** Levels that are nearly degenerate leave the ground level to the tolerance. */
async function expectPlain(plain, model, table, wavesOf) {
  fc.pre(plain.gap > 1e-4);
  const result = await spectrum({ model, spectrum: { ...table, points: 101, broadening: BROADENING } });
  expect(result).toMatchObject({ converged: true, degeneracy: plain.degeneracy });
  expect(result.spectra.length).toBeGreaterThan(0);
  for (const { omega, values, ...name } of result.spectra) {
    const poles = plain.poles(table.operator, wavesOf(name));
    expect(largestDifference(values, plainCurve(poles, omega, BROADENING))).toBeLessThan(2e-5);
  }
}

const lattices = (maxDimension, maxSites) =>
  fc.property(randomUnitCells(maxDimension, maxSites), operators, fc.nat(20), (model, operator, draw) => {
    const plain = plainLattice(model);
    if (draw % 4 > 0)
      return expectPlain(plain, model, { operator }, ({ momentum }) => planeWaves(model, operator, momentum));
    const table = { operator, localSites: [draw % plain.sites] };
    return expectPlain(plain, model, table, ({ site }) => localWave(plain.sites, site));
  });

const planeWaveLattices = fc.property(
  fc.constantFrom(
    [4],
    [5],
    [2, 2],
    [3, 1],
    [
      [2, 1],
      [-1, 2],
    ],
  ),
  fc.record({
    up: fc.nat(3),
    down: fc.nat(2),
    U: fc.constantFrom(4, -3, 0),
    tPrime: fc.constantFrom(0, 0.3),
  }),
  fc.constantFrom(0, 0.5, 0.2),
  operators,
  fc.boolean(),
  (lattice, rest, turns, operator, isLocal) => {
    const model = { lattice, ...rest, twist: lattice.map(() => turns), basis: "momentum" };
    const plain = plainLattice(model);
    return expectPlain(
      plain,
      model,
      { operator, ...(isLocal && { localSites: [1] }) },
      ({ momentum, site }) =>
        isLocal ? localWave(plain.sites, site) : planeWaves(model, operator, momentum),
    );
  },
);

const graphs = fc.property(
  fc.subarray(
    grid(2, range(4)).filter(([a, b]) => a < b),
    { minLength: 2 },
  ),
  fc.record({ up: fc.nat(4), down: fc.integer({ min: 1, max: 3 }), U: fc.constantFrom(4, -2) }),
  operators,
  (bonds, rest, operator) => {
    const hoppings = bonds.map(([from, to]) => ({ from, to, t: 1 }));
    const unitCell = { positions: range(4).map(() => [0]), hoppings };
    const plain = plainLattice({ lattice: [1], unitCell, ...rest });
    return expectPlain(plain, { sites: 4, bonds, ...rest }, { operator }, ({ site }) => localWave(4, site));
  },
);

const molecules = fc.property(
  smallMolecules.filter(({ irreps }) => irreps.length < 5),
  operators,
  (drawn, operator) => {
    const molecule = randomMolecule(drawn);
    const model = { fcidump: saved(fcidumpOf(molecule, true)) };
    return expectPlain(plainMolecule(molecule), model, { operator }, ({ site }) =>
      localWave(molecule.n, site - 1),
    );
  },
);

test.each([
  ["unit cells", lattices(25, 6), 5],
  ["lattices in plane waves", planeWaveLattices, 2],
  ["graphs", graphs, 3],
  ["molecules", molecules, 2],
])("random %s have the spectra of plain diagonalisation", (_, property, numRuns) =>
  fc.assert(property, { numRuns }),
);

test.each([
  ["unit cells", lattices(70, 9), 200],
  ["lattices in plane waves", planeWaveLattices, 50],
  ["graphs", graphs, 50],
  ["molecules", molecules, 30],
])("many random %s have them too", { tags: "slow", timeout: 300_000 }, (_, property, numRuns) =>
  fc.assert(property, { numRuns, endOnFailure: true }),
);
