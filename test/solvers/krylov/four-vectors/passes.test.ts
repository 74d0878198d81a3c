import { expect, test } from "vitest";
import { PassRunner } from "../../../../solvers/krylov/four-vectors/pass-runner.ts";
import { TASK_LENGTH } from "../../../../solvers/krylov/four-vectors/passes.ts";
import { Heap } from "../../../../solvers/runtime/heap.ts";
import { Random } from "../../../../solvers/runtime/random.ts";
import { withTeam } from "../../../../solvers/runtime/team.ts";
import { largestDifference } from "../../../support/dense.ts";

const LENGTH = TASK_LENGTH + 1003;

/** The sums of a pass and its vectors after it. A runner that is given no heap has no kernels. */
function outcomeOf(name, factors, hasKernels) {
  return withTeam(1, async (team) => {
    const [heap, random] = [new Heap(), new Random(1)];
    const [x, r, p, q] = [0, 1, 2, 3].map(() => heap.allocate(Float32Array, LENGTH));
    for (const vector of [x, r, p, q]) vector.set(vector.map(() => random.uniform() - 0.3));
    if (name === "aim" && factors[0] === 0) p.fill(Number.NaN);
    const passes = new PassRunner(team, LENGTH, hasKernels ? heap : undefined);
    await passes.keepDiagonal(
      Float64Array.from(x, (value) => 10 * (value + 0.3)),
      0,
    );
    passes.precondition(-1);
    const sums = await passes.run(name, { x, r, p, q }, ...factors);
    return [sums.map((sum) => sum / LENGTH), x, r, p, q];
  });
}

test.each([
  ["aim", [0.7, -0.2]],
  ["aim", [0, 0.3]],
  ["curvature", []],
  ["descend", [0.9, 0.4, -0.3, 0.1, -2]],
  ["relax", [0.5, -0.6, 0.2]],
])("the kernel of %s %j agrees with its plain twin", async (name, factors) => {
  const [fast, plain] = [await outcomeOf(name, factors, true), await outcomeOf(name, factors, false)];
  expect(fast[0]).not.toEqual(plain[0]);
  for (const [i, values] of fast.entries()) expect(largestDifference(values, plain[i])).toBeLessThan(1e-6);
});
