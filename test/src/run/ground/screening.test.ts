import * as fc from "fast-check";
import { expect, test } from "vitest";
import { withUniformEnergy } from "../../../../hamiltonians/models/model.ts";
import { understand } from "../../../../src/config/understand.ts";
import { everyFilling } from "../../../../src/problems/given-model.ts";
import { readModel } from "../../../../src/problems/load-problem.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { largestDifference } from "../../../support/dense.ts";
import { plainSpectrum } from "../../../support/plain-lattice.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const run = (model, solver, screenFrom = 0) =>
  execute({ model, solver: { countDegeneracy: true, ...solver } }, { crossovers: { screenFrom } });

test("a screened search finds the plain levels of random unit cells", { tags: "slow" }, async () => {
  let screened = 0;
  const property = fc.property(
    randomUnitCells(500, 8),
    fc.integer({ min: 1, max: 2 }),
    async (model, states) => {
      const levels = plainSpectrum(model, states);
      fc.pre(levels.length === states);
      const { result, methodsUsed } = await run(model, { states, threads: 1 });
      expect(largestDifference(result.energies ?? [result.energy], levels)).toBeLessThan(1e-7);
      if ([...methodsUsed].includes("lanczos-screening")) screened++;
    },
  );
  await fc.assert(property, { numRuns: 30 });
  expect(screened).toBeGreaterThan(2);
});

test.each([
  ["lanczos-screening", { lattice: [4, 3], up: 5, down: 4, U: 8 }],
  ["lowdin-bound", { lattice: [4, 3], up: 3, down: 3, U: 2 }],
  ["davidson-screening", { lattice: [4, 3], up: 5, down: 4, U: 20 }],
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

const inField = { constant: 0, up: -0.3, down: 0.3 };

test.for([
  ["several fillings in a field", [4, 3], "site", 8, inField, everyFilling(12, 7), {}],
  ["every filling", [8], "momentum", 8, { constant: 0, up: -2, down: -2 }, everyFilling(8), {}],
  ["several fillings, by Davidson's steps", [4, 3], "site", 20, inField, everyFilling(12, 7), {}],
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
    const screened = [await search(U > 16 ? 2 : 1, 0), await search(3, 0)];
    for (const { result, methodsUsed } of screened) {
      expect(methodsUsed).toContain(U > 16 ? "davidson-screening" : "lanczos-screening");
      expect(result.energy).toBeCloseTo(plain.energy, 7);
      expect(result.degeneracy).toBe(plain.degeneracy);
    }
    const [few, many] = screened.map(({ result }) => result.sectors.map((own) => own.energy));
    expect(largestDifference(few, many)).toBeLessThan(1e-3);
  },
);
