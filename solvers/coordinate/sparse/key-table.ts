// From keys to the numbers of the stored coordinates. Each row has a hash table of its own, so that the entries of
// a column lie together, and the rows that matter stay in the cache.
import { RUN } from "../../matrices/keyed-operator.ts";
import { HEAP_BYTES, Heap, kernelModule } from "../../runtime/heap.ts";
import {
  BUCKET_WORDS,
  type ColumnBuffers,
  hashOf,
  homeOf,
  type KeyedColumn,
  KeyFinder,
  SLOTS,
} from "./key-finder.ts";

const BUCKET_BYTES = 4 * BUCKET_WORDS;
/** A table doubles beyond this many keys to a bucket. */
const LOAD = 6;

const buffersIn = (heap: Heap, room: number): ColumnBuffers => ({
  rows: heap.allocate(Int32Array, room + 1),
  values: heap.allocate(Float64Array, room + 1),
  keyed: [
    heap.allocate(Int32Array, RUN * room),
    heap.allocate(Int32Array, room),
    heap.allocate(Float64Array, room),
  ],
});

export class KeyTable extends KeyFinder {
  readonly columns: KeyedColumn[];
  private readonly counts: Int32Array;
  /** By log₂ of the buckets: the first of a chain of tables that were outgrown. */
  private readonly unused = new Int32Array(32);
  private readonly firstBucket: number;
  private readonly endBucket: number;
  private nextBucket: number;
  private rowsUsed = 0;

  /**
   * It has `columns` buffers of `room` entries, and at least one for each of the `threads` that look keys up. Of the
   * `bytes` for its buckets, only those in use are taken.
   */
  constructor(maxRows: number, bytes: number, columns: number, room: number, threads = 1) {
    const heap = new Heap(HEAP_BYTES);
    const buffers = Array.from({ length: Math.max(columns, threads) }, () => buffersIn(heap, room));
    const scratch = Array.from({ length: threads }, () => heap.allocate(Int32Array, 4 * (room + 1)));
    const tables = heap.allocate(Uint32Array, maxRows);
    const buckets = Math.floor(
      Math.min(bytes, HEAP_BYTES - heap.memory.buffer.byteLength) / (BUCKET_BYTES + 5),
    );
    const firstBucket = heap.allocate(Int32Array, buckets * BUCKET_WORDS).byteOffset / BUCKET_BYTES;
    const filters = heap.allocate(Int32Array, firstBucket + buckets);
    const module = kernelModule("solvers/coordinate/sparse/lookup-kernels");
    super({ module, memory: heap.memory, tables, filters, columns: buffers, scratch }, 0);
    this.columns = Array.from({ length: columns }, (_, place) => this.columnAt(place));
    this.counts = new Int32Array(maxRows);
    this.firstBucket = firstBucket;
    this.nextBucket = firstBucket;
    this.endBucket = firstBucket + buckets;
  }

  get bytes(): number {
    return (BUCKET_BYTES + 4) * (this.nextBucket - this.firstBucket) + 8 * this.rowsUsed;
  }

  /** For a key that is not there yet. Gives false if there is no room. */
  add(row: number, column: number, coordinate: number): boolean {
    const { tables, counts } = this;
    if ((counts[row] === 0 || counts[row] === LOAD << (tables[row] & 31)) && !this.grow(row)) return false;
    this.put(tables[row], column, coordinate);
    counts[row]++;
    return true;
  }

  private put(table: number, column: number, coordinate: number): void {
    const slot = this.slotOf(table, column);
    this.words[slot] = column + 1;
    this.words[slot + SLOTS] = coordinate;
    this.filters[(table >>> 5) + homeOf(table, column)] |= 1 << (hashOf(column) >>> 8);
  }

  private grow(row: number): boolean {
    const { tables, words, unused } = this;
    const old = tables[row];
    const size = old === 0 ? 0 : (old & 31) + 1;
    const first = this.allocate(size);
    if (first < 0) return false;
    const table = 32 * first + size;
    tables[row] = table;
    this.rowsUsed = Math.max(this.rowsUsed, row + 1);
    if (old === 0) return true;
    const from = BUCKET_WORDS * (old >>> 5);
    for (let bucket = from, end = from + (SLOTS << size); bucket < end; bucket += BUCKET_WORDS) {
      for (let slot = bucket; slot < bucket + SLOTS && words[slot] !== 0; slot++) {
        this.put(table, words[slot] - 1, words[slot + SLOTS]);
        words[slot] = 0;
      }
    }
    this.filters.fill(0, old >>> 5, (old >>> 5) + (1 << (size - 1)));
    words[from + SLOTS] = unused[size - 1];
    unused[size - 1] = old >>> 5;
    return true;
  }

  /** The first of 2^size empty buckets, or -1. */
  private allocate(size: number): number {
    const { unused } = this;
    let first = unused[size];
    if (first > 0) unused[size] = this.words[BUCKET_WORDS * first + SLOTS];
    else if (this.nextBucket + (1 << size) > this.endBucket) return -1;
    else {
      first = this.nextBucket;
      this.nextBucket += 1 << size;
    }
    return first;
  }
}
