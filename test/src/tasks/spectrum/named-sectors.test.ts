import { expect, test } from "vitest";
import { info, spectrum } from "../../../../src/index.ts";
import { largestDifference } from "../../../support/dense.ts";

const local = (operator, localSites) => ({
  operator,
  localSites,
  omega: [-1, 7],
  points: 9,
  broadening: 0.3,
});
const total = (values) => values.reduce((sum, value) => sum + value, 0);

test("a local charge spectrum in a named momentum takes off the site's own density", async () => {
  const { spectra } = await spectrum({
    model: { geometry: "honeycomb", lattice: [3, 1], up: 1, down: 0, U: 4 },
    sector: { momentum: [1, 0] },
    spectrum: local("charge", [0, 1]),
  });
  // From dense diagonalisation. The electron is on each of the six sites alike, so the weight is 1/6 - 1/36.
  const exact = [
    0.019173623, 0.03159239, 0.003990601, 0.003621173, 0.018666914, 0.01856325, 0.01873389, 0.002499669,
    0.001020918,
  ];
  for (const { values, weights } of spectra) {
    expect(largestDifference(values, exact)).toBeLessThan(1e-6);
    expect(total(weights)).toBeCloseTo(5 / 36, 8);
  }
});

/** The weights of a site's two spectra are n - 2d over 4, and n + 2d - n², so its density n is all that they share. */
async function expectOneDensity(model, sector) {
  const sites = [...Array(model.sites).keys()];
  const { sites: _, ...own } = model;
  const [charge, spin] = await Promise.all(
    ["charge", "spin"].map((operator) => spectrum({ model: own, sector, spectrum: local(operator, sites) })),
  );
  const densities = sites.map((p) => {
    const sum = total(charge.spectra[p].weights) + 4 * total(spin.spectra[p].weights);
    return 1 - Math.sqrt(1 - sum);
  });
  expect(total(densities)).toBeCloseTo(model.up + model.down, 5);
}

const everySector = async (model) => {
  const { sites: _, ...own } = model;
  const { sectors } = await info({ model: own });
  const named = sectors.flatMap(({ momentum, irrep }) => [{ momentum }, { irrep }, { momentum, irrep }]);
  const distinct = new Map(named.map((sector) => [JSON.stringify(sector), sector]));
  for (const sector of distinct.values())
    if (!Object.values(sector).includes(null)) await expectOneDensity(model, sector);
};

test("spin and charge see one density in every named sector", () =>
  everySector({ geometry: "honeycomb", lattice: [3, 1], sites: 6, up: 1, down: 1, U: 4 }));

test.each([
  { geometry: "kagome", lattice: [3, 1], sites: 9, up: 2, down: 1, U: 4 },
  { geometry: "honeycomb", lattice: [3, 2], sites: 12, up: 1, down: 1, U: -3 },
  { lattice: [3, 3], sites: 9, up: 2, down: 1, U: 4, basis: "site" },
  { lattice: [3, 3], sites: 9, up: 2, down: 1, U: 4, basis: "momentum" },
  { lattice: [5], twist: [0.2], sites: 5, up: 2, down: 1, U: 4, basis: "momentum" },
])("they do on %j too", { tags: "slow", timeout: 120_000 }, everySector);
