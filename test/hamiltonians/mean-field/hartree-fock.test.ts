import { expect, test } from "vitest";
import { hartreeFock } from "../../../hamiltonians/mean-field/hartree-fock.ts";
import { termsOnSites } from "../../../hamiltonians/model-in-basis.ts";
import { hubbardModel } from "../../../hamiltonians/models/hubbard-sites.ts";
import { solve } from "../../../src/index.ts";

function energyOf(model) {
  const terms = termsOnSites(hubbardModel({ t: 1, ...model }));
  const found = [...hartreeFock(terms, model)].at(-1);
  expect(found.isSelfConsistent).toBe(true);
  return found.energy;
}

test.each([
  [1, -1.5],
  [4, -0.5],
  [1000, -0.002],
])("the dimer at U = %d has U/2 - 2t, or -2t²/U once its spins order", (U, energy) => {
  expect(energyOf({ lattice: [2], boundary: "open", up: 1, down: 1, U })).toBeCloseTo(energy, 7);
});

test.each([4, -4])(
  "a twisted half-filled ring at U = %d solves the gap equation of its density wave",
  (U) => {
    const [sites, twist] = [10, 0.15];
    const band = Array.from({ length: sites }, (_, k) => 2 * Math.cos((2 * Math.PI * (k + twist)) / sites));
    const sum = (of) => band.reduce((total, energy) => total + of(energy), 0);
    let gap = 1;
    for (let i = 0; i < 200; i++)
      gap *= (Math.abs(U) / 2 / sites) * sum((energy) => 1 / Math.hypot(energy, gap));
    const expected = sites * (U / 4 + gap ** 2 / Math.abs(U)) - sum((energy) => Math.hypot(energy, gap));
    expect(energyOf({ lattice: [sites], twist: [twist], up: 5, down: 5, U })).toBeCloseTo(expected, 7);
  },
);

test("Hund's exchange and pair hopping lower two electrons on two orbitals to U - J", () => {
  const interactions = [{ from: 0, to: 1, cell: [0], V: 3, J: 0.7 }];
  const unitCell = { vectors: [[1]], positions: [[0], [0.5]], interactions };
  expect(energyOf({ lattice: [1], unitCell, up: 1, down: 1, U: 3 })).toBeCloseTo(2.3, 7);
});

test.each([
  ["free electrons in an open shell", { lattice: [3, 2], geometry: "triangular", up: 3, down: 2, U: 0 }],
  ["one hole with V and a twist", { lattice: [5], twist: [0.2], up: 4, down: 0, U: 4, V: 1.5 }],
  [
    "one electron beside a full band",
    { lattice: [4], siteEnergies: [0, 1, 3, 0], up: 1, down: 4, U: 4, V: 1 },
  ],
  ["electrons that cannot hop", { lattice: [4], t: 0, up: 3, down: 2, U: 4 }],
])("it is exact for %s", async (_, model) => {
  const { energy } = await solve({ model: { ...model, basis: "site" }, solver: { threads: 1 } });
  expect(energyOf(model)).toBeCloseTo(energy, 7);
});
