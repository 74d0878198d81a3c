// Copies segments of a rank's vector into the buffers of the transposition, and adds them back.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { instantiate } from "../../../solvers/runtime/heap.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { inPrecisionOf, type Reals } from "../../../solvers/runtime/shared.ts";
import type { Slab } from "./line-transfer.ts";
import { SEGMENT } from "./slab-plan.ts";

/** All lie in `memory`. */
export interface Buffers extends Slab {
  memory: WebAssembly.Memory;
  sent: Float64Array;
  segments: Int32Array;
}

export interface SegmentOrder {
  vector: Reals;
  /** Whether it lies in the memory too. */
  isResident: boolean;
  isAdding: boolean;
  count: number;
  tasks: number;
}

/** The plain twin of segment-kernels.as.ts. */
function movePlainly(
  { values, sent, segments }: Buffers,
  { vector, isAdding }: SegmentOrder,
  first: number,
  end: number,
): void {
  const [slab, parcels] = [values, sent].map((buffer) => inPrecisionOf(vector, buffer));
  for (let at = first; at < end; at += SEGMENT) {
    const buffer = segments[at + 3] ? slab : parcels;
    for (let i = segments[at], j = segments[at + 1], last = i + segments[at + 2]; i < last; i++, j++) {
      if (isAdding) vector[i] += buffer[j];
      else buffer[j] = vector[i];
    }
  }
}

export const job: Job<Buffers & { module: WebAssembly.Module }, SegmentOrder> = {
  url: builtFile("hamiltonians/products/site/segment-job.js"),
  prepare(setup) {
    const kernels = instantiate<Record<string, (...values: number[]) => void>>(setup.module, setup.memory);
    const [slab, sent, segments] = [setup.values, setup.sent, setup.segments].map(
      ({ byteOffset }) => byteOffset,
    );
    return (order, task) => {
      const { vector, isResident, isAdding, count, tasks } = order;
      const [first, end] = [task, task + 1].map((edge) => SEGMENT * Math.floor((count * edge) / tasks));
      const move = kernels[`move${8 * vector.BYTES_PER_ELEMENT}`];
      if (isResident)
        move(vector.byteOffset, slab, sent, segments + 4 * first, segments + 4 * end, +isAdding);
      else movePlainly(setup, order, first, end);
    };
  },
};
