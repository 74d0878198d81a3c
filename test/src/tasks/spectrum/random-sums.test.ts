import * as fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { hubbardModel } from "../../../../hamiltonians/models/hubbard-sites.ts";
import { withUniformEnergy } from "../../../../hamiltonians/models/model.ts";
import { spectrum } from "../../../../src/index.ts";
import { everyFilling } from "../../../../src/problems/given-model.ts";
import { largestDifference } from "../../../support/dense.ts";
import {
  diagonalised,
  localWave,
  plainCurve,
  plainSystem,
  planeWaves,
} from "../../../support/plain-spectra.ts";
import { randomSums } from "../../../support/random-sums.ts";
import { matrixOver, randomOpenings, readAs } from "../../../support/sums-in-tasks.ts";

afterEach(() => vi.restoreAllMocks());

/** False if the level cannot be told from the next one. */
async function expectSpectra(sum, fillings, isLocal, basis = "site") {
  const { sites } = sum;
  // Every probe leads into the whole Fock space.
  const whole = matrixOver(sum, everyFilling(sites));
  const known = plainSystem(sites, { up: 1, down: 1 }, () => whole, diagonalised(matrixOver(sum, fillings)));
  if (known.gap < 1e-3) return false;
  const model = { ...readAs([sum], fillings), basis };
  for (const operator of ["electron", "spin", "charge"]) {
    const table = {
      operator,
      broadening: 0.3,
      points: 21,
      ...(isLocal ? { localSites: [1] } : { momenta: [[0], [1]] }),
    };
    const result = await spectrum({ model, solver: { threads: 1 }, spectrum: table });
    expect(result.degeneracy).toBe(known.degeneracy);
    expect(result.spectra).toHaveLength(isLocal ? 1 : 2);
    for (const { omega, values, momentum } of result.spectra) {
      const waves = isLocal ? localWave(sites, 1) : planeWaves(model, operator, momentum);
      expect(largestDifference(values, plainCurve(known.poles(operator, waves), omega, 0.3))).toBeLessThan(
        1e-4,
      );
    }
  }
  return true;
}

async function checkSpectra(sites, numRuns) {
  let compared = 0;
  await fc.assert(
    fc.property(randomSums(sites, sites), randomOpenings, fc.boolean(), async (drawn, open, isLocal) => {
      const { sum, fillings } = open(drawn);
      if (await expectSpectra(sum, fillings, isLocal)) compared++;
    }),
    { numRuns, endOnFailure: true },
  );
  expect(compared).toBeGreaterThanOrEqual(numRuns / 3);
}

test("the spectra of any sum, over any fillings, are those of the dense matrices", () => checkSpectra(3, 3));

// The dimer has the hopping 2. The first two are symmetric between particles and holes, and the others have several fillings in their level.
test.each([
  ["half filled", 4, 2, 0],
  ["half filled in a field", 4, 2, 1.5],
  ["between no electron and one", 4, -2, 0],
  ["between three electrons and four, in a field", 4, 6.5, 0.5],
])("a Hubbard dimer with open fillings has the same spectra in both bases: %s", async (_, U, mu, field) => {
  const uniform = { constant: 0, up: -mu - field, down: -mu + field };
  const model = withUniformEnergy(hubbardModel({ lattice: [2], U, t: 1 }), uniform);
  for (const basis of ["site", "momentum"])
    expect(
      await expectSpectra(
        { sites: 2, terms: model.terms, model },
        everyFilling(2),
        basis === "momentum",
        basis,
      ),
    ).toBe(true);
});

test("the same for many sums", { tags: ["slow"], timeout: 900_000 }, async () => {
  await checkSpectra(3, 120);
  await checkSpectra(4, 4);
});
