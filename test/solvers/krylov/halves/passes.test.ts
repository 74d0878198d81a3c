import { expect, test } from "vitest";
import { HalfPasses } from "../../../../solvers/krylov/halves/passes.ts";
import { Heap } from "../../../../solvers/runtime/heap.ts";
import { Random } from "../../../../solvers/runtime/random.ts";
import { Team } from "../../../../solvers/runtime/team.ts";
import { largestDifference } from "../../../support/dense.ts";

const LENGTH = 2 ** 15 + 1003;

/** The sums of a pass and its vectors after it. Passes that are made beside no heap have no kernels. */
async function outcomeOf(name, count, factors, hasKernels) {
  const [heap, random] = [new Heap(), new Random(1)];
  const vectors = Array.from({ length: count }, () => heap.allocate(Float32Array, LENGTH));
  for (const vector of vectors) vector.set(vector.map(() => random.uniform() - 0.3));
  const beside = hasKernels ? heap.allocate(Float64Array, LENGTH) : new Float64Array(LENGTH);
  const sums = await new HalfPasses(new Team(1), beside).run(name, vectors, ...factors);
  return [sums.map((sum) => sum / LENGTH), ...vectors];
}

test.each([
  ["divide", 2, [-1.5]],
  ["addDiagonal", 3, []],
  ["eliminate", 3, [-1.5, 0.9, 0.4]],
  ["residual", 5, [-1.5, 0.9, 0.4]],
  ["aim", 5, [-1.5, 0.2, 0.7]],
  ["weigh", 2, [-1.5]],
])("the kernel of %s agrees with its plain twin", async (name, count, factors) => {
  const [fast, plain] = [
    await outcomeOf(name, count, factors, true),
    await outcomeOf(name, count, factors, false),
  ];
  expect(fast).not.toEqual(plain);
  for (const [i, values] of fast.entries()) expect(largestDifference(values, plain[i])).toBeLessThan(1e-6);
});
