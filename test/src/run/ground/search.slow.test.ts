import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardOperator } from "../../../../hamiltonians/index.ts";
import { groundState, solve } from "../../../../src/index.ts";
import { smallModels } from "../../../support/models.ts";
import { freshEnergy } from "../../../support/rayleigh.ts";
import { siteSpectrum } from "../../../support/site-basis.ts";

// Phys. Rev. B 45, 10741, for 2 to 16 electrons.
const FOUR_BY_FOUR = [
  -7.83893, -9.68124, -11.53029, -13.33283, -15.13601, -16.32054, -17.5349, -18.55363, -19.58094, -18.64833,
  -17.72958, -16.727, -15.74459, -14.66524, -13.62185,
];

test.each(FOUR_BY_FOUR.map((energy, i) => [i + 2, energy]).filter(([electrons]) => electrons !== 13))(
  "4x4 with %i electrons has the energy %d",
  async (electrons, energy) => {
    const result = await solve({
      model: { lattice: [4, 4], electrons, U: 4 },
      solver: { tol: 1e-6, theorems: false },
    });
    expect(result).toMatchObject({ converged: true, searched: true });
    expect(Math.abs(result.energy - energy)).toBeLessThan(1e-5);
  },
);

// Any vector bounds the ground state from above, so the table's value for 13 electrons is too high.
test("4x4 with 13 electrons lies 6e-4 below the table, also by plain columns", async () => {
  const model = { lattice: [4, 4], up: 7, down: 6, U: 4 };
  const { result, amplitudes } = await groundState({ model, solver: { tol: 1e-6 } });
  const energy = freshEnergy(hubbardOperator(model, result.sector.momentum), amplitudes());
  expect(result).toMatchObject({ converged: true, searched: true, energy: expect.closeTo(energy, 8) });
  expect(energy - FOUR_BY_FOUR[11]).toBeCloseTo(-5.7e-4, 4);
});

test("18 sites at half filling agree with HANDE's FCIQMC tutorial", async () => {
  const model = {
    lattice: [
      [3, 3],
      [3, -3],
    ],
    up: 9,
    down: 9,
    U: 1.3,
  };
  const { energy } = await solve({ model, sector: { momentum: [0, 0] }, solver: { tol: 1e-6 } });
  expect(Math.abs(energy + 26.479694)).toBeLessThan(2e-5);
});

test("the search equals a dense diagonalisation on larger random clusters", async () => {
  await fc.assert(
    fc.property(smallModels(800), async (model) => {
      expect((await solve({ model, solver: { theorems: false } })).energy).toBeCloseTo(
        siteSpectrum(model, 1)[0],
        7,
      );
    }),
    { numRuns: 40 },
  );
});
