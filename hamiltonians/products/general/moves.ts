// The excitations of one string, by the rules of Slater and Condon.
import { type KeyedStrings, slotOf } from "../../determinants/string-keys.ts";
import type { StringData } from "../../determinants/string-table.ts";
import type { Spin, SpinTerms, Terms } from "../../operators/terms.ts";

/** A move p→q is p << 16 | q. */
export const NO_MOVE = -1;
export const SIGNS = Float64Array.of(1, -1);

/** Applies up to two moves to the words from `at` on; a second call undoes them. */
export function applyMoves(bits: Uint32Array | Int32Array, at: number, first: number, second: number): void {
  for (let move = first, left = 2; left > 0 && move !== NO_MOVE; left--, move = second) {
    bits[at + (move >> 21)] ^= 1 << (move >> 16);
    bits[at + ((move & 0xffff) >> 5)] ^= 1 << move;
  }
}

/** What a move does to one word of a key: `half` is 0 or 1. */
export const keyChange = (ofOrbitals: Int32Array, move: number, half: number): number =>
  move === NO_MOVE ? 0 : ofOrbitals[2 * (move >> 16) + half] ^ ofOrbitals[2 * (move & 0xffff) + half];

/** The string that up to two moves lead to from s, or -1 if the slots lack it. `scratch` holds one string. */
export function movedString(
  strings: KeyedStrings,
  s: number,
  first: number,
  second: number,
  scratch: Uint32Array,
): number {
  const { keys, orbitalKeys, words } = strings;
  if (words > 2) {
    for (let word = 0; word < words; word++) scratch[word] = strings.bits[s * words + word];
    applyMoves(scratch, 0, first, second);
  }
  const low = keys[2 * s] ^ keyChange(orbitalKeys, first, 0) ^ keyChange(orbitalKeys, second, 0);
  const high = keys[2 * s + 1] ^ keyChange(orbitalKeys, first, 1) ^ keyChange(orbitalKeys, second, 1);
  return strings.slots[slotOf(strings, low, high, scratch, 0)] - 1;
}

/** Lists moves in buffers that are reused. */
export class Moves {
  count = 0;
  readonly first: Int32Array;
  readonly second: Int32Array;
  /** The entry of this spin's own terms, with its sign. */
  readonly values: Float64Array;
  private readonly own: SpinTerms;
  private readonly largest: Float64Array | null;
  private readonly scratch: Uint32Array;

  constructor(
    private readonly terms: Terms,
    spin: Spin,
    readonly strings: StringData,
  ) {
    this.own = terms[spin];
    this.largest = terms.cross && (spin === "up" ? terms.cross.largestUp : terms.cross.largestDown);
    const { electrons, pairs } = this.own;
    const singles = electrons * (terms.orbitals - electrons);
    const room = singles + Math.min((singles * singles) >> 2, pairs?.doubleValues.length ?? 0);
    this.first = new Int32Array(room);
    this.second = new Int32Array(room);
    this.values = new Float64Array(room);
    this.scratch = new Uint32Array(strings.words);
  }

  /** 1 if the move costs a sign. */
  parity(s: number, p: number, q: number): number {
    const { parities, words } = this.strings;
    return ((parities[s * words + (p >> 5)] >>> p) ^ (parities[s * words + (q >> 5)] >>> q) ^ +(q > p)) & 1;
  }

  /** The string that listed move m leads to from s, or -1 if the table lacks it. */
  target(s: number, m: number): number {
    return movedString(this.strings, s, this.first[m], this.second[m], this.scratch);
  }

  /** Starts the list with the single moves that have a term above `cut`; if `keepingLabel`, only those that do. */
  listSingles(s: number, cut: number, keepingLabel = false): void {
    const { orbitals: n, labels } = this.terms;
    const { bits, words, occupied, electrons } = this.strings;
    const { oneBody, pairs, mixes } = this.own;
    const { largest } = this;
    this.count = 0;
    for (let i = 0; i < electrons && (mixes || !keepingLabel || this.terms.cross?.channelOf); i++) {
      const p = occupied[s * electrons + i];
      for (let q = 0; q < n; q++) {
        if ((bits[s * words + (q >> 5)] >>> q) & 1) continue;
        let value = 0;
        if (labels[p] === labels[q]) {
          value = oneBody[p * n + q];
          if (pairs)
            for (let k = 0; k < electrons; k++)
              value += pairs.assisted[(p * n + q) * n + occupied[s * electrons + k]];
          value *= SIGNS[this.parity(s, p, q)];
        } else if (keepingLabel) continue;
        if (Math.abs(value) > cut || (largest && largest[p * n + q] > cut))
          this.add((p << 16) | q, NO_MOVE, value);
      }
    }
  }

  /** Adds the double moves above `cut`. The smaller ones cost nothing, since the tables are sorted. */
  addDoubles(s: number, cut: number): void {
    const { pairs } = this.own;
    if (!pairs) return;
    const { doubleStart, doubleTargets, doubleValues } = pairs;
    const { bits, parities, words, occupied, electrons } = this.strings;
    const at = s * words;
    for (let k = 1; k < electrons; k++) {
      const r = occupied[s * electrons + k];
      for (let i = 0; i < k; i++) {
        const p = occupied[s * electrons + i];
        const pair = p * this.terms.orbitals + r;
        for (let entry = doubleStart[pair], end = doubleStart[pair + 1]; entry < end; entry++) {
          const value = doubleValues[entry];
          if (Math.abs(value) <= cut) break;
          const q = doubleTargets[entry] >> 8;
          const t = doubleTargets[entry] & 255;
          if (((bits[at + (q >> 5)] >>> q) | (bits[at + (t >> 5)] >>> t)) & 1) continue;
          // c†q c†t c_r c_p: each operator passes the electrons below it that are there at the time.
          const passed =
            (i + k + 1) ^
            (parities[at + (q >> 5)] >>> q) ^
            (parities[at + (t >> 5)] >>> t) ^
            +(p < t) ^
            +(r < t) ^
            +(p < q) ^
            +(r < q);
          this.add((p << 16) | q, (r << 16) | t, SIGNS[passed & 1] * value);
        }
      }
    }
  }

  private add(first: number, second: number, value: number): void {
    this.first[this.count] = first;
    this.second[this.count] = second;
    this.values[this.count++] = value;
  }
}
