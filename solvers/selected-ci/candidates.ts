// The top-k of the coordinates outside a selection, by PT2 contribution. Several threads offer them, and which are
// kept does not depend on their order.
import { sharedArray } from "../runtime/shared.ts";

const [LOCK, COUNT, FLOOR] = [0, 1, 2];
const FLUSH_RECORDS = 1024;

/** Plain data. A record is `width` 32-bit words: its contribution in single precision, and then the coordinate's name. */
export interface CandidateStore {
  width: number;
  wanted: number;
  records: Uint32Array;
  state: Int32Array;
}

const histogram = new Int32Array(2 ** 16);
const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** Positive singles are ordered like their bits. */
export function bitsOf(contribution: number): number {
  single[0] = contribution;
  return singleBits[0];
}

function contributionOf(bits: number): number {
  singleBits[0] = bits;
  return single[0];
}

const roomFor = (wanted: number): number => Math.ceil(1.3 * wanted) + 16 * FLUSH_RECORDS;
export const candidateBytes = (wanted: number, words: number): number => 4 * (words + 1) * roomFor(wanted);

export function candidateStore(wanted: number, words: number, threshold: number): CandidateStore {
  const state = sharedArray(Int32Array, 3);
  state[FLOOR] = bitsOf(threshold);
  return {
    width: words + 1,
    wanted,
    records: sharedArray(Uint32Array, (words + 1) * roomFor(wanted)),
    state,
  };
}

export const countOf = ({ state }: CandidateStore): number => state[COUNT];

/** No record that was left out has a larger contribution. */
export const floorOf = ({ state }: CandidateStore): number => contributionOf(Atomics.load(state, FLOOR));

/** Keeps at most `wanted` records, by a radix selection on the two halves of their contributions. */
export function keepBest({ width, records, state }: CandidateStore, wanted: number): void {
  const end = state[COUNT] * width;
  if (state[COUNT] <= wanted) return;
  let [floor, room] = [0, wanted];
  for (const shift of [16, 0]) {
    histogram.fill(0);
    for (let at = 0; at < end; at += width)
      if (shift > 0 || records[at] >>> 16 === floor >>> 16) histogram[(records[at] >>> shift) & 0xffff]++;
    let digit = 0xffff;
    for (; histogram[digit] <= room; digit--) room -= histogram[digit];
    floor |= digit << shift;
  }
  let kept = 0;
  for (let at = 0; at < end; at += width)
    if (records[at] > floor) for (let word = 0; word < width; word++) records[kept++] = records[at + word];
  state[COUNT] = kept / width;
  Atomics.store(state, FLOOR, floor);
}

/** One thread's way into the store. */
export class CandidateWriter {
  /** Only a larger contribution is worth offering. */
  floor: number;
  readonly records: Uint32Array;
  private end = 0;

  constructor(private readonly store: CandidateStore) {
    this.floor = floorOf(store);
    this.records = new Uint32Array(store.width * FLUSH_RECORDS);
  }

  /** Gives the place in `records` for the caller's words. */
  offer(contribution: number): number {
    if (this.end === this.records.length) this.flush();
    this.records[this.end] = bitsOf(contribution);
    this.end += this.store.width;
    return this.end - this.store.width + 1;
  }

  flush(): void {
    const { store, records } = this;
    const { state, width } = store;
    while (Atomics.compareExchange(state, LOCK, 0, 1) !== 0) Atomics.wait(state, LOCK, 1);
    try {
      if (state[COUNT] * width + this.end > store.records.length) keepBest(store, store.wanted);
      let to = state[COUNT] * width;
      for (let at = 0; at < this.end; at += width)
        if (records[at] > state[FLOOR])
          for (let word = 0; word < width; word++) store.records[to++] = records[at + word];
      state[COUNT] = to / width;
    } finally {
      Atomics.store(state, LOCK, 0);
      Atomics.notify(state, LOCK);
    }
    this.end = 0;
    this.floor = floorOf(store);
  }
}
