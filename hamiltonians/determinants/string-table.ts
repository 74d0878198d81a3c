// Any set of strings of one spin, found by key, with no ranking of all strings.

import { sharedArray } from "../../solvers/runtime/shared.ts";
import { withSteadyShape } from "../../solvers/runtime/steady-shape.ts";
import { listOccupied, wordsFor } from "./bitstring.ts";
import { writeParities } from "./excitation-signs.ts";
import type { Orbitals } from "./label-group.ts";
import {
  type Dictionary,
  hashOf,
  indexAll,
  type KeyedStrings,
  orbitalKeys,
  slotOf,
  slotsFor,
  writeKey,
} from "./string-keys.ts";
import type { StringList, Strings } from "./strings.ts";

/** Plain data, for workers. Strings are sorted by label and then by key. */
export interface StringData extends StringList, KeyedStrings {
  /** String s has its rising orbitals from s * electrons on. */
  occupied: Uint16Array;
  /** Laid out like `bits`: bit p tells whether an odd number of electrons lies below p. */
  parities: Uint32Array;
}

export interface StringTable extends Strings {
  data: StringData;
}

export const tableBytesPerString = (orbitals: number, electrons: number): number =>
  8 * wordsFor(orbitals) + 2 * electrons + 30;

/** A stable sort of `order` by 16 bits of each string. */
function sortBy(order: Int32Array, digitOf: (s: number) => number): Int32Array {
  if (order.length < 4096) return order.sort((a, b) => digitOf(a) - digitOf(b));
  const [next, sorted] = [sharedArray(Int32Array, 2 ** 16 + 1), sharedArray(Int32Array, order.length)];
  for (let i = 0; i < order.length; i++) next[digitOf(order[i]) + 1]++;
  for (let digit = 0; digit < 2 ** 16; digit++) next[digit + 1] += next[digit];
  for (let i = 0; i < order.length; i++) sorted[next[digitOf(order[i])]++] = order[i];
  return sorted;
}

/** Gathers strings, and then makes a table whose order does not depend on that in which they came. */
export class StringCollector {
  size = 0;
  private readonly words: number;
  private readonly orbitalKeys: Int32Array;
  private readonly scratch: Uint32Array;
  private found: Dictionary;

  constructor(
    private readonly orbitals: Orbitals,
    private readonly electrons: number,
  ) {
    const words = wordsFor(orbitals.labels.length);
    this.words = words;
    this.orbitalKeys = orbitalKeys(orbitals.labels.length);
    this.scratch = new Uint32Array(words);
    this.found = { words, bits: new Uint32Array(0), keys: new Int32Array(0), slots: new Int32Array(0) };
  }

  /** By provisional index. It is replaced as the collector grows. */
  get bits(): Uint32Array {
    return this.found.bits;
  }

  get bytes(): number {
    const { bits, keys, slots } = this.found;
    return bits.byteLength + keys.byteLength + slots.byteLength;
  }

  /** Gives a provisional index for the string whose words start at `at`. */
  add(bits: Uint32Array, at: number): number {
    if (2 * this.size === this.found.keys.length) this.grow();
    const { found, size, words } = this;
    writeKey(bits, at, words, this.orbitalKeys, found.keys, 2 * size);
    const slot = slotOf(found, found.keys[2 * size], found.keys[2 * size + 1], bits, at);
    if (found.slots[slot] > 0) return found.slots[slot] - 1;
    for (let word = 0; word < words; word++) found.bits[size * words + word] = bits[at + word];
    found.slots[slot] = ++this.size;
    return size;
  }

  /**
   * Brings into the cache what `add` will read for so many strings, in a `scratch` of one entry more. Loads alone wait for
   * memory side by side; between branches they would wait one after another.
   */
  touch(bits: Uint32Array, count: number, scratch: Int32Array): void {
    const { words, orbitalKeys } = this;
    const { slots, keys } = this.found;
    for (let i = 0; i < count; i++) {
      writeKey(bits, i * words, words, orbitalKeys, scratch, i);
      scratch[i] = hashOf(scratch[i], scratch[i + 1]) & (slots.length - 1);
    }
    for (let i = 0; i < count; i++) scratch[i] = slots[scratch[i]];
    for (let i = 0; i < count; i++) scratch[i] = keys[(2 * scratch[i] - 2) & (keys.length - 1)];
  }

  addOrbitals(occupied: ArrayLike<number>): number {
    const bits = this.scratch.fill(0);
    for (let i = 0; i < occupied.length; i++) bits[occupied[i] >> 5] |= 1 << occupied[i];
    return this.add(bits, 0);
  }

  /** Adds every image under a group of orbital permutations. `indexOf` takes a provisional index to the table's. */
  finish(permutations: Int32Array[] = []): { table: StringTable; indexOf: Int32Array } {
    const { words, electrons } = this;
    const [occupied, moved] = [new Int32Array(electrons), new Int32Array(electrons)];
    const isClosed = sharedArray(Uint8Array, this.size);
    for (let s = 0; s < isClosed.length && permutations.length > 1; s++) {
      if (isClosed[s]) continue;
      listOccupied(this.found.bits, s * words, words, occupied);
      for (const permutation of permutations) {
        for (let i = 0; i < electrons; i++) moved[i] = permutation[occupied[i]];
        const image = this.addOrbitals(moved);
        if (image < isClosed.length) isClosed[image] = 1;
      }
    }
    const { group, labels } = this.orbitals;
    const { bits, keys } = this.found;
    const labelOf = sharedArray(Int16Array, this.size);
    for (let s = 0; s < this.size; s++) {
      listOccupied(bits, s * words, words, occupied);
      for (let i = 0; i < electrons; i++) labelOf[s] = group.add(labelOf[s], labels[occupied[i]]);
    }
    let order: Int32Array = sharedArray(Int32Array, this.size);
    for (let s = 0; s < this.size; s++) order[s] = s;
    for (let digit = 0; digit < Math.min(4, labels.length / 16); digit++)
      order = sortBy(order, (s) => (keys[2 * s + (digit >> 1)] >>> (16 * (digit & 1))) & 0xffff);
    order = sortBy(order, (s) => labelOf[s]);
    const indexOf = sharedArray(Int32Array, this.size);
    for (let place = 0; place < order.length; place++) indexOf[order[place]] = place;
    return { table: tableOf(this.arranged(order, labelOf)), indexOf };
  }

  private arranged(order: Int32Array, labelOf: Int16Array): StringData {
    const { size, words, electrons, found } = this;
    const data: StringData = {
      size,
      words,
      electrons,
      orbitalKeys: this.orbitalKeys,
      bits: sharedArray(Uint32Array, size * words),
      parities: sharedArray(Uint32Array, size * words),
      keys: sharedArray(Int32Array, 2 * size),
      slots: sharedArray(Int32Array, slotsFor(size)),
      occupied: sharedArray(Uint16Array, size * electrons),
      labelOf: sharedArray(Int16Array, size),
      blockStart: sharedArray(Int32Array, this.orbitals.group.size + 1),
    };
    const occupied = new Int32Array(electrons);
    for (let s = 0; s < size; s++) {
      for (let word = 0; word < words; word++)
        data.bits[s * words + word] = found.bits[order[s] * words + word];
      writeParities(data.bits, s * words, words, data.parities);
      data.keys[2 * s] = found.keys[2 * order[s]];
      data.keys[2 * s + 1] = found.keys[2 * order[s] + 1];
      listOccupied(data.bits, s * words, words, occupied);
      for (let i = 0; i < electrons; i++) data.occupied[s * electrons + i] = occupied[i];
      data.labelOf[s] = labelOf[order[s]];
      data.blockStart[data.labelOf[s] + 1]++;
    }
    for (let label = 1; label < data.blockStart.length; label++)
      data.blockStart[label] += data.blockStart[label - 1];
    indexAll(data, size);
    return data;
  }

  private grow(): void {
    const [{ words, bits, keys }, room] = [this.found, Math.max(256, 2 * this.size)];
    this.found = {
      words,
      bits: sharedArray(Uint32Array, room * words),
      keys: sharedArray(Int32Array, 2 * room),
      slots: sharedArray(Int32Array, 2 * room),
    };
    this.found.bits.set(bits);
    this.found.keys.set(keys);
    indexAll(this.found, this.size);
  }
}

function tableOf(data: StringData): StringTable {
  const [bits, key] = [new Uint32Array(data.words), new Int32Array(2)];
  const indexOf = (occupied: ArrayLike<number>): number => {
    for (let word = 0; word < bits.length; word++) bits[word] = 0;
    for (let i = 0; i < occupied.length; i++) bits[occupied[i] >> 5] |= 1 << occupied[i];
    writeKey(bits, 0, data.words, data.orbitalKeys, key, 0);
    return data.slots[slotOf(data, key[0], key[1], bits, 0)] - 1;
  };
  return withSteadyShape({ ...data, data, indexOf });
}
