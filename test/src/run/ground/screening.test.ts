import fc from "fast-check";
import { expect, test } from "vitest";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { largestDifference } from "../../../support/dense.ts";
import { plainSpectrum } from "../../../support/plain-lattice.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const run = (model, solver, screenFrom = 0) =>
  execute({ model, solver: { countDegeneracy: true, ...solver } }, { crossovers: { screenFrom } });

test("a screened search finds the plain levels of random unit cells", { tags: "slow" }, async () => {
  let screened = 0;
  const property = fc.asyncProperty(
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
