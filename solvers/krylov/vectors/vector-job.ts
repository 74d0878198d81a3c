// One pass over whole vectors, tile by tile, so that each is read from memory once.
import { builtFile } from "../../runtime/built-file.ts";
import type { Job } from "../../runtime/job.ts";
import { type Reals, singlesIn } from "../../runtime/shared.ts";
import { type Combination, DIAGONAL, type Pass, type Recurrence } from "./space.ts";
import { type TileKernels, tileKernels } from "./tile-kernels.ts";

export const TILE = 1024;
export const TASK_LENGTH = 16 * TILE;

export interface ThreadScratch {
  /** A tile for each slot that lies outside the heap. */
  staged: Float64Array;
  combined: Float64Array;
  addresses: Uint32Array;
  /** The weights of a combination, or the two parts of a complex dot product. */
  scalars: Float64Array;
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
  /** The real numbers in a vector, and in each of its entries. */
  length: number;
  components: 1 | 2;
  /** Whether all slots but the diagonal hold singles. */
  isRounded: boolean;
}

export const sumCount = ({
  pass: { precondition, recurrence, dots = [] },
  components,
}: VectorOrder): number => (precondition || recurrence ? 1 : 0) + components * dots.length;

/** For vectors of one precision, in so many bytes. */
class TileWorker {
  private readonly kernels: TileKernels;
  private readonly slots: Reals[];
  private readonly starts: number[];
  private readonly scalars: Reals;
  /** By slot from `resident` on. */
  private readonly staged: Reals[];
  private readonly stagedFrom: Float64Array;
  private from = 0;
  private length = 0;
  private components = 1;

  constructor(
    private readonly setup: VectorSetup,
    private readonly scratch: ThreadScratch,
    private readonly bytes: 4 | 8,
  ) {
    const viewOf = (memory: Float64Array, slot: number): Reals =>
      bytes === 4 && slot !== DIAGONAL ? singlesIn(memory) : memory;
    this.kernels = tileKernels(setup.module, setup.memory, bytes);
    this.slots = setup.slots.map(viewOf);
    this.scalars = bytes === 4 ? singlesIn(scratch.scalars) : scratch.scalars;
    this.starts = setup.slots.map(({ byteOffset }) => byteOffset);
    this.staged = setup.slots
      .slice(setup.resident)
      .map((_, i) => viewOf(scratch.staged.subarray(TILE * i, TILE * (i + 1)), setup.resident + i));
    this.stagedFrom = new Float64Array(setup.slots.length);
  }

  perform(order: VectorOrder, task: number): void {
    const { pass, length, components } = order;
    const { kernels, scratch } = this;
    const sums = this.setup.sums.subarray(task * sumCount(order), (task + 1) * sumCount(order)).fill(0);
    const precondition = components === 1 ? kernels.precondition : kernels.preconditionComplex;
    this.components = components;
    const end = Math.min(length, (task + 1) * TASK_LENGTH);
    this.stagedFrom.fill(-1);
    for (this.from = task * TASK_LENGTH; this.from < end; this.from += TILE) {
      this.length = Math.min(TILE, end - this.from);
      for (const combination of pass.combinations ?? []) this.combine(combination);
      let sum = 0;
      if (pass.precondition) {
        const { slot, level } = pass.precondition;
        sums[sum++] += kernels.dot(this.read(slot), this.read(slot), this.length);
        precondition(this.read(slot), this.read(DIAGONAL), level, this.length);
        this.written(slot);
      }
      if (pass.recurrence) sums[sum++] += this.recur(pass.recurrence);
      for (const pair of pass.dots ?? []) {
        const left = this.read(pair[0]);
        const right = this.read(pair[1]);
        if (components === 1) scratch.scalars[0] = kernels.dot(left, right, this.length);
        else kernels.dotComplex(scratch.scalars.byteOffset, left, right, this.length);
        for (let part = 0; part < components; part++) sums[sum++] += scratch.scalars[part];
      }
    }
  }

  private combine({ inputs, outputs, weights }: Combination): void {
    const { addresses, combined } = this.scratch;
    const { scalars } = this;
    const combine = this.components === 1 ? this.kernels.combine : this.kernels.combineComplex;
    for (let i = 0; i < inputs.length; i++) addresses[i] = this.read(inputs[i]);
    // Only the last output can be written in place; the others wait until the inputs have been read.
    const last = outputs.length - 1;
    for (let k = 0; k <= last; k++) {
      for (let i = 0; i < this.components * inputs.length; i++) scalars[i] = weights[k][i];
      const target = k === last ? this.address(outputs[k]) : combined.byteOffset + 8 * TILE * k;
      combine(target, addresses.byteOffset, scalars.byteOffset, inputs.length, this.length);
    }
    for (let k = 0; k <= last; k++) {
      if (k < last)
        this.kernels.copy(this.address(outputs[k]), combined.byteOffset + 8 * TILE * k, this.length);
      this.written(outputs[k]);
    }
  }

  private recur({ slots, weights, level }: Recurrence): number {
    const { scalars, components, length } = this;
    const { addresses } = this.scratch;
    for (let i = 0; i < 3; i++) {
      addresses[i] = this.read(slots[i]);
      scalars[i] = weights[i];
    }
    const diagonal = this.read(DIAGONAL);
    const sum = this.kernels.recur(
      addresses.byteOffset,
      scalars.byteOffset,
      diagonal,
      level,
      components,
      length,
    );
    this.written(slots[0]);
    return sum;
  }

  /** The diagonal has one number for each entry of the other vectors. */
  private inSlot(slot: number, place: number): number {
    return slot === DIAGONAL ? place / this.components : place;
  }

  private address(slot: number): number {
    const { resident } = this.setup;
    if (slot >= resident) return this.staged[slot - resident].byteOffset;
    return this.starts[slot] + (slot === DIAGONAL ? 8 : this.bytes) * this.inSlot(slot, this.from);
  }

  private read(slot: number): number {
    const { resident } = this.setup;
    if (slot >= resident && this.stagedFrom[slot] !== this.from) {
      this.staged[slot - resident].set(
        this.slots[slot].subarray(this.inSlot(slot, this.from), this.inSlot(slot, this.from + this.length)),
      );
      this.stagedFrom[slot] = this.from;
    }
    return this.address(slot);
  }

  private written(slot: number): void {
    const { resident } = this.setup;
    if (slot < resident) return;
    this.slots[slot].set(this.staged[slot - resident].subarray(0, this.length), this.from);
    this.stagedFrom[slot] = this.from;
  }
}

export const job: Job<VectorSetup, VectorOrder> = {
  url: builtFile("solvers/krylov/vectors/vector-job.js"),
  prepare(setup, thread) {
    const [ofSingles, ofDoubles] = ([4, 8] as const).map(
      (bytes) => new TileWorker(setup, setup.scratch[thread], bytes),
    );
    return (order, task) => (order.isRounded ? ofSingles : ofDoubles).perform(order, task);
  },
};
