// A product of c† and c of one spin, between two tables of strings.
import { sharedArray } from "../../solvers/runtime/shared.ts";
import { type Bitstring, countBelow, flip, isOccupied, listOccupied } from "../determinants/bitstring.ts";
import type { Strings } from "../determinants/strings.ts";
import type { Ladder, Monomial } from "./operator-sum.ts";
import type { Spin } from "./terms.ts";

export const laddersOf = ({ ladders }: Monomial, spin: Spin): Ladder[] =>
  ladders.filter((ladder) => ladder.spin === spin);

/** Applies the product in place, the last operator first. Gives 1 for a negative sign, 0 for a positive one, or -1 if it vanishes. */
export function climb(bits: Bitstring, ladders: readonly Ladder[]): number {
  let passed = 0;
  for (let i = ladders.length - 1; i >= 0; i--) {
    const { orbital, creates } = ladders[i];
    if (isOccupied(bits, orbital) === creates) return -1;
    passed += countBelow(bits, orbital);
    flip(bits, orbital);
  }
  return passed & 1;
}

/** By target string: 2 · the source string that leads to it + (1 for a negative sign), or -1 if there is none. */
export function ladderMatrix(ladders: readonly Ladder[], source: Strings, target: Strings): Int32Array {
  const matrix = sharedArray(Int32Array, target.size).fill(-1);
  const { words } = source;
  const [bits, occupied] = [new Uint32Array(words), new Int32Array(target.electrons)];
  for (let s = 0; s < source.size; s++) {
    for (let word = 0; word < words; word++) bits[word] = source.bits[s * words + word];
    const negative = climb(bits, ladders);
    if (negative < 0) continue;
    listOccupied(bits, 0, words, occupied);
    const reached = target.indexOf(occupied);
    if (reached >= 0) matrix[reached] = 2 * s + negative;
  }
  return matrix;
}
