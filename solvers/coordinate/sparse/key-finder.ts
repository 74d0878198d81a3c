// Finds keys in the hash tables of key-table.ts, on any thread, while nobody adds to them.
import { KeyedEntries } from "../../matrices/keyed-operator.ts";
import { Entries } from "../../matrices/operator.ts";
import { instantiate } from "../../runtime/heap.ts";

/** A bucket is one cache line: so many times 1 + a key's column, filled from the left, and then their coordinates. */
export const SLOTS = 8;
export const BUCKET_WORDS = 2 * SLOTS;

type LookUp = (count: number, ...addresses: number[]) => number;

export const hashOf = (column: number): number => Math.imul(column, 0x9e3779b1);
/** Within its table, the bucket where the search for a key begins. */
export const homeOf = (table: number, column: number): number =>
  (hashOf(column) >>> 1) >>> (31 - (table & 31));

/** In the heap: the arrays of a column's entries, and of its keyed ones. */
export interface ColumnBuffers {
  rows: Int32Array;
  values: Float64Array;
  keyed: [runs: Int32Array, columns: Int32Array, values: Float64Array];
}

/** A column of H by its keys, and as a list of those entries whose coordinates are stored. */
export class KeyedColumn extends Entries {
  readonly keyed: KeyedEntries;

  constructor({ rows, values, keyed }: ColumnBuffers) {
    super(rows, values);
    this.keyed = new KeyedEntries(...keyed);
  }
}

/** Plain data, for workers. */
export interface SharedKeys {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  /** By row: 32 · its first bucket + log₂ of its buckets. Bucket 0 is empty, and serves the rows that have no table. */
  tables: Uint32Array;
  /** By bucket: a bit for each key whose search begins there. Most keys are missing, and this tells so from the cache. */
  filters: Int32Array;
  columns: ColumnBuffers[];
  /** By thread. */
  scratch: Int32Array[];
}

export class KeyFinder {
  /** All of the heap. */
  protected readonly words: Int32Array;
  protected readonly tables: Uint32Array;
  protected readonly filters: Int32Array;
  private readonly scratch: Int32Array;
  private readonly kernel: LookUp;

  constructor(
    readonly shared: SharedKeys,
    thread: number,
  ) {
    this.words = new Int32Array(shared.memory.buffer);
    this.tables = shared.tables;
    this.filters = shared.filters;
    this.scratch = shared.scratch[thread];
    this.kernel = instantiate<{ lookUp: LookUp }>(shared.module, shared.memory).lookUp;
  }

  columnAt(place: number): KeyedColumn {
    return new KeyedColumn(this.shared.columns[place]);
  }

  /** The coordinate of a key, or -1. */
  find(row: number, column: number): number {
    const slot = this.slotOf(this.tables[row], column);
    return this.words[slot] === 0 ? -1 : this.words[slot + SLOTS];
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

  /** The word that holds the key, or the empty one where it belongs. */
  protected slotOf(table: number, column: number): number {
    const { words } = this;
    const first = table >>> 5;
    const mask = (1 << (table & 31)) - 1;
    let bucket = homeOf(table, column);
    for (; ; bucket = (bucket + 1) & mask)
      for (let slot = BUCKET_WORDS * (first + bucket), end = slot + SLOTS; slot < end; slot++)
        if (words[slot] === 0 || words[slot] === column + 1) return slot;
  }
}
