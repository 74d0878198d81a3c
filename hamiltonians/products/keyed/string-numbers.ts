// Numbers the strings of one spin as they come, orbit by orbit under a group of orbital permutations. Only the least
// string of an orbit, its representative, is kept. The number (orbit << shift) + g stands for Û(g) times that string,
// which is a plain string up to a sign. Without symmetry each string is an orbit, and the shift is 0.
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import { listOccupied, wordsFor } from "../../determinants/bitstring.ts";
import type { Orbitals } from "../../determinants/label-group.ts";
import { binomial } from "../../determinants/ranking.ts";
import { StringCollector } from "../../determinants/string-table.ts";
import { permute } from "../../determinants/strings.ts";

/** Rows have a table each, which must fit beside the buckets. */
const MAX_ORBITS = 2 ** 26;
/** The cubic group has 98 subgroups, and none of them has more than eight real characters. */
const MAX_TYPES = 1024;

/** Plain data, for workers. */
export interface PermutationGroup {
  order: number;
  shift: number;
  permutations: Int32Array[];
  /** gh stands at (g << shift) + h. */
  products: Uint8Array;
  inverses: Uint8Array;
}

export function permutationGroupOf(permutations: Int32Array[]): PermutationGroup {
  const [order, shift] = [permutations.length, 32 - Math.clz32(permutations.length - 1)];
  const placeOf = new Map(permutations.map((permutation, g) => [permutation.join(), g]));
  const [products, inverses] = [sharedArray(Uint8Array, order << shift), sharedArray(Uint8Array, order)];
  for (const [g, left] of permutations.entries()) {
    for (const [h, right] of permutations.entries()) {
      products[(g << shift) + h] = placeOf.get(right.map((p) => left[p]).join()) as number;
      if (products[(g << shift) + h] === 0) inverses[g] = h;
    }
  }
  const copies = permutations.map((permutation) => sharedCopy(Int32Array, permutation));
  return { order, shift, permutations: copies, products, inverses };
}

/** How the group acts on the orbits. Those whose representatives have one stabiliser, with the same signs, are of one type. */
export interface OrbitTypes {
  /** By orbit. Type 0 has no stabiliser. */
  typeOf: Uint16Array;
  /** At (type << shift) + g: 2 m + (1 for a minus sign), where m is the first operation that gives the same string as g. */
  images: Uint8Array;
}

export class StringNumbers {
  /** The representatives, by orbit. */
  readonly orbits: StringCollector;
  readonly maxOrbits: number;
  readonly types: OrbitTypes;
  private readonly words: number;
  private readonly typeOfImages = new Map<string, number>();
  private readonly occupied: Int32Array;
  private readonly moved: Int32Array;
  private readonly image: Uint32Array;

  constructor(
    orbitals: Orbitals,
    electrons: number,
    readonly group: PermutationGroup,
  ) {
    const { order, shift } = group;
    this.words = wordsFor(orbitals.labels.length);
    this.orbits = new StringCollector(orbitals, electrons);
    // Twice a number must fit a word.
    this.maxOrbits = Math.min(MAX_ORBITS, 2 ** (30 - shift), binomial(orbitals.labels.length, electrons));
    // The system gives a page only when it is first written to.
    const typeOf = sharedArray(Uint16Array, order > 1 ? this.maxOrbits : 0);
    this.types = { typeOf, images: sharedArray(Uint8Array, MAX_TYPES << shift) };
    this.occupied = new Int32Array(electrons);
    this.moved = new Int32Array(electrons);
    this.image = new Uint32Array(this.words);
    this.typeFor(Array.from({ length: order }, (_, g) => 2 * g));
  }

  /** Whether it can number no more, though there are more. */
  get isFull(): boolean {
    return this.orbits.size > 0.75 * Math.min(MAX_ORBITS, 2 ** (30 - this.group.shift));
  }

  /** Replaces the string at `at` by its representative. The string is ±Û(g) times that, and it gives 2 g + (1 for minus). */
  toRepresentative(bits: Uint32Array, at: number): number {
    const { words, occupied, image, group } = this;
    if (group.order === 1) return 0;
    listOccupied(bits, at, words, occupied);
    let best = 0;
    for (let g = 1; g < group.order; g++) {
      const permutation = group.permutations[g];
      for (let word = 0; word < words; word++) image[word] = 0;
      for (let i = 0; i < occupied.length; i++)
        image[permutation[occupied[i]] >> 5] |= 1 << permutation[occupied[i]];
      let word = words - 1;
      while (word > 0 && image[word] === bits[at + word]) word--;
      if (image[word] >= bits[at + word]) continue;
      for (; word >= 0; word--) bits[at + word] = image[word];
      best = g;
    }
    return best === 0
      ? 0
      : 2 * group.inverses[best] + permute(occupied, group.permutations[best], this.moved);
  }

  /** The orbit of the representative at `at`. */
  orbitOf(bits: Uint32Array, at: number): number {
    const known = this.orbits.size;
    const orbit = this.orbits.add(bits, at);
    if (orbit === known && this.group.order > 1) this.types.typeOf[orbit] = this.typeOf(orbit);
    return orbit;
  }

  /** Writes the rising orbitals of a string, and gives 1 if the plain string has the other sign. */
  orbitalsOf(string: number, out: Int32Array): number {
    const { words, occupied, group } = this;
    const g = string & ((1 << group.shift) - 1);
    listOccupied(this.orbits.bits, (string >> group.shift) * words, words, g === 0 ? out : occupied);
    return g === 0 ? 0 : permute(occupied, group.permutations[g], out);
  }

  /** The words of the plain string of every number. */
  allBits(): Uint32Array {
    const { words, orbits, group, moved } = this;
    if (group.order === 1) return orbits.bits.subarray(0, orbits.size * words);
    const bits = new Uint32Array((orbits.size << group.shift) * words);
    for (let string = 0; string < orbits.size << group.shift; string++) {
      this.orbitalsOf((string & ((1 << group.shift) - 1)) < group.order ? string : 0, moved);
      for (let i = 0; i < moved.length; i++) bits[string * words + (moved[i] >> 5)] |= 1 << moved[i];
    }
    return bits;
  }

  private typeOf(orbit: number): number {
    const { words, occupied, moved, orbits } = this;
    const { order, shift, permutations, products } = this.group;
    listOccupied(orbits.bits, orbit * words, words, occupied);
    let images: number[] | null = null;
    for (let k = 1; k < order; k++) {
      let i = 0;
      for (; i < occupied.length; i++) {
        const p = permutations[k][occupied[i]];
        if (((orbits.bits[orbit * words + (p >> 5)] >>> p) & 1) === 0) break;
      }
      if (i < occupied.length) continue;
      images ??= Array.from({ length: order }, (_, g) => 2 * g);
      const parity = permute(occupied, permutations[k], moved);
      for (let g = 0; g < order; g++)
        images[g] = Math.min(images[g], 2 * products[(g << shift) + k] + parity);
    }
    return images ? this.typeFor(images) : 0;
  }

  private typeFor(images: number[]): number {
    return this.typeOfImages.getOrInsertComputed(images.join(), () => {
      this.types.images.set(images, this.typeOfImages.size << this.group.shift);
      return this.typeOfImages.size;
    });
  }
}
