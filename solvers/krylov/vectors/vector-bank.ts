import { HEAP_BYTES, Heap, kernelModule } from "../../runtime/heap.ts";
import { noteAllocation, sharedArray } from "../../runtime/shared.ts";
import type { Crew, Team } from "../../runtime/team.ts";
import { TILE_STEP } from "./tile-kernels.ts";
import { job, type Pass, sumCount, TASK_LENGTH, TILE, type VectorOrder } from "./vector-job.ts";

const padded = (dimension: number): number => Math.ceil(dimension / TILE_STEP) * TILE_STEP;

/** Vectors on shared memory, in numbered slots, with threaded SIMD passes over them. */
export class VectorBank {
  private dimension: number;
  private readonly slots: Float64Array[];
  private readonly sums: Float64Array;
  private readonly crew: Crew<VectorOrder>;

  /** Slots that do not fit in `heapBytes` of WebAssembly memory live outside it. */
  constructor(team: Team, count: number, maxDimension: number, heapBytes = HEAP_BYTES) {
    this.dimension = maxDimension;
    const heap = new Heap();
    const length = padded(maxDimension);
    const scratch = Array.from({ length: team.threads }, () => ({
      staged: heap.allocate(Float64Array, count * TILE),
      rotated: heap.allocate(Float64Array, count * TILE),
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
    this.crew = team.hire(job, {
      module,
      memory: heap.memory,
      slots: this.slots,
      resident,
      scratch,
      sums: this.sums,
    });
  }

  /** Makes every vector this long, with undefined entries. The slot `divisor` may then serve as a diagonal. */
  resize(dimension: number, divisor: number): void {
    this.dimension = dimension;
    // Passes run over the padding too, so it must add nothing to a sum.
    for (const [slot, vector] of this.slots.entries()) {
      vector.fill(slot === divisor ? Number.POSITIVE_INFINITY : 0, dimension, padded(dimension));
    }
  }

  vector(slot: number): Float64Array {
    return this.slots[slot].subarray(0, this.dimension);
  }

  /** Gives the sums of the pass. */
  async run(pass: Pass): Promise<number[]> {
    const length = padded(this.dimension);
    const tasks = Math.ceil(length / TASK_LENGTH);
    await this.crew.run({ pass, length }, tasks);
    const totals = new Array<number>(sumCount(pass)).fill(0);
    for (let at = 0; at < tasks * totals.length; at++) totals[at % totals.length] += this.sums[at];
    return totals;
  }

  release(): void {
    this.crew.dismiss();
    // Only now can its heap be collected.
    noteAllocation(this.slots[0].buffer.byteLength);
  }
}
