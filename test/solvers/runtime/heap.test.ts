import { expect, test } from "vitest";
import { Heap } from "../../../solvers/runtime/heap.ts";

test("scratch goes to as many threads as the heap has room for", () => {
  const [heap, scratch, bytes] = [new Heap(), [], 2 ** 29];
  const scratchFor = (threads) =>
    heap.scratchFor(threads, scratch, bytes, () => heap.allocate(Uint8Array, bytes));
  expect([3, 128, 2].map((threads) => scratchFor(threads).length)).toEqual([3, 7, 2]);
});
