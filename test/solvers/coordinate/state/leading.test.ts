import * as fc from "fast-check";
import { expect, test } from "vitest";
import { LeadingCoordinate } from "../../../../solvers/coordinate/state/leading.ts";
import { solve } from "../../../../src/index.ts";
import { describeResult } from "../../../../src/tasks/solve/describe-result.ts";

test("the list finds what a scan finds, also where a leader shrinks", async () => {
  const moves = fc.array(fc.tuple(fc.nat(5), fc.integer({ min: -99, max: 99 })), { size: "medium" });
  const normOf = (j) => 1 / Math.sqrt(1 + j);
  await fc.assert(
    fc.property(moves, (list) => {
      const x = new Float64Array(6);
      const leading = new LeadingCoordinate({ x, size: 6, normOf });
      for (const [j, value] of list) {
        x[j] = value;
        leading.note(j, value);
        const amplitudes = x.map((own, i) => Math.abs(own) * normOf(i));
        expect(amplitudes[leading.find()]).toBe(Math.max(...amplitudes));
      }
    }),
  );
});

test.each(["dense", "sparse"])(
  "the paper's six electrons have a leading projected energy on %s storage",
  { tags: "slow" },
  async (storage) => {
    const model = { lattice: [4, 4], up: 3, down: 3, U: 4 };
    const result = await solve({ model, solver: { method: "gcd-grad-ls", storage, threads: 1 } });
    expect(result.projectedEnergy).toBeNull();
    expect(result.leadingProjectedEnergy).toBeCloseTo(-15.13601, 5);
    expect(result.history.at(-2).leadingProjectedEnergy).toBeCloseTo(-15.13601, 4);
    expect(describeResult(result)).toMatch(/leading projected +-15\.1360/);
  },
);
