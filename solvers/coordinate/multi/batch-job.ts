// The work of multi-coordinate descent that threads share. First they read the columns of a batch, and sort each one's
// entries into buckets. Then each takes a shard of the coordinates, and adds all columns to z there. Every entry of z
// gets its terms in the order of the batch, so no digit depends on the number of threads.
import type { Entries } from "../../matrices/operator.ts";
import type { Job } from "../../runtime/job.ts";

/** One thread's way to the columns of a batch. */
export interface BatchReader {
  /** The entries off the diagonal whose coordinates are stored. */
  read(place: number): Entries;
  /** Of the column that was read last: the entries that it left out, and what its diagonal entry still lacked. */
  readonly lacking: number;
  readonly own: number;
  /** Writes the keys and values of those left out that are larger than `cut`, from `at` on, and gives where they end. */
  listLacking(cut: number, buffers: BatchBuffers, at: number): number;
}

/** All on shared memory. */
export interface BatchBuffers {
  /** A power of two. */
  shards: number;
  /** By place in the batch: the coordinate, and the size from which entries that are not stored are listed. */
  picked: Int32Array;
  cuts: Float64Array;
  /** One word: twice the places that are ready to be read, and 1 more once no others will be in this order. */
  ready: Int32Array;
  /** A hash table of 1 + the place, by coordinate. */
  slots: Int32Array;
  /**
   * Each place has `room` entries. Its buckets are the shards; then the entries within the batch, with the place as
   * their row; then the listed ones, by their keys. `starts` has `shards` + 3 places for each.
   */
  room: number;
  starts: Int32Array;
  rows: Int32Array;
  keyColumns: Int32Array;
  values: Float64Array;
  /** By place: the reader's `lacking` and `own`, the column times x, and the step. */
  lacking: Int32Array;
  owns: Float64Array;
  images: Float64Array;
  steps: Float64Array;
  /** By shard: the coordinates whose gradient has risen past the threshold, and their number. */
  risen: Int32Array[];
  risenCounts: Int32Array;
}

export interface BatchSetup<Source> {
  source: Source;
  buffers: BatchBuffers;
  x: Float64Array;
  rest: Float64Array;
  /** By coordinate: whether the pick knows it already. */
  isCandidate: Uint8Array;
}

export type BatchOrder =
  /** Task i reads the places from `first` + i · `PLACES_PER_TASK` on. With `onlyCut`, just those that list entries. */
  | { kind: "read"; first: number; findsImages: boolean; onlyCut: boolean }
  /** Task i adds to shard i. */
  | { kind: "add"; count: number; threshold: number };

export type BatchJob<Source> = Job<BatchSetup<Source>, BatchOrder>;

export const PLACES_PER_TASK = 4;
/** Shards take turns in blocks of 2⁶ coordinates, so that no two write to one cache line. */
const BLOCK_BITS = 6;

export const slotOf = (j: number, slots: Int32Array): number =>
  Math.imul(j, 0x9e3779b1) >>> (Math.clz32(slots.length) + 1);

/** Waits for the main thread, which prepares the places one after another while the others read. */
function isReady(ready: Int32Array, place: number): boolean {
  for (let seen = Atomics.load(ready, 0); ; seen = Atomics.load(ready, 0)) {
    if (place < seen >> 1 || seen & 1) return place < seen >> 1;
    Atomics.wait(ready, 0, seen);
  }
}

class BatchWorker {
  /** Only keeps the compiler from dropping loads. */
  touched = 0.5;
  private readonly bucketOf: Int32Array;
  private readonly next: Int32Array;

  constructor(private readonly setup: BatchSetup<unknown>) {
    this.bucketOf = new Int32Array(setup.buffers.room);
    this.next = new Int32Array(setup.buffers.shards + 2);
  }

  read(reader: BatchReader, order: BatchOrder & { kind: "read" }, task: number): void {
    const { buffers, x } = this.setup;
    const from = order.first + task * PLACES_PER_TASK;
    for (let place = from; place < from + PLACES_PER_TASK; place++) {
      if (!isReady(buffers.ready, place)) return;
      const cut = buffers.cuts[place];
      if (order.onlyCut && cut === Infinity) continue;
      const entries = reader.read(place);
      if (order.findsImages && x[buffers.picked[place]] === 0) buffers.images[place] = entries.dot(x);
      buffers.lacking[place] = reader.lacking;
      buffers.owns[place] = reader.own;
      const end = this.sort(entries, place);
      const lists = reader.lacking > 0 && cut < Infinity;
      buffers.starts[(place + 1) * (buffers.shards + 3) - 1] = lists
        ? reader.listLacking(cut, buffers, end)
        : end;
    }
  }

  add(count: number, threshold: number, shard: number): void {
    const { buffers, rest, isCandidate } = this.setup;
    const { starts, rows, values, steps, shards } = buffers;
    const risen = buffers.risen[shard];
    let found = 0;
    for (let place = 0, at = shard; place < count; place++, at += shards + 3) {
      const step = steps[place];
      // Loads alone wait for memory side by side; between branches they would wait one after another.
      let touched = 0;
      for (let e = starts[at], end = starts[at + 1] - 3; e < end; e += 4)
        touched += rest[rows[e]] + rest[rows[e + 1]] + (rest[rows[e + 2]] + rest[rows[e + 3]]);
      this.touched = touched;
      for (let e = starts[at], end = starts[at + 1]; e < end; e++) {
        const j = rows[e];
        const value = rest[j] - step * values[e];
        rest[j] = value;
        if (Math.abs(value) < threshold || isCandidate[j] === 1) continue;
        isCandidate[j] = 1;
        if (found < risen.length) risen[found] = j;
        found++;
      }
    }
    buffers.risenCounts[shard] = found;
  }

  /** Gives where the entries end. */
  private sort({ rows, values, count }: Entries, place: number): number {
    const { bucketOf, next } = this;
    const { buffers } = this.setup;
    const { shards, slots, picked, starts, rows: sortedRows, values: sortedValues } = buffers;
    const shift = Math.clz32(slots.length) + 1;
    const lastShard = (shards - 1) | 0;
    for (let e = 0; e < count; e++) {
      const j = rows[e];
      bucketOf[e] = (j >>> BLOCK_BITS) & lastShard;
      for (
        let slot = Math.imul(j, 0x9e3779b1) >>> shift;
        slots[slot] !== 0;
        slot = (slot + 1) & (slots.length - 1)
      ) {
        if (picked[slots[slot] - 1] !== j) continue;
        rows[e] = slots[slot] - 1;
        bucketOf[e] = shards;
        break;
      }
    }
    for (let bucket = 0; bucket < shards + 2; bucket++) next[bucket] = 0;
    for (let e = 0; e < count; e++) next[bucketOf[e] + 1]++;
    next[0] = place * buffers.room;
    for (let bucket = 0; bucket <= shards; bucket++) next[bucket + 1] += next[bucket];
    for (let bucket = 0; bucket < shards + 2; bucket++) starts[place * (shards + 3) + bucket] = next[bucket];
    for (let e = 0; e < count; e++) {
      const at = next[bucketOf[e]]++;
      sortedRows[at] = rows[e];
      sortedValues[at] = values[e];
    }
    return next[shards + 1];
  }
}

/** The module at `url` exports this as `job`. A thread makes its reader only when it first has a column to read. */
export const batchJob = <Source>(
  url: URL,
  readerFor: (source: Source, buffers: BatchBuffers, thread: number) => BatchReader | Promise<BatchReader>,
): BatchJob<Source> => ({
  url,
  prepare(setup, thread) {
    const worker = new BatchWorker(setup);
    let reader: BatchReader | null = null;
    return (order, task) => {
      if (order.kind === "add") return worker.add(order.count, order.threshold, task);
      if (reader) return worker.read(reader, order, task);
      return Promise.resolve(readerFor(setup.source, setup.buffers, thread)).then((made) => {
        reader = made;
        worker.read(made, order, task);
      });
    };
  },
});
