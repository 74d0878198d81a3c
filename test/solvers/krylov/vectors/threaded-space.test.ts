import { expect, test } from "vitest";
import { ThreadedSpace } from "../../../../solvers/krylov/vectors/threaded-space.ts";
import { plainTileKernels } from "../../../../solvers/krylov/vectors/tile-kernels.ts";
import { Heap, instantiate, kernelModule } from "../../../../solvers/runtime/heap.ts";
import { withTeam } from "../../../../solvers/runtime/team.ts";
import { largestDifference, uniformNumbers } from "../../../support/dense.ts";
import { PlainSpace } from "../../../support/plain-space.ts";

test("the SIMD kernels equal their plain twins", () => {
  const exercise = (kernelsFor) => {
    const heap = new Heap();
    const tiles = [1, 2, 3, 4].map((seed) => heap.allocate(Float64Array, 24).map(uniformNumbers(seed)));
    const [a, b, weights, copy] = tiles.map(
      (values) => Object.assign(heap.allocate(Float64Array, 24), values).byteOffset,
    );
    const inputs = Object.assign(heap.allocate(Uint32Array, 2), [a, b]).byteOffset;
    const kernels = kernelsFor(heap.memory);
    kernels.combine(a, inputs, weights, 2, 24);
    kernels.precondition(a, b, -3, 24);
    kernels.copy(copy, a, 24);
    const real = [kernels.dot(a, b, 24), ...new Float64Array(heap.memory.buffer, copy, 24)];
    kernels.combineComplex(a, inputs, weights, 2, 24);
    kernels.preconditionComplex(a, b, -3, 24);
    kernels.dotComplex(copy, a, b, 24);
    return [...real, ...[a, copy].flatMap((at) => [...new Float64Array(heap.memory.buffer, at, 24)])];
  };
  const fast = exercise((memory) => instantiate(kernelModule("solvers/krylov/vectors/tile-kernels"), memory));
  expect(largestDifference(fast, exercise(plainTileKernels))).toBeLessThan(1e-14);
});

test.each([
  ["in the heap", 1, undefined],
  ["on two threads", 2, undefined],
  ["partly outside the heap", 2, 1.2e6],
  ["all outside the heap", 1, 0],
])("a pass over vectors %s equals plain arithmetic", async (_, threads, heapBytes) => {
  const [a, b, d] = [1, 2, 3].map((seed) => Array.from({ length: 50003 }, uniformNumbers(seed)));
  const first = a.map((value, j) => 2 * value + b[j]);
  const second = a.map((value, j) => value - b[j]);
  const divided = second.map((value, j) => value / (d[j] + 2));
  const dot = (x, y) => x.reduce((sum, value, j) => sum + value * y[j], 0);
  await withTeam(threads, async (team) => {
    const space = new ThreadedSpace(team, 3, 60000, heapBytes);
    for (const slot of [0, 1, 2]) space.local(slot).fill(Number.NaN);
    space.resize(a.length, 1);
    do {
      for (const [slot, values] of [d, a, b].entries()) space.local(slot).set(values);
      const sums = await space.run({
        combinations: [
          {
            inputs: [1, 2],
            outputs: [1, 2],
            weights: [
              [2, 1],
              [1, -1],
            ],
          },
        ],
        precondition: { slot: 2, level: -2 },
        dots: [[1, 2]],
      });
      expect(largestDifference(sums, [dot(second, second), dot(first, divided)])).toBeLessThan(1e-8);
      expect(largestDifference(space.local(1), first) + largestDifference(space.local(2), divided)).toBe(0);
    } while (threads > 1 && team.tasksShared === 0);
  });
});

test.each([
  ["in the heap", undefined],
  ["outside the heap", 0],
])("one space %s serves complex and real vectors in turn, as its plain twin does", async (_, heapBytes) => {
  await withTeam(1, async (team) => {
    const spaces = [new ThreadedSpace(team, 3, 20000, heapBytes), new PlainSpace(3)];
    for (const [dimension, components] of [
      [9001, 2],
      [10003, 1],
      [5, 2],
    ] as const) {
      const weights = [4, 5].map((seed) => Array.from({ length: 2 * components }, uniformNumbers(seed)));
      const found: number[][] = [];
      for (const space of spaces) {
        space.resize(dimension, components);
        for (const slot of [0, 1, 2]) space.local(slot).set(space.local(slot).map(uniformNumbers(slot + 1)));
        const sums = await space.run({
          combinations: [{ inputs: [1, 2], outputs: [1, 2], weights }],
          precondition: { slot: 2, level: -2 },
          dots: [
            [1, 2],
            [2, 2],
          ],
        });
        found.push([...sums, ...space.local(1), ...space.local(2)]);
      }
      expect(found[0]).toHaveLength(1 + 2 * components * (1 + dimension));
      expect(largestDifference(found[0], found[1])).toBeLessThan(1e-9);
    }
  });
});
