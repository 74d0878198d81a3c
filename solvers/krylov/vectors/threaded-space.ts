import { HEAP_BYTES, Heap, kernelModule } from "../../runtime/heap.ts";
import { noteAllocation, sharedArray } from "../../runtime/shared.ts";
import type { LoadedJob, Team } from "../../runtime/team.ts";
import { DIAGONAL, type Pass, type Slot, type VectorSpace } from "./space.ts";
import { TILE_STEP } from "./tile-kernels.ts";
import { job, sumCount, TASK_LENGTH, TILE, type VectorOrder } from "./vector-job.ts";

const padded = (dimension: number): number => Math.ceil(dimension / TILE_STEP) * TILE_STEP;

/** Real vectors in one process, on shared memory, with SIMD passes on all threads. */
export class ThreadedSpace implements VectorSpace {
  readonly components = 1;
  readonly offset = 0;
  dimension: number;
  private readonly slots: Float64Array[];
  private readonly sums: Float64Array;
  private readonly loadedJob: LoadedJob<VectorOrder>;

  /** Slots that do not fit in `heapBytes` of WebAssembly memory live outside it. */
  constructor(team: Team, count: number, maxDimension: number, heapBytes = HEAP_BYTES) {
    this.dimension = maxDimension;
    const heap = new Heap();
    const length = padded(maxDimension);
    const scratch = Array.from({ length: team.threads }, () => ({
      staged: heap.allocate(Float64Array, count * TILE),
      combined: heap.allocate(Float64Array, count * TILE),
      addresses: heap.allocate(Uint32Array, count),
      weights: heap.allocate(Float64Array, count),
    }));
    const room = heapBytes - heap.memory.buffer.byteLength;
    const resident = Math.max(0, Math.min(count, Math.floor(room / (8 * length + 128))));
    this.slots = Array.from({ length: count }, (_, slot) =>
      slot < resident ? heap.allocate(Float64Array, length) : sharedArray(Float64Array, length),
    );
    this.sums = sharedArray(Float64Array, Math.ceil(length / TASK_LENGTH) * (count + 2));
    const module = kernelModule("solvers/krylov/vectors/tile-kernels");
    this.loadedJob = team.load(job, {
      module,
      memory: heap.memory,
      slots: this.slots,
      resident,
      scratch,
      sums: this.sums,
    });
  }

  resize(dimension: number): void {
    this.dimension = dimension;
    // Passes run over the padding too, so it must add nothing to a sum.
    for (const [slot, vector] of this.slots.entries()) {
      vector.fill(slot === DIAGONAL ? Number.POSITIVE_INFINITY : 0, dimension, padded(dimension));
    }
  }

  local(slot: Slot): Float64Array {
    return this.slots[slot].subarray(0, this.dimension);
  }

  async run(pass: Pass): Promise<number[]> {
    const length = padded(this.dimension);
    const tasks = Math.ceil(length / TASK_LENGTH);
    await this.loadedJob.run({ pass, length }, tasks);
    const totals = new Array<number>(sumCount(pass)).fill(0);
    for (let at = 0; at < tasks * totals.length; at++) totals[at % totals.length] += this.sums[at];
    return totals;
  }

  gather(values: number[]): number[][] {
    return [values];
  }

  release(): void {
    this.loadedJob.release();
    // Only now can its heap be collected.
    noteAllocation(this.slots[0].buffer.byteLength);
  }
}
