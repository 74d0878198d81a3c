import { HEAP_BYTES, Heap, kernelModule } from "../../runtime/heap.ts";
import { noteAllocation, sharedArray } from "../../runtime/shared.ts";
import type { LoadedJob, Team } from "../../runtime/team.ts";
import { DIAGONAL, type Pass, type Slot, type VectorSpace } from "./space.ts";
import { TILE_STEP } from "./tile-kernels.ts";
import { job, sumCount, TASK_LENGTH, TILE, type VectorOrder } from "./vector-job.ts";

/** Of each heap, what is left for a product's tables. */
const TABLE_SHARE = 1 / 16;

const padded = (dimension: number): number => Math.ceil(dimension / TILE_STEP) * TILE_STEP;

/** Real or complex vectors in one process, on shared memory, with SIMD passes on all threads. */
export class ThreadedSpace implements VectorSpace {
  components: 1 | 2 = 1;
  readonly offset = 0;
  dimension: number;
  private readonly slots: Float64Array[];
  private readonly sums: Float64Array;
  private readonly loadedJob: LoadedJob<VectorOrder>;

  /**
   * A slot holds `maxLength` real numbers. Slots fill one WebAssembly memory of `heapBytes` after another, so that a
   * product's kernels can reach them. Those that are too long for any live outside.
   */
  constructor(team: Team, count: number, maxLength: number, heapBytes = HEAP_BYTES) {
    this.dimension = maxLength;
    const heap = new Heap();
    const length = padded(maxLength);
    const scratch = Array.from({ length: team.threads }, () => ({
      staged: heap.allocate(Float64Array, count * TILE),
      combined: heap.allocate(Float64Array, count * TILE),
      addresses: heap.allocate(Uint32Array, count),
      scalars: heap.allocate(Float64Array, 2 * count),
    }));
    const room = (1 - TABLE_SHARE) * heapBytes - heap.memory.buffer.byteLength;
    const resident = Math.max(0, Math.min(count, Math.floor(room / (8 * length + 128))));
    let latest = heap;
    this.slots = Array.from({ length: count }, (_, slot) => {
      if (resident === 0) return sharedArray(Float64Array, length);
      if (slot > 0 && slot % resident === 0) latest = new Heap();
      return latest.allocate(Float64Array, length);
    });
    this.sums = sharedArray(Float64Array, Math.ceil(length / TASK_LENGTH) * 2 * (count + 2));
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

  resize(dimension: number, components: 1 | 2): void {
    this.dimension = dimension;
    this.components = components;
    const end = padded(components * dimension);
    // Passes run over the padding too, so it must add nothing to a sum.
    for (const [slot, vector] of this.slots.entries()) {
      if (slot === DIAGONAL) vector.fill(Number.POSITIVE_INFINITY, dimension, end / components);
      else vector.fill(0, components * dimension, end);
    }
  }

  local(slot: Slot): Float64Array {
    return this.slots[slot].subarray(0, (slot === DIAGONAL ? 1 : this.components) * this.dimension);
  }

  async run(pass: Pass): Promise<number[]> {
    const { components, dimension } = this;
    const order = { pass, length: padded(components * dimension), components };
    const tasks = Math.ceil(order.length / TASK_LENGTH);
    await this.loadedJob.run(order, tasks);
    const totals = new Array<number>(sumCount(order)).fill(0);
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
