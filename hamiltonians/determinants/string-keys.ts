import { scramble } from "../../solvers/runtime/random.ts";
import { sharedArray } from "../../solvers/runtime/shared.ts";
import type { StringList } from "./strings.ts";

/**
 * A string's key is two words: the exclusive or of these, at 2p and 2p + 1, over its occupied orbitals p.
 * So an excitation changes it cheaply. Up to 64 orbitals the key is the string itself; beyond that it is a hash.
 */
export function orbitalKeys(orbitals: number): Int32Array {
  return Int32Array.from({ length: 2 * orbitals }, (_, place) => {
    const p = place >> 1;
    if (p >= 64) return scramble(scramble(place) + 0x9e3779b9);
    return p >> 5 === (place & 1) ? 1 << p : 0;
  });
}

/** Of a key. All of its bits are well mixed. */
export function hashOf(low: number, high: number): number {
  const mixed = (Math.imul(low ^ (low >>> 16), 0x9e3779b1) + Math.imul(high ^ (high >>> 15), 0x85ebca6b)) | 0;
  const spread = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d);
  return spread ^ (spread >>> 15);
}

/** Sets out[to] and out[to + 1] to the key of the `words` words from `at` on. */
export function writeKey(
  bits: Uint32Array,
  at: number,
  words: number,
  ofOrbitals: Int32Array,
  out: Int32Array,
  to: number,
): void {
  let low = bits[at] | 0;
  let high = words > 1 ? bits[at + 1] | 0 : 0;
  for (let word = 2; word < words; word++) {
    for (let rest = bits[at + word] | 0; rest !== 0; rest &= rest - 1) {
      const p = 32 * word + 31 - Math.clz32(rest & -rest);
      low ^= ofOrbitals[2 * p];
      high ^= ofOrbitals[2 * p + 1];
    }
  }
  out[to] = low;
  out[to + 1] = high;
}

/** Open addressing: a slot holds 1 + the index of a string, or 0. */
export interface Dictionary {
  words: number;
  bits: Uint32Array;
  keys: Int32Array;
  slots: Int32Array;
}

/** The slot of a string, or the empty one where it belongs. Its words, from `at` on, count only beyond 64 orbitals. */
export function slotOf(
  { words, bits, keys, slots }: Dictionary,
  low: number,
  high: number,
  sought: Uint32Array,
  at: number,
): number {
  const mask = slots.length - 1;
  for (let slot = hashOf(low, high) & mask; ; slot = (slot + 1) & mask) {
    const index = slots[slot] - 1;
    if (index < 0) return slot;
    if (keys[2 * index] !== low || keys[2 * index + 1] !== high) continue;
    let word = 2;
    while (word < words && bits[index * words + word] === sought[at + word]) word++;
    if (word >= words) return slot;
  }
}

/** Fills the zeroed slots. */
export function indexAll(dictionary: Dictionary, size: number): void {
  const { keys, bits, words, slots } = dictionary;
  for (let s = 0; s < size; s++)
    slots[slotOf(dictionary, keys[2 * s], keys[2 * s + 1], bits, s * words)] = s + 1;
}

export const slotsFor = (size: number): number => 2 ** Math.ceil(Math.log2(2.5 * size + 2));

/** Strings that can be found by the excitations that lead to them. */
export interface KeyedStrings extends Dictionary {
  orbitalKeys: Int32Array;
}

export type KeyedList = StringList & KeyedStrings;

export function withKeys(
  { size, electrons, words, bits, labelOf, blockStart }: StringList,
  orbitals: number,
): KeyedList {
  const [keys, slots, ofOrbitals] = [
    sharedArray(Int32Array, 2 * size),
    sharedArray(Int32Array, slotsFor(size)),
    orbitalKeys(orbitals),
  ];
  for (let s = 0; s < size; s++) writeKey(bits, s * words, words, ofOrbitals, keys, 2 * s);
  indexAll({ words, bits, keys, slots }, size);
  return { size, electrons, words, bits, labelOf, blockStart, keys, slots, orbitalKeys: ofOrbitals };
}
