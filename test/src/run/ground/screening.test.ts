import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { withUniformEnergy } from "../../../../hamiltonians/models/model.ts";
import { understand } from "../../../../src/config/understand.ts";
import { info } from "../../../../src/index.ts";
import { everyFilling } from "../../../../src/problems/given-model.ts";
import { readModel } from "../../../../src/problems/load-problem.ts";
import { resumeWith } from "../../../../src/tasks/resume.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { scratchFolder } from "../../../support/command.ts";
import { largestDifference } from "../../../support/dense.ts";
import { onFourVectors } from "../../../support/four-vectors.ts";
import { plainSpectrum } from "../../../support/plain-lattice.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const run = (model, solver, screenFrom = 0) =>
  execute({ model, solver: { countDegeneracy: true, ...solver } }, { crossovers: { screenFrom } });

test("a screened search finds the plain levels of random unit cells", async () => {
  let screened = 0;
  const property = fc.property(
    randomUnitCells(200, 8),
    fc.integer({ min: 1, max: 2 }),
    async (model, states) => {
      const levels = plainSpectrum(model, states);
      fc.pre(levels.length === states);
      const { result, methodsUsed } = await run(model, { states, threads: 1 });
      expect(largestDifference(result.energies ?? [result.energy], levels)).toBeLessThan(1e-7);
      if ([...methodsUsed].includes("lanczos-screening")) screened++;
    },
  );
  await fc.assert(property, { numRuns: 20 });
  expect(screened).toBeGreaterThan(2);
});

test.each([
  ["lanczos-screening", { lattice: [4, 3], up: 5, down: 4, U: 8 }],
  ["lowdin-bound", { lattice: [4, 3], up: 3, down: 3, U: 2 }],
  ["lanczos-screening", { lattice: [5, 2], up: 4, down: 4, U: 20, basis: "site" }],
])(
  "%s on threads gives the level of the plain search, and the same digits each time",
  async (method, model) => {
    const plain = await run(model, { threads: 1 }, Number.POSITIVE_INFINITY);
    const [first, second] = [await run(model, { threads: 3 }), await run(model, { threads: 3 })];
    expect(first.methodsUsed).toContain(method);
    expect(plain.methodsUsed).not.toContain(method);
    expect(first.result.energy).toBeCloseTo(plain.result.energy, 8);
    expect(first.result.degeneracy).toBe(plain.result.degeneracy);
    const digits = ({ result }) => [result.energy, result.residualNorm, result.columnAccesses, result.sector];
    expect(digits(second)).toEqual(digits(first));
  },
);

test.each([
  ["a bipartite ladder", { lattice: [4, 2], boundary: "open", up: 3, down: 3, U: 8 }],
  ["an odd number on a ring", { lattice: [8], up: 4, down: 3, U: 6 }],
  ["a quarter twist", { lattice: [8], up: 3, down: 3, U: 4, twist: [0.25], basis: "site" }],
  ["exchange", { lattice: [7], up: 3, down: 3, U: 4, terms: ["0.7*(SS(0,1) + SS(3,4))"] }],
  ["an attraction", { lattice: [3, 3], up: 3, down: 2, U: -5, basis: "site" }],
  ["a strong attraction in momenta", { lattice: [3, 3], up: 4, down: 3, U: -30 }],
  ["free electrons", { lattice: [8], up: 4, down: 2, U: 0, basis: "site" }],
  ["flat bands", { geometry: "kagome", lattice: [3, 1], up: 2, down: 2, U: 3, t: -1 }],
])("each sector that is dropped has its level within its error: %s", async (_, model) => {
  const { result, methodsUsed } = await run(model, { threads: 1 });
  const { result: all } = await run(model, { threads: 1 }, Number.POSITIVE_INFINITY);
  expect(methodsUsed).toContain("lanczos-screening");
  expect([result.degeneracy, result.energy]).toEqual([all.degeneracy, expect.closeTo(all.energy, 8)]);
  const dropped = [...result.sectors.entries()].filter(([, own]) => own.dropped);
  expect(dropped.length).toBeGreaterThan(0);
  for (const [index, { energy, errorEstimate }] of dropped) {
    // The plain search has narrowed each sector far enough to tell.
    const plain = all.sectors[index];
    expect(energy).toBeGreaterThan(plain.energy - 0.1 * plain.errorEstimate - 1e-9);
    expect(energy - errorEstimate).toBeLessThan(plain.energy);
  }
});

const RING = { lattice: [10], up: 4, down: 4, U: 6 };

test.each(["momentum", "site"])(
  "in the least memory, a run in the %s basis screens on the search's own vectors",
  async (basis) => {
    const model = { ...RING, basis };
    const solver = { threads: 1, storage: "dense", countDegeneracy: true };
    const { needed } = (await info({ model, solver })).memory;
    const [tight, plain] = [
      await run(model, { ...solver, memory: needed }),
      await run(model, solver, Infinity),
    ];
    expect(tight.methodsUsed).toContain("lanczos-screening");
    expect([tight.result.degeneracy, tight.result.energy]).toEqual([
      plain.result.degeneracy,
      expect.closeTo(plain.result.energy, 8),
    ]);
    for (const [index, { energy, errorEstimate }] of plain.result.sectors.entries())
      expect(tight.result.sectors[index].energy).toBeGreaterThan(energy - 0.1 * errorEstimate - 1e-9);
  },
);

test("a run on four vectors of doubles lends them to screening", async () => {
  const config = { model: { ...RING, basis: "site" }, solver: { threads: 1, storage: "dense", tol: 1e-6 } };
  const crossovers = { screenFrom: 0, residualStopUpTo: 0 };
  const { result, methodsUsed } = await execute(await onFourVectors(config, "double"), { crossovers });
  expect([...methodsUsed]).toEqual(expect.arrayContaining(["four-doubles", "lanczos-screening"]));
  expect(result.energy).toBeCloseTo((await execute(config, {})).result.energy, 5);
});

test("a run that is interrupted while it screens has a state, and keeps its verdicts when it goes on", async () => {
  const [controller, checkpoint] = [new AbortController(), join(scratchFolder(), "run.ckpt")];
  const config = { model: { ...RING, basis: "site" }, solver: { threads: 1 } };
  const crossovers = { screenFrom: 0 };
  const onProgress = ({ isScreening, sectors }) => isScreening && sectors.dropped > 3 && controller.abort();
  const { result: cut } = await execute(
    { ...config, output: { checkpoint } },
    { crossovers, onProgress, signal: controller.signal },
  );
  expect(cut).toMatchObject({ stopReason: "interrupted", searched: false, errorEstimate: null });
  const [resumed, { result: whole }] = [
    await resumeWith(checkpoint, {}, { crossovers }),
    await execute(config, { crossovers }),
  ];
  expect(cut.energy).toBeGreaterThan(whole.energy - 1e-12);
  expect(resumed).toMatchObject({
    converged: true,
    energy: expect.closeTo(whole.energy, 8),
    degeneracy: whole.degeneracy,
  });
  expect(resumed.columnAccesses).toBeLessThan(1.1 * whole.columnAccesses);
  const dropped = [...cut.sectors.entries()].filter(([, own]) => own.dropped);
  expect(dropped.length).toBeGreaterThan(3);
  for (const [index, own] of dropped) expect(resumed.sectors[index]).toEqual(own);
});

const inField = { constant: 0, up: -0.3, down: 0.3 };

test.for([
  ["several fillings in a field", [4, 3], "site", 8, inField, everyFilling(12, 7), {}],
  ["every filling", [8], "momentum", 8, { constant: 0, up: -2, down: -2 }, everyFilling(8), {}],
  ["several fillings at strong coupling", [4, 3], "site", 20, inField, everyFilling(12, 7), {}],
  ["a total spin in a field", [4, 3], "site", 8, inField, [{ up: 4, down: 4 }], { totalSpin: 1 }],
])(
  "screening gives the plain search's level, and the same verdicts on any threads: %s",
  { tags: "slow" },
  async ([, lattice, basis, U, energy, fillings, sector]) => {
    // Few symmetries leave sectors that are long enough for several threads.
    const boundary = basis === "site" ? "open" : "periodic";
    const read = await readModel(understand({ model: { lattice, up: 3, down: 3, U, basis, boundary } }));
    const given = { ...read, model: withUniformEnergy(read.model, energy), fillings, foldsSpins: true };
    const search = (threads, screenFrom) =>
      execute({ sector, solver: { threads, countDegeneracy: true } }, { given, crossovers: { screenFrom } });
    const { result: plain } = await search(1, Infinity);
    const screened = [await search(1, 0), await search(3, 0)];
    for (const { result, methodsUsed } of screened) {
      expect(methodsUsed).toContain("lanczos-screening");
      expect(result.energy).toBeCloseTo(plain.energy, 7);
      expect(result.degeneracy).toBe(plain.degeneracy);
    }
    const [few, many] = screened.map(({ result }) => result.sectors.map((own) => own.energy));
    expect(largestDifference(few, many)).toBeLessThan(1e-3);
  },
);

test("the lower bound keeps a triplet of two holes, on which the interaction is zero up to rounding", async () => {
  const model = { lattice: [10], up: 9, down: 9, U: 5.74, tPrime: -0.5817, twist: [0.5], basis: "momentum" };
  const { result, methodsUsed } = await run(model, { threads: 1 });
  expect(methodsUsed).toContain("lowdin-bound");
  expect(result.energy).toBeCloseTo(plainSpectrum(model, 1)[0], 8);
});

test("in an open shell the lower bound goes on against a sector that turns out lower than the first", async () => {
  const model = { lattice: [3, 3], up: 3, down: 3, U: 3, basis: "momentum" };
  const plain = await run(model, { threads: 1 }, Number.POSITIVE_INFINITY);
  const { result } = await run(model, { threads: 1 });
  expect([result.degeneracy, result.energy]).toEqual([
    plain.result.degeneracy,
    expect.closeTo(plain.result.energy, 8),
  ]);
  const floors = result.sectors
    .filter(({ dropped }) => dropped)
    .map(({ energy, errorEstimate }) => energy - errorEstimate);
  expect(Math.min(...floors)).toBeGreaterThan(result.energy);
  // The margin of a proof is a thousandth of the mean interaction, which is 3.
  expect(floors.filter((floor) => floor < result.energy + 0.01).length).toBeGreaterThan(
    result.sectors.length / 2,
  );
});
