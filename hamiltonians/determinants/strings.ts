import { sharedArray } from "../../solvers/runtime/shared.ts";
import { listOccupied } from "./bitstring.ts";

/**
 * Occupation strings of one spin. A string's label is its momentum or irrep, the sum of its orbitals'.
 * Those of one label form a block. Plain data, for workers.
 */
export interface StringList {
  size: number;
  electrons: number;
  words: number;
  /** String s has the words from s * words on. */
  bits: Uint32Array;
  labelOf: Int16Array;
  /** The strings of label g are those from blockStart[g] up to blockStart[g + 1]. */
  blockStart: Int32Array;
}

export interface Strings extends StringList {
  /** `occupied` must rise. Gives -1 for a string that is not there. */
  indexOf(occupied: ArrayLike<number>): number;
}

/** Writes a string's orbitals, rising. */
export function listOrbitals({ bits, words }: StringList, index: number, out: Int32Array): void {
  listOccupied(bits, index * words, words, out);
}

export function orbitalsOf(strings: StringList, index: number): number[] {
  const out = new Int32Array(strings.electrons);
  listOrbitals(strings, index, out);
  return Array.from(out);
}

/** The index of each string whose words are among the `names`, or -1. */
export function indicesIn(strings: Strings, names: Uint32Array): Int32Array {
  const { words, electrons } = strings;
  const occupied = new Int32Array(electrons);
  return new Int32Array(names.length / words).map((_, s) =>
    listOccupied(names, s * words, words, occupied) === electrons ? strings.indexOf(occupied) : -1,
  );
}

/** Writes the rising orbitals of a string's image, and gives 1 if sorting them costs a sign. */
export function permute(occupied: Int32Array, permutation: Int32Array, out: Int32Array): number {
  let swaps = 0;
  for (let i = 0; i < occupied.length; i++) {
    const orbital = permutation[occupied[i]];
    let place = i;
    for (; place > 0 && out[place - 1] > orbital; place--) out[place] = out[place - 1];
    out[place] = orbital;
    swaps += i - place;
  }
  return swaps & 1;
}

const knownImages = new WeakMap<Strings, Map<Int32Array, Int32Array>>();

/**
 * For each string, 2 * its image under a permutation of the orbitals + (1 if reordering the
 * creation operators gives the sign -1). The set must hold every image.
 */
export function imagesOf(strings: Strings, permutation: Int32Array): Int32Array {
  const known = knownImages.get(strings) ?? new Map<Int32Array, Int32Array>();
  let images = known.get(permutation);
  if (images) return images;
  images = sharedArray(Int32Array, strings.size);
  const [occupied, moved] = [new Int32Array(strings.electrons), new Int32Array(strings.electrons)];
  const isIdentity = permutation.every((image, p) => image === p);
  for (let s = 0; s < strings.size; s++) {
    if (isIdentity) images[s] = 2 * s;
    else {
      listOrbitals(strings, s, occupied);
      images[s] = permute(occupied, permutation, moved) + 2 * strings.indexOf(moved);
    }
  }
  knownImages.set(strings, known.set(permutation, images));
  return images;
}
