import type { Part } from "../../matrices/split.ts";
import { HEAP_BYTES, Heap, kernelModule } from "../../runtime/heap.ts";
import { sumOver } from "../../runtime/ranks.ts";
import { noteAllocation, type Reals, sharedArray, singlesIn } from "../../runtime/shared.ts";
import type { LoadedJob, Team } from "../../runtime/team.ts";
import { SlotPrecisions } from "./slot-precisions.ts";
import { DIAGONAL, type Pass, type RoundedVectors, type Slot, type VectorSpace } from "./space.ts";
import { TILE_STEP } from "./tile-kernels.ts";
import { job, sumCount, TASK_LENGTH, TILE, type VectorOrder } from "./vector-job.ts";

/** Of each heap, what is left for a product's tables. */
const TABLE_SHARE = 1 / 16;
/** Ranks do not get quite equal parts. Pages that are never written cost nothing. */
const PART_MARGIN = 1.1;

const padded = (dimension: number): number => Math.ceil(dimension / TILE_STEP) * TILE_STEP;

interface Store {
  slots: Float64Array[];
  sums: Float64Array;
  loadedJob: LoadedJob<VectorOrder>;
}

/** Slots fill one WebAssembly memory after another, so that a product's kernels can reach them. Those too long for any live outside. */
function storeOf(team: Team, count: number, length: number, heapBytes: number): Store {
  const bytesFor = (slots: number): number =>
    (8 * slots * (length + 2 * team.threads * TILE)) / (1 - TABLE_SHARE);
  const heap = new Heap(bytesFor(count));
  const scratch = Array.from({ length: team.threads }, () => ({
    staged: heap.allocate(Float64Array, count * TILE),
    combined: heap.allocate(Float64Array, count * TILE),
    addresses: heap.allocate(Uint32Array, count),
    scalars: heap.allocate(Float64Array, 2 * count),
  }));
  const room = (1 - TABLE_SHARE) * heapBytes - heap.memory.buffer.byteLength;
  const resident = Math.max(0, Math.min(count, Math.floor(room / (8 * length + 128))));
  let latest = heap;
  const slots = Array.from({ length: count }, (_, slot) => {
    if (resident === 0) return sharedArray(Float64Array, length);
    if (slot > 0 && slot % resident === 0) latest = new Heap(bytesFor(count - slot));
    return latest.allocate(Float64Array, length);
  });
  const sums = sharedArray(Float64Array, Math.ceil(length / TASK_LENGTH) * 2 * (count + 2));
  const module = kernelModule("solvers/krylov/vectors/tile-kernels");
  return {
    slots,
    sums,
    loadedJob: team.load(job, { module, memory: heap.memory, slots, resident, scratch, sums }),
  };
}

/** Real or complex vectors on shared memory, with SIMD passes on all threads. Over ranks, each holds its part. */
export class ThreadedSpace implements VectorSpace {
  components: 1 | 2 = 1;
  dimension: number;
  private part: Part | null = null;
  private store: Store;
  private precisions = new SlotPrecisions();
  private isRounding = false;

  /** A vector has at most `maxLength` real numbers, on all ranks together. A WebAssembly memory takes `heapBytes`. */
  constructor(
    private readonly team: Team,
    private readonly count: number,
    maxLength: number,
    private readonly heapBytes = HEAP_BYTES,
  ) {
    const share = Math.min(1, PART_MARGIN / team.ranks.size);
    this.dimension = maxLength;
    this.store = storeOf(team, count, padded(share * maxLength), heapBytes);
  }

  get offset(): number {
    return this.part?.offset ?? 0;
  }

  resize(dimension: number, components: 1 | 2, part?: Part): void {
    this.dimension = dimension;
    this.components = components;
    this.part = part ?? null;
    this.precisions = new SlotPrecisions();
    this.isRounding = false;
  }

  local(slot: Slot): Float64Array {
    return this.precisions.doubles(slot, this.memoryOf(slot));
  }

  stored(slot: Slot): Reals {
    return this.precisions.stored(slot, this.memoryOf(slot));
  }

  roundVectors(): RoundedVectors {
    this.isRounding = true;
    return {
      source: (slot) => this.precisions.singles(slot, this.memoryOf(slot)),
      target: (slot) => this.precisions.overwritten(slot, this.memoryOf(slot)),
    };
  }

  async run(pass: Pass): Promise<number[]> {
    const [{ components }, { loadedJob, sums }] = [this, this.ready()];
    const order = { pass, length: padded(components * this.held), components, isRounded: this.isRounding };
    this.prepare(order);
    const tasks = Math.ceil(order.length / TASK_LENGTH);
    await loadedJob.run(order, tasks);
    const totals = new Array<number>(sumCount(order)).fill(0);
    for (let at = 0; at < tasks * totals.length; at++) totals[at % totals.length] += sums[at];
    return totals.length > 0 ? sumOver(this, totals) : totals;
  }

  gather(values: number[]): number[][] {
    return this.part ? this.team.ranks.gather(values) : [values];
  }

  release(): void {
    this.store.loadedJob.release();
    // Only now can its heap be collected.
    noteAllocation(this.store.slots[0].buffer.byteLength);
  }

  /** The coordinates in this process. */
  private get held(): number {
    return this.part?.length ?? this.dimension;
  }

  private memoryOf(slot: Slot): Float64Array {
    return this.ready().slots[slot].subarray(0, (slot === DIAGONAL ? 1 : this.components) * this.held);
  }

  /** It waits for the first use of a size, since over ranks the part is known only once the sector is open. */
  private ready(): Store {
    const end = padded(this.components * this.held);
    if (end > this.store.slots[0].length) {
      this.release();
      this.store = storeOf(this.team, this.count, padded(PART_MARGIN * end), this.heapBytes);
    }
    return this.store;
  }

  /** Gives the vectors of a pass its precision. It runs over their padding too, so that must add nothing to a sum. */
  private prepare({ pass, length, components, isRounded }: VectorOrder): void {
    const [{ precisions, held }, { slots }] = [this, this.store];
    const { combinations = [], precondition, recurrence, dots = [] } = pass;
    const read = (slot: Slot): void => {
      if (isRounded) precisions.singles(slot, this.memoryOf(slot));
      (isRounded ? singlesIn(slots[slot]) : slots[slot]).fill(0, components * held, length);
    };
    for (const { inputs, outputs } of combinations) {
      inputs.forEach(read);
      if (isRounded) for (const slot of outputs) precisions.overwritten(slot, this.memoryOf(slot));
    }
    dots.flat().forEach(read);
    recurrence?.slots.forEach(read);
    if (precondition) read(precondition.slot);
    const level = (precondition ?? recurrence)?.level;
    if (level !== undefined) slots[DIAGONAL].fill(2 * Math.abs(level) + 1, held, length / components);
  }
}
