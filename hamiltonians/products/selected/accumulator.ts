import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { hashOf } from "../../determinants/string-keys.ts";

/** An item is so many words: the two of a down string's key, a stored string, and the two excitations from there to it. */
export const ITEM = 5;
export const [ORIGIN, FIRST, SECOND] = [2, 3, 4];
export const ITEM_BYTES = 4 * ITEM + 8 + 16;

/**
 * A hash table that sums (Hx) by down string, for one up string. It starts small, to stay in the cache,
 * and can be confined to a part of all keys.
 */
export class Accumulator {
  count = 0;
  /** It was offered more than `limit` keys. */
  overflowed = false;
  readonly items: Int32Array;
  readonly sums: Float64Array;
  private readonly slots: Int32Array;
  private mask = 0;
  private partMask = 0;
  private part = 0;

  /** `limit` is a power of 2. */
  constructor(private readonly limit: number) {
    this.items = sharedArray(Int32Array, ITEM * limit);
    this.sums = sharedArray(Float64Array, limit);
    this.slots = sharedArray(Int32Array, 4 * limit);
  }

  /** From now on it takes the keys whose hash has `part` under `partMask`. */
  clear(partMask: number, part: number): void {
    this.mask = 63;
    for (let slot = 0; slot < 64; slot++) this.slots[slot] = 0;
    this.count = 0;
    this.overflowed = false;
    this.partMask = partMask;
    this.part = part;
  }

  add(low: number, high: number, origin: number, first: number, second: number, value: number): void {
    const { items, slots, mask } = this;
    const hash = hashOf(low, high);
    if (((hash >>> 22) & this.partMask) !== this.part) return;
    let slot = hash & mask;
    for (let item = slots[slot] - 1; item >= 0; item = slots[slot] - 1) {
      if (items[ITEM * item] === low && items[ITEM * item + 1] === high) {
        this.sums[item] += value;
        return;
      }
      slot = (slot + 1) & mask;
    }
    if (this.count === this.limit) {
      this.overflowed = true;
      return;
    }
    const at = ITEM * this.count;
    items[at] = low;
    items[at + 1] = high;
    items[at + ORIGIN] = origin;
    items[at + FIRST] = first;
    items[at + SECOND] = second;
    this.sums[this.count] = value;
    slots[slot] = ++this.count;
    if (3 * this.count > mask) this.grow();
  }

  private grow(): void {
    const { items, slots } = this;
    const mask = Math.min(4 * this.mask + 3, slots.length - 1);
    slots.fill(0, 0, mask + 1);
    for (let item = 0; item < this.count; item++) {
      let slot = hashOf(items[ITEM * item], items[ITEM * item + 1]) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = item + 1;
    }
    this.mask = mask;
  }
}
