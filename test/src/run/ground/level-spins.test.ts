import * as fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { summaryRows } from "../../../../src/results/summary.ts";
import { mergeSectors } from "../../../../src/sweep/merge.ts";
import { run } from "../../../support/command.ts";

const observe = (model, sector, solver) =>
  solve({ model, sector, solver: { threads: 1, ...solver }, output: { observables: true } });
const SQUARE = { lattice: [4], electrons: 4, U: 0 };
const MIXED = {
  observables: { totalSpin: null, spins: [0, 1], spinSquared: expect.closeTo(0.5, 8) },
  warnings: [expect.stringContaining("spins 0 and 1")],
};

test.each(["momentum", "site"])(
  "a level of mixed spins has no total spin, in the %s basis",
  async (basis) => {
    expect(await observe({ ...SQUARE, basis })).toMatchObject(MIXED);
  },
);

test("tables keep the place of a mixed spin", async () => {
  const { stdout, stderr } = run("solve --lattice 4 --electrons 4 --U 0 --observables --threads 1");
  expect(stdout).toMatch(/total spin +mixed/);
  expect(stderr).toContain("spins 0 and 1");
  const rowAt = async (U) => summaryRows([{ values: { U }, result: await observe({ ...SQUARE, U }) }])[0];
  const [mixed, singlet] = [await rowAt(0), await rowAt(4)];
  expect([mixed.totalSpin, singlet.totalSpin]).toEqual([null, 0]);
  expect(Object.keys(mixed)).toEqual(Object.keys(singlet));
});

test("sectors that were solved apart give the spins of them all", async () => {
  const parts = [];
  for (const spinFlip of [1, -1]) parts.push(await observe({ ...SQUARE, basis: "site" }, { spinFlip }));
  expect(parts.map(({ observables }) => observables.totalSpin)).toEqual([0, 1]);
  expect(mergeSectors(parts)).toMatchObject(MIXED);
});

test("two singlets and a quintet are not taken for a triplet", async () => {
  const { observables } = await observe({ bonds: [], sites: 4, electrons: 4, U: 4 }, { spinFlip: 1 });
  expect(observables).toMatchObject({ spinSquared: expect.closeTo(2, 8), totalSpin: null, spins: [0, 2] });
});

test("a level holds the spin S just if it has more states with Sz = S than with Sz = S + 1", async () => {
  const models = fc.record({
    lattice: fc.constantFrom([4], [6], [2, 2], [3, 2], [5]),
    basis: fc.constantFrom("momentum", "site"),
    up: fc.integer({ min: 1, max: 3 }),
    down: fc.integer({ min: 1, max: 3 }),
  });
  const kinds = fc.constantFrom({ U: 0 }, { U: 4, t: 0 }, { U: 50, t: -1 }, { U: 0, tPrime: 0.5 });
  await fc.assert(
    fc.property(models, kinds, async (shape, kind) => {
      const model = { ...shape, ...kind };
      const { observables, energy, degeneracy } = await observe(model);
      fc.pre(observables.averagedStates === degeneracy);
      const [most, least] = [Math.max(model.up, model.down), Math.min(model.up, model.down)];
      const counts = [];
      for (let k = 0; k <= least && most + k <= model.lattice.reduce((a, b) => a * b); k++) {
        const found = await observe({ ...model, up: most + k, down: least - k });
        counts.push(found.energy < energy + 1e-7 ? found.degeneracy : 0);
      }
      const spins = counts.flatMap((count, k) =>
        count > (counts[k + 1] ?? 0) ? [(most - least) / 2 + k] : [],
      );
      expect(observables).toMatchObject({ spins, totalSpin: spins.length === 1 ? spins[0] : null });
    }),
    { numRuns: 25 },
  );
});

test("a sparse state has a spin that exists", async () => {
  const model = {
    lattice: [
      [2, 2],
      [2, -2],
    ],
    up: 4,
    down: 3,
    U: 100,
    basis: "site",
  };
  expect((await observe(model, {}, { storage: "sparse" })).observables.totalSpin).toBe(3.5);
});
