// The columns of one batch, read and added to z by all threads, on either storage. batch-job.ts does their work.
import { builtFile } from "../../runtime/built-file.ts";
import { sharedArray } from "../../runtime/shared.ts";
import type { LoadedJob, Team } from "../../runtime/team.ts";
import type { DescentState } from "../state/state.ts";
import {
  type BatchBuffers,
  type BatchOrder,
  type BatchReader,
  batchJob,
  PLACES_PER_TASK,
  slotOf,
} from "./batch-job.ts";
import { Candidates, mostCandidates } from "./candidates.ts";
import type { OperatorOnThreads } from "./index-reader.ts";

/** With no `batch` given, a step takes up to so many coordinates, and their columns up to so many entries. */
const DEFAULT = { batch: 1024, entries: 2 ** 22 };
/** Most coordinates that a column reaches are not in the batch, and an empty slot tells so at once. */
const SLOTS_PER_PLACE = 16;

const powerOfTwo = (least: number): number => 2 ** Math.ceil(Math.log2(least));

/** The most coordinates in a step. Their columns take no more than a tenth of the `memory`, unless a `batch` is given. */
export function largestBatch(maxColumnEntries: number, memory: number, batch?: number): number {
  const entries = Math.min(DEFAULT.entries, memory / 10 / 16);
  return batch ?? Math.min(DEFAULT.batch, Math.max(1, powerOfTwo(entries / maxColumnEntries) / 2));
}

/** What the buffers of such a batch take. */
export const batchBytes = (maxColumnEntries: number, batch: number): number =>
  batch * (16 * maxColumnEntries + 8 * SLOTS_PER_PLACE + 400);

function buffersFor(
  { maxColumnEntries: room, x }: DescentState,
  batch: number,
  threads: number,
): BatchBuffers {
  const shards = powerOfTwo(threads);
  const [cuts, owns, images, steps] = [0, 1, 2, 3].map(() => sharedArray(Float64Array, batch));
  return {
    shards,
    room,
    cuts,
    owns,
    images,
    steps,
    ready: sharedArray(Int32Array, 1),
    picked: sharedArray(Int32Array, batch),
    lacking: sharedArray(Int32Array, batch),
    slots: sharedArray(Int32Array, powerOfTwo(SLOTS_PER_PLACE * batch)),
    starts: sharedArray(Int32Array, batch * (shards + 3)),
    rows: sharedArray(Int32Array, batch * room),
    keyColumns: sharedArray(Int32Array, batch * room),
    values: sharedArray(Float64Array, batch * room),
    risen: Array.from({ length: shards }, () => sharedArray(Int32Array, mostCandidates(x.length, batch))),
    risenCounts: sharedArray(Int32Array, shards),
  };
}

/** What a state that grows does for a batch. sparse-state.ts explains each member. */
export interface GrowingStore {
  readonly compression: number;
  readonly isFull: boolean;
  readonly operator: { readonly largestEntry: number };
  entryOf(row: number, column: number): number;
  refuses(j: number, entering: number): boolean;
  completeDiagonal(j: number, own: number): void;
  cutFor(step: number): number;
  countAsDropped(entries: number, step: number, cut: number): void;
}

/** Where the columns come from: the main thread's reader, and what makes one on the others, if anything can. */
export interface Origin {
  /** The state again, if it is sparse. */
  store?: GrowingStore;
  readerFor(buffers: BatchBuffers): BatchReader;
  others?: OperatorOnThreads;
  /** Prepares the column of coordinate j for the readers. Gives false if those before it must be read first. */
  prepare?(j: number, place: number, first: number): boolean;
}

export class BatchColumns {
  readonly buffers: BatchBuffers;
  readonly candidates: Candidates;
  private readonly store: GrowingStore | undefined;
  private readonly loaded: LoadedJob<BatchOrder>;

  constructor(
    private readonly state: DescentState,
    private readonly origin: Origin,
    batch: number,
    team: Team,
  ) {
    const { others, readerFor } = origin;
    this.store = origin.store;
    const threads = others ? team.threads : 1;
    this.buffers = buffersFor(state, batch, threads);
    this.candidates = new Candidates(state, batch);
    const job = batchJob(others?.job.url ?? builtFile("./"), (_, buffers) => readerFor(buffers));
    const [{ x, rest }, { buffers, candidates }] = [state, this];
    const setup = { source: others?.source, buffers, x, rest, isCandidate: candidates.isListed };
    this.loaded = team.load(job, setup, threads);
  }

  /** Leaves out of the first `count` picked those that may not enter x, and gives how many remain. */
  admit(count: number): number {
    const { store, buffers } = this;
    let [kept, entering] = [0, 0];
    for (const j of buffers.picked.subarray(0, count)) {
      const isNew = this.state.x[j] === 0;
      if (isNew && store?.refuses(j, entering)) continue;
      entering += +isNew;
      buffers.picked[kept++] = j;
    }
    return kept;
  }

  /** Reads the columns of the first `count` picked. After it, their entries of z and of the diagonal are exact. */
  async read(count: number): Promise<void> {
    const { state, store, buffers } = this;
    const findsImages = state.droppedNorm > 0;
    // Without compression the entries that a step creates are known before it.
    buffers.cuts.fill(store?.compression === 0 && !store.isFull ? 0 : Infinity, 0, count);
    await this.readAll(count, findsImages);
    for (let place = 0; findsImages && place < count; place++)
      if (state.x[buffers.picked[place]] === 0) state.rest[buffers.picked[place]] = -buffers.images[place];
  }

  /** Takes the buffers' `steps`, on the columns that were read. */
  async move(count: number): Promise<void> {
    const { state, store, buffers, candidates } = this;
    const { picked, steps, cuts, lacking } = buffers;
    if (
      store &&
      cuts[0] === Infinity &&
      this.setCuts(store, count) &&
      lacking.subarray(0, count).some(Boolean)
    )
      await this.runReads(count, false, true);
    for (let place = 0; place < count; place++) state.moveWith(this, place, picked[place], steps[place]);
    await this.addBeyondBatch(count);
    for (let place = 0; place < count; place++) candidates.offer(picked[place]);
  }

  /** Adds x_j times column j to z, for each of the first `count` picked. */
  async spread(count: number): Promise<void> {
    const { state, store, buffers } = this;
    const { picked, steps } = buffers;
    this.candidates.threshold = Infinity;
    for (let place = 0; place < count; place++) steps[place] = state.x[picked[place]];
    if (store) this.setCuts(store, count);
    await this.readAll(count, false);
    for (let place = 0; place < count; place++) {
      this.addTo(place, state.rest, -steps[place]);
      state.rest[picked[place]] += steps[place] * (state.shift - state.anchor);
    }
    await this.addBeyondBatch(count);
  }

  /** Adds the part of a column that lies within the batch. */
  addTo(place: number, y: Float64Array, scale: number): void {
    const { picked, starts, rows, values, shards } = this.buffers;
    const at = place * (shards + 3) + shards;
    for (let e = starts[at]; e < starts[at + 1]; e++) y[picked[rows[e]]] += scale * values[e];
    y[picked[place]] += scale * (this.state.shift - this.state.diagonal[picked[place]]);
  }

  release(): void {
    this.loaded.release();
  }

  /** Gives whether any step may create an entry. */
  private setCuts(store: GrowingStore, count: number): boolean {
    const { cuts, steps } = this.buffers;
    let creates = false;
    for (let place = 0; place < count; place++) {
      const cut = store.cutFor(Math.abs(steps[place]));
      cuts[place] = cut < store.operator.largestEntry ? cut : Infinity;
      creates ||= cuts[place] < Infinity;
    }
    return creates;
  }

  private async readAll(count: number, findsImages: boolean): Promise<void> {
    const { picked, slots, owns } = this.buffers;
    slots.fill(0);
    for (let place = 0; place < count; place++) {
      let slot = slotOf(picked[place], slots);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = place + 1;
    }
    await this.runReads(count, findsImages, false);
    for (let place = 0; place < count; place++) this.store?.completeDiagonal(picked[place], owns[place]);
  }

  private async runReads(count: number, findsImages: boolean, onlyCut: boolean): Promise<void> {
    const { ready } = this.buffers;
    for (let first = 0; first < count; first = Atomics.load(ready, 0) >> 1) {
      Atomics.store(ready, 0, 2 * first);
      const order: BatchOrder = { kind: "read", first, findsImages, onlyCut };
      const tasks = Math.ceil((count - first) / PLACES_PER_TASK);
      await this.loaded.run(order, tasks, undefined, () => this.prepare(first, count));
    }
  }

  private prepare(first: number, count: number): void {
    const [{ picked, ready }, { prepare }] = [this.buffers, this.origin];
    let end = prepare ? first : count;
    try {
      while (end < count && prepare?.(picked[end], end, first)) {
        Atomics.store(ready, 0, 2 * ++end);
        if (end % PLACES_PER_TASK === 0) Atomics.notify(ready, 0);
      }
    } finally {
      Atomics.store(ready, 0, 2 * end + 1);
      Atomics.notify(ready, 0);
    }
  }

  /** The new entries of z are none of those that the other threads add to. */
  private async addBeyondBatch(count: number): Promise<void> {
    const { buffers, candidates, store } = this;
    await this.loaded.run(
      { kind: "add", count, threshold: candidates.threshold },
      buffers.shards,
      undefined,
      () => {
        for (let place = 0; store && place < count; place++) this.create(store, place);
      },
    );
    for (const [shard, risen] of buffers.risen.entries()) candidates.take(risen, buffers.risenCounts[shard]);
  }

  /** Creates the entries that were listed for a place, and counts the others that it lacks as dropped. */
  private create(store: GrowingStore, place: number): void {
    const { starts, rows, keyColumns, values, steps, lacking, shards } = this.buffers;
    const at = place * (shards + 3) + shards + 1;
    const cut = store.cutFor(Math.abs(steps[place]));
    let missing = lacking[place];
    for (let e = starts[at]; e < starts[at + 1]; e++) {
      const j = store.entryOf(rows[e], keyColumns[e]);
      if (j < 0) continue;
      missing--;
      this.state.rest[j] -= steps[place] * values[e];
      this.candidates.offer(j);
    }
    store.countAsDropped(missing, Math.abs(steps[place]), cut);
  }
}
