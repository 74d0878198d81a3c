// The single and double excitations of a string. E(p→q) = c†_q c_p is held as the integer p << 16 | q.
// A double excitation is two of those, `first` = p→q and `second` = r→s, with p < r and q < s.
import { isOccupied, listOccupied } from "./bitstring.ts";
import { doubleParity, SIGNS, singleParity, writeParities } from "./excitation-signs.ts";
import type { LabelGroup } from "./label-group.ts";
import type { ExcitedRanks } from "./ranking.ts";
import { type KeyedStrings, slotOf } from "./string-keys.ts";
import type { StringList } from "./strings.ts";

/** The `second` of a single excitation, and both halves of the identity. */
export const NO_EXCITATION = -1;

/** Applies up to two excitations to the words from `at` on; a second call undoes them. */
export function applyExcitations(
  bits: Uint32Array | Int32Array,
  at: number,
  first: number,
  second: number,
): void {
  for (
    let excitation = first, left = 2;
    left > 0 && excitation !== NO_EXCITATION;
    left--, excitation = second
  ) {
    bits[at + (excitation >> 21)] ^= 1 << (excitation >> 16);
    bits[at + ((excitation & 0xffff) >> 5)] ^= 1 << excitation;
  }
}

/** The bits that an excitation flips in word `half`, 0 or 1, of a string's key. */
export const keyChange = (ofOrbitals: Int32Array, excitation: number, half: number): number =>
  excitation === NO_EXCITATION
    ? 0
    : ofOrbitals[2 * (excitation >> 16) + half] ^ ofOrbitals[2 * (excitation & 0xffff) + half];

/** The string that up to two excitations lead to from s, or -1 if it is not among the strings. `scratch` holds one string. */
export function excitedString(
  strings: KeyedStrings,
  s: number,
  first: number,
  second: number,
  scratch: Uint32Array,
): number {
  const { keys, orbitalKeys, words } = strings;
  if (words > 2) {
    for (let word = 0; word < words; word++) scratch[word] = strings.bits[s * words + word];
    applyExcitations(scratch, 0, first, second);
  }
  const low = keys[2 * s] ^ keyChange(orbitalKeys, first, 0) ^ keyChange(orbitalKeys, second, 0);
  const high = keys[2 * s + 1] ^ keyChange(orbitalKeys, first, 1) ^ keyChange(orbitalKeys, second, 1);
  return strings.slots[slotOf(strings, low, high, scratch, 0)] - 1;
}

/**
 * Heat-bath lists: the pair p < r has its targets q << 8 | s, q < s, from doubleStart[p * orbitals + r] on,
 * by the falling size of their values.
 */
export interface SortedDoubles {
  doubleStart: Int32Array;
  doubleTargets: Uint16Array;
  doubleValues: Float64Array;
}

/** Lists the excitations of one string at a time, in buffers that are reused. */
export class Excitations {
  /** Of the loaded string, rising. */
  readonly occupied: Int32Array;
  /** The list. A caller may shorten it in place. */
  count = 0;
  readonly first: Int32Array;
  readonly second: Int32Array;
  private string = 0;
  private readonly bits: Uint32Array;
  private readonly parities: Uint32Array;
  private readonly scratch: Uint32Array;
  private readonly empty: Int32Array;
  private readonly labels: Int32Array;
  /** The rising orbitals of each label. */
  private readonly byLabel: number[][];

  /** `labels` are the orbitals'. The list has room for all single excitations and `maxDoubles` double ones. */
  constructor(
    private readonly strings: StringList,
    labels: ArrayLike<number>,
    maxDoubles = 0,
  ) {
    const { electrons, words, blockStart } = strings;
    const singles = electrons * (labels.length - electrons);
    const room = singles + electrons + Math.min(Math.floor(singles ** 2 / 4), maxDoubles);
    this.labels = Int32Array.from(labels);
    this.byLabel = Array.from({ length: blockStart.length - 1 }, (): number[] => []);
    for (let p = 0; p < labels.length; p++) this.byLabel[labels[p]].push(p);
    this.first = new Int32Array(room);
    this.second = new Int32Array(room);
    this.occupied = new Int32Array(electrons);
    this.empty = new Int32Array(labels.length - electrons);
    this.bits = new Uint32Array(words);
    this.parities = new Uint32Array(words);
    this.scratch = new Uint32Array(words);
  }

  /** Takes up a string, and empties the list. */
  load(string: number): this {
    const { bits, words } = this.strings;
    this.string = string;
    this.count = 0;
    for (let word = 0; word < words; word++) this.bits[word] = bits[string * words + word];
    listOccupied(this.bits, 0, words, this.occupied);
    writeParities(this.bits, 0, words, this.parities);
    return this;
  }

  /** Whether E(p→q) leaves anything, for an occupied p. */
  allows(p: number, q: number): boolean {
    return p === q || !isOccupied(this.bits, q);
  }

  /** 1 if the sign of a single excitation is negative. */
  parity(single: number): number {
    return singleParity(this.parities, 0, single >> 16, single & 0xffff);
  }

  /** Of E(first) E(second). */
  sign(first: number, second: number): number {
    if (second === NO_EXCITATION) return SIGNS[this.parity(first)];
    return SIGNS[doubleParity(this.parities, 0, first >> 16, first & 0xffff, second >> 16, second & 0xffff)];
  }

  /** The excited string, or -1 if `within` lacks it. That must number the strings as the loaded ones are. */
  target(first: number, second: number, within: KeyedStrings): number {
    return excitedString(within, this.string, first, second, this.scratch);
  }

  /** Every p→q with p ≠ q, by rising p and then q. */
  addSingles(): this {
    const { occupied, empty, first, second } = this;
    const holes = this.listEmpty();
    let { count } = this;
    for (let i = 0; i < occupied.length; i++) {
      for (let k = 0, from = occupied[i] << 16; k < holes; k++) {
        first[count] = from | empty[k];
        second[count++] = NO_EXCITATION;
      }
    }
    this.count = count;
    return this;
  }

  /**
   * Writes 2 * target + parity for each excitation of `addSingles`, in its order, and gives their number.
   * It needs no list and no hash table, but the strings must be all of their filling.
   */
  writeRankedSingles(ranks: ExcitedRanks, indexOfRank: Int32Array, out: Int32Array): number {
    const { occupied, empty, parities } = this;
    const { from, to } = ranks;
    const holes = this.listEmpty();
    let count = 0;
    ranks.load(occupied);
    for (let i = 0; i < occupied.length; i++) {
      const p = occupied[i];
      for (let k = 0; k < holes; k++) {
        const q = empty[k];
        const upwards = (p - q) >>> 31;
        const target = indexOfRank[(from[(p << 1) | upwards] + to[(q << 1) | upwards]) | 0];
        out[count++] = (target << 1) | singleParity(parities, 0, p, q);
      }
    }
    return count;
  }

  /** The label that each excitation of `addSingles` leads to. Adding labels spares a cache miss for each. */
  writeTargetLabels(group: LabelGroup, out: Int32Array): void {
    const { occupied, empty, labels } = this;
    const { sums, size } = group;
    const holes = this.listEmpty();
    const own = this.strings.labelOf[this.string];
    for (let i = 0, count = 0; i < occupied.length; i++) {
      const row = size * group.subtract(own, labels[occupied[i]]);
      for (let k = 0; k < holes; k++) out[count++] = sums[row + labels[empty[k]]];
    }
  }

  /** Every number operator p→p. */
  addOccupations(): this {
    const { occupied } = this;
    for (let i = 0; i < occupied.length; i++) this.add((occupied[i] << 16) | occupied[i], NO_EXCITATION);
    return this;
  }

  /** Those that keep the string's label; if `oneWay`, only one of each excitation and its reverse. */
  addSymmetricSingles(oneWay: boolean): this {
    const { occupied, bits, byLabel, labels } = this;
    for (let i = 0; i < occupied.length; i++) {
      const p = occupied[i];
      const targets = byLabel[labels[p]];
      for (let k = 0; k < targets.length; k++) {
        const q = targets[k];
        if (!(oneWay && q < p) && !isOccupied(bits, q)) this.add((p << 16) | q, NO_EXCITATION);
      }
    }
    return this;
  }

  /** As `addSymmetricSingles`. */
  addSymmetricDoubles(group: LabelGroup, oneWay: boolean): this {
    const { occupied, bits, byLabel, labels } = this;
    for (let i = 0; i + 1 < occupied.length; i++) {
      const p = occupied[i];
      for (let q = oneWay ? p + 1 : 0; q < labels.length; q++) {
        if (isOccupied(bits, q)) continue;
        const shift = group.subtract(labels[p], labels[q]);
        for (let k = i + 1; k < occupied.length; k++) {
          const targets = byLabel[group.add(labels[occupied[k]], shift)];
          for (let t = targets.length - 1; t >= 0 && targets[t] > q; t--)
            if (!isOccupied(bits, targets[t])) this.add((p << 16) | q, (occupied[k] << 16) | targets[t]);
        }
      }
    }
    return this;
  }

  /** Those whose value exceeds `cut` in size; the others cost nothing. Each signed value goes to its place in `values`. */
  addDoublesAbove(
    { doubleStart, doubleTargets, doubleValues }: SortedDoubles,
    cut: number,
    values: Float64Array,
  ): this {
    const { occupied, bits, parities } = this;
    const n = this.labels.length;
    for (let k = 1; k < occupied.length; k++) {
      const r = occupied[k];
      for (let i = 0; i < k; i++) {
        const p = occupied[i];
        for (let entry = doubleStart[p * n + r], end = doubleStart[p * n + r + 1]; entry < end; entry++) {
          const value = doubleValues[entry];
          if (Math.abs(value) <= cut) break;
          const q = doubleTargets[entry] >> 8;
          const s = doubleTargets[entry] & 255;
          if (((bits[q >> 5] >>> q) | (bits[s >> 5] >>> s)) & 1) continue;
          values[this.count] = SIGNS[doubleParity(parities, 0, p, q, r, s)] * value;
          this.add((p << 16) | q, (r << 16) | s);
        }
      }
    }
    return this;
  }

  /** Fills `empty`, and gives the number of empty orbitals. */
  private listEmpty(): number {
    const { bits, scratch } = this;
    for (let word = 0; word < bits.length; word++) scratch[word] = ~bits[word];
    scratch[bits.length - 1] &= -1 >>> -this.labels.length;
    return listOccupied(scratch, 0, bits.length, this.empty);
  }

  private add(first: number, second: number): void {
    this.first[this.count] = first;
    this.second[this.count++] = second;
  }
}
