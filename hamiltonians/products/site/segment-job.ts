// Copies segments of a rank's vector into the buffers of the transposition, and adds them back.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { SEGMENT } from "./slab-plan.ts";

export interface SegmentSetup {
  segments: Int32Array;
  sent: Float64Array;
}

export interface SegmentOrder {
  vector: Float64Array;
  slab: Float64Array;
  isAdding: boolean;
  count: number;
  tasks: number;
}

/** From this length on, a call that copies memory beats a loop. */
const LONG_SEGMENT = 96;

function copy(to: Float64Array, at: number, from: Float64Array, start: number, length: number): void {
  if (length >= LONG_SEGMENT) to.set(from.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[start + i];
}

function add(to: Float64Array, at: number, from: Float64Array, start: number, length: number): void {
  for (let i = 0; i < length; i++) to[(at + i) | 0] += from[(start + i) | 0];
}

export const job: Job<SegmentSetup, SegmentOrder> = {
  url: builtFile("hamiltonians/products/site/segment-job.js"),
  prepare:
    ({ segments, sent }) =>
    ({ vector, slab, isAdding, count, tasks }, task) => {
      const end = SEGMENT * Math.floor((count * (task + 1)) / tasks);
      for (let at = SEGMENT * Math.floor((count * task) / tasks); at < end; at += SEGMENT) {
        const buffer = segments[at + 3] ? slab : sent;
        if (isAdding) add(vector, segments[at], buffer, segments[at + 1], segments[at + 2]);
        else copy(buffer, segments[at + 1], vector, segments[at], segments[at + 2]);
      }
    },
};
