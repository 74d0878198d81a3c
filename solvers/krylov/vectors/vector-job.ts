// One pass over whole vectors, tile by tile, so that each is read from memory once.
import { builtFile } from "../../runtime/built-file.ts";
import { instantiate } from "../../runtime/heap.ts";
import type { Job } from "../../runtime/job.ts";
import { type Combination, DIAGONAL, type Pass } from "./space.ts";
import type { TileKernels } from "./tile-kernels.ts";

export const TILE = 1024;
export const TASK_LENGTH = 16 * TILE;

export interface ThreadScratch {
  /** A tile for each slot that lies outside the heap. */
  staged: Float64Array;
  combined: Float64Array;
  addresses: Uint32Array;
  weights: Float64Array;
}

export interface VectorSetup {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  slots: Float64Array[];
  /** Slots below this lie in the heap; the others pass through it in tiles. */
  resident: number;
  scratch: ThreadScratch[];
  /** Sums by task, added up in task order, so that digits do not depend on the threads. */
  sums: Float64Array;
}

export interface VectorOrder {
  pass: Pass;
  length: number;
}

export const sumCount = ({ precondition, dots = [] }: Pass): number => (precondition ? 1 : 0) + dots.length;

class TileWorker {
  private readonly kernels: TileKernels;
  private readonly stagedFrom: Float64Array;
  private from = 0;
  private length = 0;

  constructor(
    private readonly setup: VectorSetup,
    private readonly scratch: ThreadScratch,
  ) {
    this.kernels = instantiate(setup.module, setup.memory);
    this.stagedFrom = new Float64Array(setup.slots.length);
  }

  perform({ pass, length }: VectorOrder, task: number): void {
    const sums = this.setup.sums.subarray(task * sumCount(pass), (task + 1) * sumCount(pass)).fill(0);
    const end = Math.min(length, (task + 1) * TASK_LENGTH);
    this.stagedFrom.fill(-1);
    for (this.from = task * TASK_LENGTH; this.from < end; this.from += TILE) {
      this.length = Math.min(TILE, end - this.from);
      for (const combination of pass.combinations ?? []) this.combine(combination);
      let sum = 0;
      if (pass.precondition) {
        const { slot, level } = pass.precondition;
        sums[sum++] += this.kernels.dot(this.read(slot), this.read(slot), this.length);
        this.kernels.precondition(this.read(slot), this.read(DIAGONAL), level, this.length);
        this.written(slot);
      }
      for (const pair of pass.dots ?? [])
        sums[sum++] += this.kernels.dot(this.read(pair[0]), this.read(pair[1]), this.length);
    }
  }

  private combine({ inputs, outputs, weights }: Combination): void {
    const { addresses, weights: factors, combined } = this.scratch;
    for (let i = 0; i < inputs.length; i++) addresses[i] = this.read(inputs[i]);
    // Only the last output can be written in place; the others wait until the inputs have been read.
    const last = outputs.length - 1;
    for (let k = 0; k <= last; k++) {
      for (let i = 0; i < inputs.length; i++) factors[i] = weights[k][i];
      const target = k === last ? this.address(outputs[k]) : combined.byteOffset + 8 * TILE * k;
      this.kernels.combine(target, addresses.byteOffset, factors.byteOffset, inputs.length, this.length);
    }
    for (let k = 0; k <= last; k++) {
      if (k < last)
        this.kernels.copy(this.address(outputs[k]), combined.byteOffset + 8 * TILE * k, this.length);
      this.written(outputs[k]);
    }
  }

  private address(slot: number): number {
    const { slots, resident } = this.setup;
    if (slot < resident) return slots[slot].byteOffset + 8 * this.from;
    return this.scratch.staged.byteOffset + 8 * TILE * (slot - resident);
  }

  private read(slot: number): number {
    const { slots, resident } = this.setup;
    if (slot >= resident && this.stagedFrom[slot] !== this.from) {
      this.scratch.staged.set(
        slots[slot].subarray(this.from, this.from + this.length),
        TILE * (slot - resident),
      );
      this.stagedFrom[slot] = this.from;
    }
    return this.address(slot);
  }

  private written(slot: number): void {
    const { slots, resident } = this.setup;
    if (slot < resident) return;
    const start = TILE * (slot - resident);
    slots[slot].set(this.scratch.staged.subarray(start, start + this.length), this.from);
    this.stagedFrom[slot] = this.from;
  }
}

export const job: Job<VectorSetup, VectorOrder> = {
  url: builtFile("solvers/krylov/vectors/vector-job.js"),
  prepare(setup, thread) {
    const worker = new TileWorker(setup, setup.scratch[thread]);
    return (order, task) => worker.perform(order, task);
  },
};
