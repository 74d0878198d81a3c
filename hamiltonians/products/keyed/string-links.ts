// Where H leads from the strings of one spin that a sparse vector has met. With a symmetry only the representative of
// each orbit has links. string-numbers.ts explains the numbers of their targets.
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { wordsFor } from "../../determinants/bitstring.ts";
import { applyExcitations, NO_EXCITATION } from "../../determinants/excitations.ts";
import type { Orbitals } from "../../determinants/label-group.ts";
import { type Spin, spinEnergy, type Terms } from "../../operators/terms.ts";
import { SlaterCondon } from "../general/slater-condon.ts";
import { type PermutationGroup, StringNumbers } from "./string-numbers.ts";

/**
 * The links of a string are listed when they are first needed, and all are forgotten when their room is used up.
 * From `linksOf(orbit)` on, `words` holds:
 * - for each label g, and one more, where the single excitations p→q that add g begin. Each is two words:
 *   2 · target + parity, and p · orbitals + q;
 * - where those end that need no excitation of the other spin, and where their `values` begin. They follow the
 *   singles, each as its target, and as 2 · (p · orbitals + q) + parity if the other spin's electrons add to it, or else -1;
 * - the string's orbitals.
 */
export interface Links {
  readonly electrons: number;
  readonly words: Int32Array;
  readonly values: Float64Array;
}

export class StringLinks implements Links {
  readonly numbers: StringNumbers;
  readonly electrons: number;
  readonly words: Int32Array;
  readonly values: Float64Array;
  /** By orbit: the diagonal of this spin's own terms. */
  energies = new Float64Array(256);
  /** The most links of either kind that a string has. */
  readonly maxLinks: number;
  private starts = new Int32Array(256);
  private readonly rules: SlaterCondon;
  private readonly source: Uint32Array;
  /** By listed excitation: the words of its target, and the label that it adds, or -1 if it pairs with no other. */
  private readonly targets: Uint32Array;
  private readonly added: Int32Array;
  /** What `toRepresentative` gave for each target. */
  private readonly turns: Int32Array;
  private readonly occupied: Int32Array;
  private readonly next: Int32Array;
  private used = { words: 1, values: 0 };

  constructor(
    private readonly terms: Terms,
    private readonly spin: Spin,
    private readonly orbitals: Orbitals,
    group: PermutationGroup,
    private readonly room: number,
  ) {
    const [{ electrons }, words] = [terms[spin], wordsFor(terms.orbitals)];
    this.electrons = electrons;
    this.numbers = new StringNumbers(orbitals, electrons, group);
    this.source = new Uint32Array(words);
    this.occupied = new Int32Array(electrons);
    this.next = new Int32Array(terms.groupSize + 1);
    const one = {
      size: 1,
      electrons,
      words,
      bits: this.source,
      labelOf: new Int16Array(1),
      blockStart: this.next,
    };
    this.rules = new SlaterCondon(terms, spin, one);
    this.maxLinks = this.rules.values.length;
    this.targets = new Uint32Array(words * this.maxLinks);
    this.added = new Int32Array(this.maxLinks + 1);
    this.turns = new Int32Array(this.maxLinks);
    this.words = sharedArray(Int32Array, Math.ceil(room / 4) + 2 * this.longestList);
    this.values = sharedArray(Float64Array, Math.ceil(room / 8) + 2 * this.maxLinks);
  }

  /** With all the room for links, and for its tables to double once more. */
  get bytes(): number {
    const { orbits } = this.numbers;
    const tables = orbits.bytes + this.energies.byteLength + this.starts.byteLength;
    return this.room + (orbits.size > 0.8 * this.starts.length ? 3 : 1.5) * tables;
  }

  private get longestList(): number {
    return this.terms.groupSize + 3 + this.electrons + 4 * this.maxLinks;
  }

  /** The orbit of the representative whose words start at `at`. */
  orbitOf(bits: Uint32Array, at: number): number {
    const { numbers, occupied } = this;
    const known = numbers.orbits.size;
    const s = numbers.orbitOf(bits, at);
    if (s < known) return s;
    if (s === this.starts.length) {
      const { starts, energies } = this;
      this.starts = new Int32Array(2 * s);
      this.energies = new Float64Array(2 * s);
      this.starts.set(starts);
      this.energies.set(energies);
    }
    numbers.orbitalsOf(s << numbers.group.shift, occupied);
    this.energies[s] = spinEnergy(this.terms[this.spin], this.terms.orbitals, occupied);
    return s;
  }

  /** Whether the links of two more strings can be listed without forgetting any. */
  get hasRoom(): boolean {
    return 4 * this.used.words + 8 * this.used.values <= this.room;
  }

  makeRoom(): void {
    if (this.hasRoom) return;
    this.starts.fill(0);
    this.used = { words: 1, values: 0 };
  }

  linksOf(s: number): number {
    if (this.starts[s] === 0) {
      const start = this.list(s);
      this.starts[s] = start;
    }
    return this.starts[s];
  }

  /** Lists the excitations of a string in `rules`, and fills `targets` and `added`. */
  private excite(s: number): void {
    const { rules, source, targets, added, numbers } = this;
    const strings = numbers.orbits;
    const { excitations, largestCross } = rules;
    const { first, second } = excitations;
    const { orbitals: n, labels } = this.terms;
    const { group } = this.orbitals;
    const { length } = source;
    for (let word = 0; word < length; word++) source[word] = strings.bits[s * length + word];
    rules.list(0, 0);
    const { count } = excitations;
    for (let m = 0; m < count; m++) {
      for (let word = 0; word < length; word++) targets[m * length + word] = source[word];
      applyExcitations(targets, m * length, first[m], second[m]);
      this.turns[m] = numbers.toRepresentative(targets, m * length);
    }
    strings.touch(targets, count, added);
    for (let m = 0; m < count; m++) {
      const p = first[m] >> 16;
      const q = first[m] & 0xffff;
      const pairs = second[m] === NO_EXCITATION && largestCross !== null && largestCross[p * n + q] > 0;
      added[m] = pairs ? group.subtract(labels[q], labels[p]) : -1;
    }
  }

  private list(s: number): number {
    const { words, next, rules, added, targets, turns, used, numbers, occupied } = this;
    const { shift } = numbers.group;
    const { orbitals: n, groupSize } = this.terms;
    const { excitations } = rules;
    this.excite(s);
    const { first, count } = excitations;
    const start = used.words;
    next.fill(0);
    numbers.orbitalsOf(s << shift, occupied);
    words.set(occupied, start + groupSize + 3);
    next[0] = start + groupSize + 3 + occupied.length;
    for (let m = 0; m < count; m++) if (added[m] >= 0) next[added[m] + 1] += 2;
    for (let g = 0; g < groupSize; g++) next[g + 1] += next[g];
    words.set(next, start);
    words[start + groupSize + 2] = used.values;
    let end = next[groupSize];
    for (let m = 0; m < count; m++) {
      const label = added[m];
      const pair = (first[m] >> 16) * n + (first[m] & 0xffff);
      const target = (this.orbitOf(targets, m * this.source.length) << shift) + (turns[m] >> 1);
      const parity = label < 0 ? 0 : excitations.parity(first[m]) ^ (turns[m] & 1);
      if (label >= 0) {
        words[next[label]++] = 2 * target + parity;
        words[next[label]++] = pair;
      }
      if (rules.values[m] === 0 && label !== 0) continue;
      words[end++] = target;
      words[end++] = label === 0 ? 2 * pair + parity : -1;
      this.values[used.values++] = turns[m] & 1 ? -rules.values[m] : rules.values[m];
    }
    words[start + groupSize + 1] = end;
    used.words = end;
    return start;
  }
}
