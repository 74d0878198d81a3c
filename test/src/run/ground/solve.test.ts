import * as fc from "fast-check";
import { expect, test, vi } from "vitest";
import { info, solve } from "../../../../src/index.ts";
import { EXACT_MODELS, smallModels } from "../../../support/models.ts";
import { siteSpectrum } from "../../../support/site-basis.ts";

const SIX = { lattice: [4, 4], up: 3, down: 3, U: 4 };

test.each(EXACT_MODELS)(
  "with no sector given, $model has its exact energy and degeneracy",
  async ({ model, energy, degeneracy }) => {
    const result = await solve({ model, solver: { theorems: false } });
    expect(result.energy).toBeCloseTo(energy, 8);
    expect(result).toMatchObject({ degeneracy, converged: true, searched: true });
  },
);

test("the search equals a dense diagonalisation in the site basis", async () => {
  await fc.assert(
    fc.property(smallModels(320), async (model) => {
      const [result, levels] = [await solve({ model, solver: { theorems: false } }), siteSpectrum(model, 60)];
      expect(result.energy).toBeCloseTo(levels[0], 8);
      expect(result.degeneracy).toBe(levels.filter((level) => level < levels[0] + 1e-8).length);
    }),
    { numRuns: 40 },
  );
});

test.each([
  ["no electrons", { up: 0, down: 0 }, 0],
  ["a full band", { up: 16, down: 16 }, 64],
  ["one full spin", { up: 16, down: 1 }, 0],
  ["U = 0", { U: 0 }, -16],
  ["t = 0", { t: 0 }, 0],
  ["t = 0 with attraction", { t: 0, U: -2 }, -6],
  ["nothing at all", { t: 0, U: 0 }, 0],
  ["one site", { lattice: [1], up: 1, down: 1 }, 4],
])("%s is ordinary input", { tags: "slow" }, async (_, changes, energy) => {
  const result = await solve({ model: { ...SIX, ...changes } });
  expect(result.converged).toBe(true);
  expect(result.energy).toBeCloseTo(energy, 8);
});

test("two electrons on 144 sites obey the Bethe–Salpeter equation", async () => {
  const { energy } = await solve({ model: { lattice: [12, 12], up: 1, down: 1, U: -5 } });
  const band = Array.from(
    { length: 144 },
    (_, k) => -2 * Math.cos((Math.PI * k) / 6) - 2 * Math.cos((Math.PI * Math.floor(k / 12)) / 6),
  );
  expect(band.reduce((sum, e) => sum - 5 / 144 / (energy - 2 * e), 0)).toBeCloseTo(1, 8);
});

test.each(["gcd-grad-ls", "GCD-LS-LS"])(
  "%s finds the paper's excited sector, and says that it did not search",
  { tags: "slow" },
  async (method) => {
    const result = await solve({
      model: SIX,
      sector: { momentum: [2, 2] },
      solver: { method, shift: 100, tol: 1e-6 },
    });
    expect(result.energy).toBeCloseTo(-14.8999012112, 7);
    expect(result.projectedEnergy).toBeCloseTo(-14.8999012112, 4);
    expect(result).toMatchObject({
      searched: false,
      converged: true,
      referenceEnergy: -13.75,
      warnings: [expect.stringContaining("excited")],
    });
  },
);

test("a user's reference sets a named method's momentum, but does not narrow the search of auto", async () => {
  const model = { lattice: [6], up: 1, down: 1, U: 4 };
  const reference = { referenceUp: [[1]], referenceDown: [[0]] };
  expect((await solve({ model, solver: { ...reference, method: "gcd-ls-ls" } })).sector.momentum).toEqual([
    1,
  ]);
  expect(await solve({ model, solver: { ...reference, theorems: false } })).toMatchObject({
    sector: { momentum: [0] },
    projectedEnergy: null,
  });
});

test("the digits depend on neither the run nor the number of threads, and `input` gives the run again", async () => {
  const first = await solve({
    model: { lattice: [4, 4], up: 4, down: 3, U: 2 },
    sector: { momentum: [1, 0] },
    solver: { threads: 2 },
  });
  const second = await solve({ ...first.input, solver: { ...first.input.solver, threads: 1 } });
  expect([second.energy, second.residualNorm, second.columnAccesses]).toEqual([
    first.energy,
    first.residualNorm,
    first.columnAccesses,
  ]);
  expect(first.projectedEnergy).toBeCloseTo(first.energy, 3);
});

test("an abort gives the result so far, and the library prints nothing", async () => {
  const writes = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, "write"));
  const controller = new AbortController();
  const fractions = [];
  const onProgress = ({ fraction }) => fractions.push(fraction) === 9 && controller.abort();
  const result = await solve(
    // With a limit on columns, no bound settles the other sectors beforehand.
    { model: { ...SIX, up: 5, down: 5 }, solver: { maxColumns: 1e12 } },
    { onProgress, signal: controller.signal },
  );
  expect(result).toMatchObject({
    stopReason: "interrupted",
    converged: false,
    searched: false,
    errorEstimate: null,
  });
  expect(result.energy).toBeGreaterThan(-19.580937525419);
  expect(result.energy).toBeLessThan(-17.75);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  for (const write of writes) expect(write).not.toHaveBeenCalled();
});

test("info gives the paper's table of properties", async () => {
  expect(await info({ model: SIX, sector: { momentum: [2, 2] } })).toMatchObject({
    dimension: 19600,
    entriesPerColumn: { min: 100, median: 102, max: 112, sampled: false },
  });
  expect(await info({ model: { ...SIX, up: 5, down: 5 } })).toMatchObject({
    dimension: 1192464,
    referenceEnergy: -17.75,
    entriesPerColumn: { min: 196, median: 202, max: 240, sampled: false },
  });
});

test("info describes a space that cannot be stored", async () => {
  expect(await info({ model: { lattice: [8, 8], up: 5, down: 5, U: 4 } })).toMatchObject({
    totalDimension: 7624512 ** 2,
    entriesPerColumn: { sampled: true },
  });
});

test.each([
  [
    {
      lattice: [
        [2, 2],
        [2, -2],
      ],
      up: 4,
      down: 3,
      U: 100,
    },
  ],
  [{ lattice: [3, 3], up: 1, down: 1, U: 50, t: -1 }],
  [{ lattice: [8], up: 2, down: 2, U: 100, tPrime: -0.5, boundary: "antiperiodic" }],
])("the search finds the ferromagnet of %j", async (model) => {
  const polarised = await solve({ model: { ...model, up: model.up + model.down, down: 0 } });
  const result = await solve({ model, solver: { theorems: false } });
  expect(result.energy).toBeCloseTo(polarised.energy, 8);
  expect(result.sectors.some(({ dropped }) => dropped)).toBe(true);
});
