import { expect, test } from "vitest";
import { ThreadedSpace } from "../../../../solvers/krylov/vectors/threaded-space.ts";
import { plainTileKernels, tileKernels } from "../../../../solvers/krylov/vectors/tile-kernels.ts";
import { Heap, kernelModule } from "../../../../solvers/runtime/heap.ts";
import { withTeam } from "../../../../solvers/runtime/team.ts";
import { largestDifference, uniformNumbers } from "../../../support/dense.ts";
import { PlainSpace } from "../../../support/plain-space.ts";

test.each([
  [8, Float64Array, 1e-14],
  [4, Float32Array, 1e-5],
] as const)("the SIMD kernels on numbers of %i bytes equal their plain twins", (bytes, type, rounding) => {
  const exercise = (kernelsFor) => {
    const heap = new Heap();
    const drawn = (own, seed) => {
      const values = heap.allocate(own, 48);
      return Object.assign(values, values.map(uniformNumbers(seed)));
    };
    const [x, y, factors, out] = [1, 2, 3, 4].map((seed) => drawn(type, seed));
    const [heights, sums] = [5, 6].map((seed) => drawn(Float64Array, seed));
    const [a, b, weights, copy, diagonal] = [x, y, factors, out, heights].map(({ byteOffset }) => byteOffset);
    const inputs = Object.assign(heap.allocate(Uint32Array, 2), [a, b]).byteOffset;
    const kernels = kernelsFor(heap.memory);
    kernels.combine(a, inputs, weights, 2, 48);
    kernels.precondition(a, diagonal, -3, 48);
    kernels.copy(copy, a, 48);
    const real = [kernels.dot(a, b, 48), ...out];
    kernels.combineComplex(a, inputs, weights, 2, 48);
    kernels.preconditionComplex(a, diagonal, -3, 48);
    kernels.dotComplex(sums.byteOffset, a, b, 48);
    const tiles = Object.assign(heap.allocate(Uint32Array, 3), [copy, a, b]).byteOffset;
    const recurred = [1, 2].flatMap((parts) => [
      kernels.recur(tiles, weights, diagonal, -3, parts, 48) / 48,
      ...out,
    ]);
    return [...real, ...x, ...sums, ...recurred];
  };
  const fast = exercise((memory) =>
    tileKernels(kernelModule("solvers/krylov/vectors/tile-kernels"), memory, bytes),
  );
  const plain = exercise((memory) => plainTileKernels(memory, bytes));
  expect(largestDifference(fast, plain)).toBeLessThan(rounding);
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
        const recurred = await space.run({
          recurrence: { slots: [1, 2, 1], weights: [0.5, -1, 0.3], level: -2 },
        });
        found.push([...sums, ...recurred, ...space.local(1), ...space.local(2)]);
      }
      expect(found[0]).toHaveLength(2 + 2 * components * (1 + dimension));
      expect(largestDifference(found[0], found[1])).toBeLessThan(1e-9);
    }
  });
});

test.each([
  [1, "in the heap", undefined],
  [2, "in the heap", undefined],
  [1, "partly outside the heap", 6e5],
  [2, "outside the heap", 0],
] as const)(
  "rounded vectors of %i components %s pass as doubles do, whoever wrote them last",
  async (components, _, heapBytes) => {
    await withTeam(2, async (team) => {
      const [space, twin] = [new ThreadedSpace(team, 4, 20006, heapBytes), new PlainSpace(4)];
      const found: number[][] = [];
      for (const own of [space, twin]) {
        own.resize(20006 / components, components);
        const rounded = own === space ? space.roundVectors() : null;
        own.local(3).fill(Number.NaN);
        for (const slot of [0, 1, 2]) own.local(slot).set(own.local(slot).map(uniformNumbers(slot + 1)));
        const pass = {
          combinations: [
            {
              inputs: [1, 2],
              outputs: [3, 2],
              weights: [4, 5].map((seed) => Array.from({ length: 2 * components }, uniformNumbers(seed))),
            },
          ],
          precondition: { slot: 2, level: -2 },
          dots: [[3, 2]] as [number, number][],
        };
        await own.run(pass);
        own.local(2)[7] += 1;
        (rounded?.target(1) ?? own.local(1)).set(rounded?.source(3) ?? own.local(3));
        const sums = await own.run(pass);
        if (rounded) expect([0, 3].map((slot) => space.stored(slot).BYTES_PER_ELEMENT)).toEqual([8, 4]);
        found.push([...sums.map((sum) => sum / 1e3), ...own.stored(3), ...own.local(2), ...own.local(1)]);
      }
      expect(largestDifference(found[0], found[1])).toBeLessThan(1e-6);
      space.resize(100, components);
      space.local(1).fill(1 / 3);
      expect((await space.run({ dots: [[1, 1]] }))[0]).toBeCloseTo((100 * components) / 9, 12);
    });
  },
);
