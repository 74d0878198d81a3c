// From keys to the numbers of the stored coordinates. Each row has a hash table of its own, so that the entries of
// a column lie together, and the rows that matter stay in the cache.
import { KeyedEntries, RUN } from "../../matrices/keyed-operator.ts";
import { Entries } from "../../matrices/operator.ts";
import { HEAP_BYTES, Heap, instantiate, kernelModule } from "../../runtime/heap.ts";

/** A bucket is one cache line: so many times 1 + a key's column, filled from the left, and then their coordinates. */
const SLOTS = 8;
const BUCKET_WORDS = 2 * SLOTS;
const BUCKET_BYTES = 4 * BUCKET_WORDS;
/** A table doubles beyond this many keys to a bucket. */
const LOAD = 6;

type LookUp = (count: number, ...addresses: number[]) => number;

const hashOf = (column: number): number => Math.imul(column, 0x9e3779b1);
/** Within its table, the bucket where the search for a key begins. */
const homeOf = (table: number, column: number): number => (hashOf(column) >>> 1) >>> (31 - (table & 31));

/** A column of H by its keys, and as a list of those entries whose coordinates are stored. */
export class KeyedColumn extends Entries {
  readonly keyed: KeyedEntries;

  constructor(heap: Heap, room: number) {
    super(heap.allocate(Int32Array, room + 1), heap.allocate(Float64Array, room + 1));
    this.keyed = new KeyedEntries(
      heap.allocate(Int32Array, RUN * room),
      heap.allocate(Int32Array, room),
      heap.allocate(Float64Array, room),
    );
  }
}

export class KeyTable {
  readonly columns: KeyedColumn[];
  /** By row: 32 · its first bucket + log₂ of its buckets. Bucket 0 is empty, and serves the rows that have no table. */
  private readonly tables: Uint32Array;
  private readonly counts: Int32Array;
  /** By bucket: a bit for each key whose search begins there. Most keys are missing, and this tells so from the cache. */
  private readonly filters: Int32Array;
  private readonly scratch: Int32Array;
  /** All of the heap. */
  private readonly words: Int32Array;
  private readonly kernel: LookUp;
  /** By log₂ of the buckets: the first of a chain of tables that were outgrown. */
  private readonly unused = new Int32Array(32);
  private readonly firstBucket: number;
  private readonly endBucket: number;
  private nextBucket: number;
  private rowsUsed = 0;

  /** It has `columns` buffers of `room` entries. Of the `bytes` for its buckets, only those in use are taken. */
  constructor(maxRows: number, bytes: number, columns: number, room: number) {
    const heap = new Heap(HEAP_BYTES);
    this.columns = Array.from({ length: columns }, () => new KeyedColumn(heap, room));
    this.scratch = heap.allocate(Int32Array, 4 * (room + 1));
    this.tables = heap.allocate(Uint32Array, maxRows);
    this.counts = new Int32Array(maxRows);
    const buckets = Math.floor(
      Math.min(bytes, HEAP_BYTES - heap.memory.buffer.byteLength) / (BUCKET_BYTES + 5),
    );
    this.firstBucket = heap.allocate(Int32Array, buckets * BUCKET_WORDS).byteOffset / BUCKET_BYTES;
    this.nextBucket = this.firstBucket;
    this.endBucket = this.firstBucket + buckets;
    this.filters = heap.allocate(Int32Array, this.endBucket);
    this.words = new Int32Array(heap.memory.buffer);
    const module = kernelModule("solvers/coordinate/sparse/lookup-kernels");
    this.kernel = instantiate<{ lookUp: LookUp }>(module, heap.memory).lookUp;
  }

  get bytes(): number {
    return (BUCKET_BYTES + 4) * (this.nextBucket - this.firstBucket) + 8 * this.rowsUsed;
  }

  /** The coordinate of a key, or -1. */
  find(row: number, column: number): number {
    const slot = this.slotOf(this.tables[row], column);
    return this.words[slot] === 0 ? -1 : this.words[slot + SLOTS];
  }

  /** For a key that is not there yet. Gives false if there is no room. */
  add(row: number, column: number, coordinate: number): boolean {
    const { tables, counts } = this;
    if ((counts[row] === 0 || counts[row] === LOAD << (tables[row] & 31)) && !this.grow(row)) return false;
    this.put(tables[row], column, coordinate);
    counts[row]++;
    return true;
  }

  /** Lists the column's entries whose keys are there. */
  lookUp(column: KeyedColumn): void {
    const { keyed } = column;
    column.count = this.kernel(
      keyed.runCount,
      keyed.runs.byteOffset,
      keyed.columns.byteOffset,
      keyed.values.byteOffset,
      this.tables.byteOffset,
      this.filters.byteOffset,
      this.scratch.byteOffset,
      column.rows.byteOffset,
      column.values.byteOffset,
    );
  }

  /** The plain twin of `lookUp`. */
  lookUpPlainly(entries: KeyedColumn): void {
    entries.count = 0;
    entries.keyed.forEach((row, column, value) => {
      const j = this.find(row, column);
      if (j >= 0) entries.append(j, value);
    });
  }

  private put(table: number, column: number, coordinate: number): void {
    const slot = this.slotOf(table, column);
    this.words[slot] = column + 1;
    this.words[slot + SLOTS] = coordinate;
    this.filters[(table >>> 5) + homeOf(table, column)] |= 1 << (hashOf(column) >>> 8);
  }

  /** The word that holds the key, or the empty one where it belongs. */
  private slotOf(table: number, column: number): number {
    const { words } = this;
    const first = table >>> 5;
    const mask = (1 << (table & 31)) - 1;
    let bucket = homeOf(table, column);
    for (; ; bucket = (bucket + 1) & mask)
      for (let slot = BUCKET_WORDS * (first + bucket), end = slot + SLOTS; slot < end; slot++)
        if (words[slot] === 0 || words[slot] === column + 1) return slot;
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
