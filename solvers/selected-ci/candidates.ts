// The top-k of the coordinates outside a selection, by PT2 contribution. Threads offer them side by side, and none
// waits for another. A record is left out only if it lies at or below a floor that more than k others have reached,
// so which are kept in the end does not depend on their order.
import { sharedArray } from "../runtime/shared.ts";

const [STRETCHES, COUNT, FLOOR] = [0, 1, 2];
/** A writer collects so many records at a time, and looks for their slots in stretches of as many. */
const STRETCH = 1024;
/** In place of a contribution, while a thread writes the record. */
const BUSY = 0xffffffff;
const INFINITE_BIN = 0x7f80;
/** The store is crowded if no more than this share of its slots is free. */
const CROWDED = 1 / 16;

/** Plain data. A record is `width` 32-bit words: its contribution in single precision, and then the coordinate's name. */
export interface CandidateStore {
  width: number;
  wanted: number;
  /** A ring of slots. One whose contribution is not above the floor is free. */
  records: Uint32Array;
  /** How many records have been stored, by the upper half of their contribution's bits. */
  bins: Uint32Array;
  state: Uint32Array;
}

const histogram = new Int32Array(2 ** 16);
const single = new Float32Array(1);
const singleBits = new Uint32Array(single.buffer);

/** Positive singles are ordered like their bits. */
function bitsOf(contribution: number): number {
  single[0] = contribution;
  return singleBits[0];
}

function contributionOf(bits: number): number {
  singleBits[0] = bits;
  return single[0];
}

const roomFor = (wanted: number): number => STRETCH * (Math.ceil((1.3 * wanted) / STRETCH) + 16);
export const candidateBytes = (wanted: number, words: number): number => 4 * (words + 1) * roomFor(wanted);

export function candidateStore(wanted: number, words: number, threshold: number): CandidateStore {
  const state = sharedArray(Uint32Array, 3);
  state[FLOOR] = bitsOf(threshold);
  return {
    width: words + 1,
    wanted,
    records: sharedArray(Uint32Array, (words + 1) * roomFor(wanted)),
    bins: sharedArray(Uint32Array, 2 ** 16),
    state,
  };
}

/** How many records `keepBest` has kept. */
export const countOf = ({ state }: CandidateStore): number => state[COUNT];

/** No record that was left out has a larger contribution. */
export const floorOf = ({ state }: CandidateStore): number => contributionOf(Atomics.load(state, FLOOR));

function raiseFloor({ state }: CandidateStore, bits: number): void {
  for (let floor = Atomics.load(state, FLOOR); floor < bits; floor = Atomics.load(state, FLOOR))
    Atomics.compareExchange(state, FLOOR, floor, bits);
}

/**
 * The bits of the largest contribution after the first `wanted`, up to the word `end`, by a radix selection on their
 * two halves; 0 if there is none. While others write it may be too low, but never too high.
 */
function firstLeftOut({ width, records }: CandidateStore, end: number, wanted: number): number {
  let found = 0;
  for (const shift of [16, 0]) {
    let room = wanted;
    histogram.fill(0);
    for (let at = 0; at < end; at += width) {
      const bits = records[at];
      if (bits === BUSY) continue;
      if (shift > 0 || bits >>> 16 === found >>> 16) histogram[(bits >>> shift) & 0xffff]++;
      else if (bits > found) room--;
    }
    let digit = 0xffff;
    for (; digit >= 0 && histogram[digit] <= room; digit--) room -= histogram[digit];
    if (digit < 0) return 0;
    found += digit * 2 ** shift;
  }
  return found;
}

/** Once all offers are made: moves at most `wanted` records to the front. It may be called again, for fewer. */
export function keepBest(store: CandidateStore, wanted: number): void {
  const { width, records, state } = store;
  const end = Math.min(records.length, width * (state[COUNT] + STRETCH * state[STRETCHES]));
  raiseFloor(store, firstLeftOut(store, end, wanted));
  const floor = state[FLOOR];
  let kept = 0;
  for (let at = 0; at < end; at += width)
    if (records[at] > floor) for (let word = 0; word < width; word++) records[kept++] = records[at + word];
  state[COUNT] = kept / width;
  state[STRETCHES] = 0;
}

/** One thread's way into the store. */
export class CandidateWriter {
  /** Only a larger contribution is worth offering. */
  floor: number;
  readonly records: Uint32Array;
  private end = 0;
  private floorBits = 0;
  /** What is left of its stretch of the ring, in words. */
  private next = 0;
  private last = 0;
  /** The words that it has passed, and filled, since it last asked whether the store is crowded. */
  private passed = 0;
  private filled = 0;

  constructor(private readonly store: CandidateStore) {
    this.floor = floorOf(store);
    this.records = new Uint32Array(store.width * STRETCH);
  }

  /** Gives the place in `records` for the caller's words. */
  offer(contribution: number): number {
    if (this.end === this.records.length) this.flush();
    this.records[this.end] = bitsOf(contribution);
    this.end += this.store.width;
    return this.end - this.store.width + 1;
  }

  flush(): void {
    const { state, width } = this.store;
    this.floorBits = Atomics.load(state, FLOOR);
    for (let at = 0; at < this.end; at += width) this.place(at);
    this.end = 0;
    this.floor = floorOf(this.store);
  }

  private place(at: number): void {
    const { records, bins, width } = this.store;
    const bits = this.records[at];
    while (bits > this.floorBits) {
      if (this.next === this.last) this.takeStretch();
      const to = this.next;
      this.next += width;
      const old = records[to];
      // The ring may have come round to a stretch that a slow thread still has.
      if (old > this.floorBits || Atomics.compareExchange(records, to, old, BUSY) !== old) continue;
      for (let word = 1; word < width; word++) records[to + word] = this.records[at + word];
      Atomics.store(records, to, bits);
      Atomics.add(bins, bits >>> 16, 1);
      this.filled += width;
      return;
    }
  }

  /** It also raises the floor, which frees slots. */
  private takeStretch(): void {
    const { store } = this;
    const { records, bins, state, wanted } = store;
    const { length } = this.records;
    const taken = Atomics.add(state, STRETCHES, 1);
    this.next = (taken * length) % records.length;
    this.last = this.next + length;
    let bin = taken * STRETCH > wanted ? INFINITE_BIN : 0;
    for (let room = wanted; bin > 0 && bins[bin] <= room; bin--) room -= bins[bin];
    raiseFloor(store, bin << 16);
    this.passed += length;
    if (this.passed >= records.length) {
      // The bins cannot part contributions that are nearly equal.
      if (this.filled <= CROWDED * this.passed)
        raiseFloor(store, firstLeftOut(store, records.length, wanted));
      this.passed = 0;
      this.filled = 0;
    }
    this.floorBits = Atomics.load(state, FLOOR);
  }
}
