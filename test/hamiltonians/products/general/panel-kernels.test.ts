import { expect, test } from "vitest";
import { plainTermKernels } from "../../../../hamiltonians/products/general/panel-kernels.ts";
import { Heap, instantiate, kernelModule } from "../../../../solvers/runtime/heap.ts";
import { largestDifference, uniformNumbers } from "../../../support/dense.ts";

function exercise(kernelsFor) {
  const heap = new Heap();
  const filled = (type, values) => {
    const array = heap.allocate(type, values.length);
    array.set(values);
    return array.byteOffset;
  };
  const source = filled(Float64Array, Array.from({ length: 200 }, uniformNumbers(3)));
  const outputs = [0, 1, 2].map(() => heap.allocate(Float64Array, 64));
  const [tile, panel, row] = outputs.map(({ byteOffset }) => byteOffset);
  const rows = filled(
    Uint32Array,
    [5, 0, 7, 2, 9, 1, 1, 4].map((index) => source + 64 * index),
  );
  const [starts, targets, hops] = [
    [0, 2, 2, 5, 6, 6, 7, 8, 9],
    [3, 1, 0, 7, 2, 5, 5, 6, 4],
    [7, 2, 1, 14, 5, 10, 11, 12, 9],
  ].map((list) => filled(Int32Array, list));
  const occupied = filled(Uint16Array, [0, 1, 0, 2, 1, 2, 0, 3, 1, 3, 2, 3, 0, 4, 1, 4]);
  const kernels = kernelsFor(heap.memory);
  kernels.interleave(tile, rows, 8);
  kernels.setDiagonal(panel, tile, source, source + 640, source + 800, occupied, 2, 8);
  kernels.addDownTerms(panel, tile, starts, targets, source, 8);
  kernels.addUpTerms(row, panel + 24, source, 128, targets, source + 80, 5, 8);
  kernels.addCross(row, tile, source, starts, hops, targets, 8);
  return outputs.flatMap((output) => [...output]);
}

test("the SIMD kernels equal their plain twins", () => {
  const fast = exercise((memory) =>
    instantiate(kernelModule("hamiltonians/products/general/panel-kernels"), memory),
  );
  expect(fast.filter(Boolean)).toHaveLength(136);
  expect(largestDifference(fast, exercise(plainTermKernels))).toBeLessThan(1e-14);
});
