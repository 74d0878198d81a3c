import { expect, test } from "vitest";
import {
  LINE,
  plainRotationKernels,
  type RotationKernels,
} from "../../../../hamiltonians/states/plane-waves/rotation-kernels.ts";
import { Heap, instantiate, kernelModule } from "../../../../solvers/runtime/heap.ts";
import { largestDifference, uniformNumbers } from "../../../support/dense.ts";

test("the kernels agree with their plain twins", () => {
  const compiled = (memory): RotationKernels =>
    instantiate(kernelModule("hamiltonians/states/plane-waves/rotation-kernels"), memory);
  const [found, expected] = [compiled, plainRotationKernels].map((kernelsIn) => {
    const [heap, next] = [new Heap(), uniformNumbers(5)];
    const [panel, weights] = [7 * LINE, 7].map((length) => heap.allocate(Float64Array, length));
    const pairs = heap.copyOf(Int32Array.of(0, 3, 6, 1, 2, 5));
    for (const own of [panel, weights]) own.set(own.map(() => next()));
    const kernels = kernelsIn(heap.memory);
    kernels.rotate(panel.byteOffset, pairs.byteOffset, 3, 0.3, -0.8, 0.5);
    kernels.rotate(panel.byteOffset, pairs.byteOffset, 0, 0.1, 0.2, 0.3);
    kernels.weigh(weights.byteOffset, panel.byteOffset, 6, 2, 3, 5, 7);
    return [...panel, ...weights];
  });
  expect(largestDifference(found, expected)).toBeLessThan(1e-13);
});
