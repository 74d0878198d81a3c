// The moves of one string whatever H is, and what they add to the density matrices of its spin.
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { countBelow, isOccupied, listOccupied } from "../../determinants/bitstring.ts";
import { LabelGroup } from "../../determinants/label-group.ts";
import {
  indexAll,
  type KeyedStrings,
  orbitalKeys,
  slotsFor,
  writeKey,
} from "../../determinants/string-keys.ts";
import type { StringList } from "../../determinants/strings.ts";
import type { Terms } from "../../operators/terms.ts";
import { movedString, NO_MOVE, SIGNS } from "../../products/general/moves.ts";
import { type MovePattern, slotOfMoves } from "./pattern.ts";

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

/** Plain data, for workers. */
export interface Scope extends Pick<Terms, "labels" | "groupSize" | "sums"> {
  pattern: MovePattern;
}

/** ⟨c†q c_p⟩ by move, and ⟨c†q c†s c_r c_p⟩ by slot, each in one of its orders. */
export interface SpinSums {
  oneBody: Float64Array;
  twoBody: Float64Array;
}

export class Excitations {
  /** Of the string that was loaded. */
  readonly occupied: Int32Array;
  /** What `listKeeping` found. */
  count = 0;
  readonly first: Int32Array;
  readonly second: Int32Array;
  private string = 0;
  private readonly bits: Uint32Array;
  private readonly scratch: Uint32Array;
  private readonly group: LabelGroup;
  private readonly byLabel: number[][];

  constructor(
    private readonly scope: Scope,
    private readonly strings: KeyedList,
  ) {
    const [{ labels, groupSize, sums, pattern }, { electrons, words }] = [scope, strings];
    this.group = new LabelGroup(groupSize, sums);
    this.byLabel = Array.from({ length: groupSize }, (_, label) =>
      [...labels.keys()].filter((p) => labels[p] === label),
    );
    const singles = electrons * (labels.length - electrons);
    const doubles = pattern.isComplete
      ? singles * electrons * Math.max(...this.byLabel.map(({ length }) => length))
      : 0;
    this.first = new Int32Array(singles + doubles);
    this.second = new Int32Array(singles + doubles);
    this.occupied = new Int32Array(electrons);
    this.bits = new Uint32Array(words);
    this.scratch = new Uint32Array(words);
  }

  load(string: number): this {
    const { bits, words } = this.strings;
    this.string = string;
    for (let word = 0; word < words; word++) this.bits[word] = bits[string * words + word];
    listOccupied(this.bits, 0, words, this.occupied);
    return this;
  }

  allows(p: number, q: number): boolean {
    return p === q || !isOccupied(this.bits, q);
  }

  /** Where the moves lead among the strings that `within` has slots for, or -1. */
  target(first: number, second: number, within: KeyedStrings = this.strings): number {
    return movedString(within, this.string, first, second, this.scratch);
  }

  /** Of E(first) E(second). */
  sign(first: number, second: number): number {
    if (second === NO_MOVE) return SIGNS[this.parity(first)];
    const p = first >> 16;
    const q = first & 0xffff;
    const r = second >> 16;
    const s = second & 0xffff;
    return SIGNS[this.parity(first) ^ this.parity(second) ^ +(r < p) ^ +(r < q) ^ +(s < p) ^ +(s < q)];
  }

  /** Lists the moves that keep the string's label; if `oneWay`, just one of each move and its reverse. */
  listKeeping(oneWay: boolean): void {
    const { occupied, bits, byLabel, group } = this;
    const { labels, pattern } = this.scope;
    this.count = 0;
    for (let i = 0; i < occupied.length; i++) {
      const p = occupied[i];
      const lowest = oneWay ? p + 1 : 0;
      for (const q of byLabel[labels[p]])
        if (q >= lowest && !isOccupied(bits, q)) this.add((p << 16) | q, NO_MOVE);
      for (let q = lowest; pattern.isComplete && q < labels.length; q++) {
        if (isOccupied(bits, q)) continue;
        const shift = group.subtract(labels[p], labels[q]);
        for (let k = i + 1; k < occupied.length; k++) {
          const targets = byLabel[group.add(labels[occupied[k]], shift)];
          for (let t = targets.length - 1; t >= 0 && targets[t] > q; t--)
            if (!isOccupied(bits, targets[t])) this.add((p << 16) | q, (occupied[k] << 16) | targets[t]);
        }
      }
    }
  }

  /** `overlap` is the sum of the products of the string's amplitudes with its target's. With no move, the target is itself. */
  record({ oneBody, twoBody }: SpinSums, first: number, second: number, overlap: number): void {
    const { occupied } = this;
    const { pattern } = this.scope;
    const n = pattern.orbitals;
    if (first === NO_MOVE) {
      for (let i = 0; i < occupied.length; i++) {
        oneBody[occupied[i] * (n + 1)] += overlap;
        for (let k = 0; k < i; k++)
          twoBody[slotOfMoves(pattern, occupied[i] * (n + 1), occupied[k] * (n + 1))] += overlap;
      }
      return;
    }
    const move = (first >> 16) * n + (first & 0xffff);
    const value = this.sign(first, second) * overlap;
    if (second !== NO_MOVE) {
      twoBody[slotOfMoves(pattern, move, (second >> 16) * n + (second & 0xffff))] += value;
      return;
    }
    oneBody[move] += value;
    for (let i = 0; pattern.isComplete && i < occupied.length; i++)
      if (occupied[i] !== first >> 16) twoBody[slotOfMoves(pattern, move, occupied[i] * (n + 1))] += value;
  }

  private parity(move: number): number {
    const p = move >> 16;
    const q = move & 0xffff;
    return (countBelow(this.bits, p) ^ countBelow(this.bits, q) ^ +(q > p)) & 1;
  }

  private add(first: number, second: number): void {
    this.first[this.count] = first;
    this.second[this.count++] = second;
  }
}
