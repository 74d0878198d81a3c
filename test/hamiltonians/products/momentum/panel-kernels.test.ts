import { expect, test } from "vitest";
import { panelKernels, plainPanelKernels } from "../../../../hamiltonians/products/momentum/panel-kernels.ts";
import { plainPermute } from "../../../../hamiltonians/products/unpack.ts";
import { Heap, instantiate, kernelModule } from "../../../../solvers/runtime/heap.ts";
import { largestDifference, uniformNumbers } from "../../../support/dense.ts";

function exercise(bytes, kernelsFor, permuteFor) {
  const heap = new Heap();
  const [source, tile, panel] = [0, 1, 2].map(() =>
    heap.allocate(bytes === 8 ? Float64Array : Float32Array, 400),
  );
  const [work, rows, energies] = [0, 1, 2].map(() => heap.allocate(Float64Array, 200));
  const [hops, ranges, limits] = [Int32Array, Uint16Array, Uint32Array].map((type) => heap.allocate(type, 8));
  for (const vector of [source, energies]) vector.set(Array.from(vector, uniformNumbers(1)));
  hops.set([2, 7, 9, 0, 13, 4, 19, 11]);
  ranges.set([0, 4, 1, 3]);
  limits.set([0, 3, 3, 7, 2, 2, 5, 8].map((hop) => hops.byteOffset + 4 * hop));
  const kernels = kernelsFor(heap.memory);
  for (const lane of [0, 32])
    kernels.gather(
      tile.byteOffset + lane,
      limits.byteOffset,
      source.byteOffset + lane,
      88,
      16,
      work.byteOffset,
    );
  kernels.addDownExcitations(
    panel.byteOffset,
    tile.byteOffset,
    hops.byteOffset,
    16,
    ranges.byteOffset,
    ranges.byteOffset + 2,
    4,
    2,
  );
  for (const own of [0, 16])
    kernels.takeRow(
      rows.byteOffset + own,
      panel.byteOffset,
      0.3,
      own && source.byteOffset,
      energies.byteOffset,
      2,
      2,
    );
  for (const negative of [0, 1])
    permuteFor(heap.memory)(
      panel.byteOffset + 400 + 80 * negative,
      source.byteOffset,
      hops.byteOffset,
      negative,
      7,
    );
  return [...tile, ...panel, ...rows];
}

test.each([8, 4])("the SIMD kernels for %i bytes equal their plain twins", (bytes) => {
  const fast = exercise(
    bytes,
    (memory) => panelKernels(kernelModule("hamiltonians/products/momentum/panel-kernels"), memory, bytes),
    (memory) =>
      instantiate(kernelModule("hamiltonians/products/unpack-kernels"), memory)[`permute${8 * bytes}`],
  );
  const plain = exercise(
    bytes,
    (memory) => plainPanelKernels(memory, bytes),
    (memory) => plainPermute(memory, bytes),
  );
  expect(fast.filter(Boolean).length).toBeGreaterThan(80);
  expect(largestDifference(fast, plain)).toBeLessThan(bytes === 8 ? 1e-15 : 1e-6);
});
