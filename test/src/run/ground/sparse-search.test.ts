import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardOperator } from "../../../../hamiltonians/index.ts";
import { groundState, info, solve } from "../../../../src/index.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { largestDifference } from "../../../support/dense.ts";
import { realModels, smallModels } from "../../../support/models.ts";
import { freshEnergy } from "../../../support/rayleigh.ts";
import { siteSpectrum } from "../../../support/site-basis.ts";

const TEN = {
  model: { lattice: [4, 4], up: 5, down: 5, U: 4 },
  sector: { momentum: [0, 0], irrep: "A1", spinFlip: 1 },
};
const EXACT = -19.580937525419;

test("with room for everything, sparse storage finds the exact levels", { tags: "slow" }, async () => {
  await fc.assert(
    fc.property(fc.oneof(smallModels(300), realModels(300)), fc.constantFrom(1, 4), async (model, states) => {
      const {
        energy,
        energies = [energy],
        converged,
      } = await solve({ model, solver: { storage: "sparse", states, theorems: false } });
      expect(largestDifference(energies, siteSpectrum(model, states))).toBeLessThan(2e-8);
      expect(converged).toBe(true);
    }),
    { numRuns: 40 },
  );
});

test("a compressed run reports its exact Rayleigh quotient, an honest error, and no convergence", {
  tags: "slow",
}, async () => {
  const { result, amplitudes } = await groundState({ ...TEN, solver: { maxStored: 18000 } });
  expect(result).toMatchObject({
    storage: "sparse",
    converged: false,
    stopReason: "memory",
    residualNorm: null,
  });
  expect(result.stored).toBeLessThan(result.sector.dimension / 4);
  expect(result.energy).toBeCloseTo(freshEnergy(hubbardOperator(TEN.model, [0, 0]), amplitudes()), 10);
  const [error, left] = [result.energy - EXACT, Math.abs(result.extrapolatedEnergy - EXACT)];
  expect(error).toBeLessThan(result.errorEstimate);
  expect(left).toBeLessThan(Math.min(error / 5, 3 * result.extrapolationError));
  expect(result.pt2Energy).toBeLessThan(result.energy);
});

test("a lower threshold stores more, and gives a lower energy", { tags: "slow" }, async () => {
  const [coarse, fine] = [
    await solve({ ...TEN, solver: { threshold: 1e-4 } }),
    await solve({ ...TEN, solver: { threshold: 1e-6 } }),
  ];
  expect(fine.stored).toBeGreaterThan(2 * coarse.stored);
  expect(fine.energy).toBeLessThan(coarse.energy);
});

test.each(["gcd-grad-ls", "gcd-ls-ls", "scd-grad-ls"])(
  "%s runs on sparse storage",
  { tags: "slow" },
  async (method) => {
    const model = { lattice: [10], up: 3, down: 3, U: 3 };
    const result = await solve({ model, solver: { method, storage: "sparse" } });
    expect(result).toMatchObject({
      storage: "sparse",
      searched: false,
      energy: expect.closeTo((await solve({ model })).energy, 7),
    });
  },
);

test("a space beyond the memory goes to sparse storage by itself", { tags: "slow" }, async () => {
  const config = {
    model: { lattice: [12, 12], up: 5, down: 5, U: 4 },
    sector: { momentum: [0, 0], irrep: "A1", spinFlip: 1 },
    solver: { memory: "300MB", maxColumns: 2e4 },
  };
  expect(await info(config)).toMatchObject({ storage: "sparse", obstacle: null });
  const { energy, referenceEnergy, storage } = await solve(config);
  expect([storage, energy < referenceEnergy]).toEqual(["sparse", true]);
});

test("the search says when it cannot tell sectors apart", { tags: "slow" }, async () => {
  const result = await solve({
    model: { ...TEN.model, up: 6, down: 6 },
    sector: { momentum: [0, 0] },
    solver: { maxStored: 200 },
  });
  expect(result).toMatchObject({ searched: false, warnings: [expect.stringContaining("cannot tell")] });
});

test("the leading determinants are the largest of all amplitudes", async () => {
  const { result, orbitals, amplitudes } = await groundState({
    model: { lattice: [9, 8], up: 1, down: 1, U: -9 },
  });
  const all = [...amplitudes()].sort((a, b) => Math.abs(b.amplitude) - Math.abs(a.amplitude));
  const bitsOf = ([momentum]) => 1n << BigInt(orbitals.findIndex((own) => own.join() === momentum.join()));
  expect(all.reduce((sum, { amplitude }) => sum + amplitude ** 2, 0)).toBeCloseTo(1, 12);
  expect(all.some(({ up }) => up >= 2n ** 64n)).toBe(true);
  expect(result.leadingDeterminants.map(({ weight }) => weight)).toEqual(
    all.slice(0, 10).map(({ amplitude }) => expect.closeTo(amplitude ** 2, 14)),
  );
  for (const { up, down, amplitude } of result.leadingDeterminants)
    expect(all).toContainEqual({ up: bitsOf(up), down: bitsOf(down), amplitude });
});

test("as maxTime draws near, a distant sector gets its cheap rounds, so that the error is the leader's own", async () => {
  const config = { model: { ...TEN.model, U: 3 }, sector: { momentum: [0, 0], irrep: "A1" } };
  // The columns end both runs, so the clock only says how late it is.
  const solver = { threshold: 1e-14, maxColumns: 2e5, maxTime: 1e4, threads: 1 };
  const after = async (seconds) =>
    (await execute({ ...config, solver }, { startedAt: performance.now() - 1000 * seconds })).result;
  const [early, late, exact] = [await after(0), await after(5e3), await solve(config)];
  expect([early.searched, late.searched]).toEqual([false, true]);
  expect(late.extrapolationError).toBeLessThan(1e-3);
  expect(Math.abs(late.extrapolatedEnergy - exact.energy)).toBeLessThan(3 * late.extrapolationError);
});
