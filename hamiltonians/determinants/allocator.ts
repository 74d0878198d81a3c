import type { Heap } from "../../solvers/runtime/heap.ts";
import { sharedArray } from "../../solvers/runtime/shared.ts";

/** Where a table lies: in a `Heap` if SIMD kernels read it, and else in plain shared memory. */
export type Allocator = Pick<Heap, "allocate">;
export const SHARED: Allocator = { allocate: sharedArray };
