// The Fourier transform of all strings of one spin, as tables. A panel has a line for each string, in the order of ranks.
import type { Heap } from "../../../solvers/runtime/heap.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { singleParity, writeParities } from "../../determinants/excitation-signs.ts";
import type { StringSet } from "../../determinants/string-set.ts";
import { cosine, sine } from "../../symmetry/turns.ts";
import { type Fourier, pairsInRotation } from "./fourier.ts";
import { moveString } from "./operations.ts";
import type { RotationKernels } from "./rotation-kernels.ts";

/** Plain data, for workers. */
export interface StringTransform {
  size: number;
  /** The arguments of the kernel `rotate` but the panel, call after call. */
  calls: Float64Array;
  /** By string of plane waves: the line that holds it after the rotations, and the cosine and sine of the phase that it lacks there. */
  lineOf: Int32Array;
  phases: Float64Array;
}

const ARGUMENTS = 5;

/**
 * The other orbitals decide the order of ranks, so the strings with only `first` and those with only `second` come in
 * the same order. The pairs with an even number of electrons between the two are written from the front, and the others
 * from the back. Gives the number of the even ones.
 */
function listPairs(
  { bits, parities, words }: { bits: Uint32Array; parities: Uint32Array; words: number },
  first: number,
  second: number,
  pairs: Int32Array,
): number {
  const next = Int32Array.of(0, 1, pairs.length - 2, pairs.length - 1);
  for (let at = 0, rank = 0; at < bits.length; at += words, rank++) {
    const side = (bits[at + (second >> 5)] >> second) & 1;
    if (side === ((bits[at + (first >> 5)] >> first) & 1)) continue;
    const parity = singleParity(parities, at, side ? second : first, side ? first : second);
    pairs[next[2 * parity + side]] = rank;
    next[2 * parity + side] += 2 - 4 * parity;
  }
  return next[0] / 2;
}

/** `strings` are those of plane waves. The pairs are kept in the heap. */
export function stringTransformOf(
  { rotations, toWaves }: Fourier,
  strings: StringSet,
  heap: Heap,
): StringTransform {
  const { size, words, electrons, ranking } = strings;
  const ranked = { words, bits: new Uint32Array(size * words), parities: new Uint32Array(size * words) };
  const [lineOf, phases] = [sharedArray(Int32Array, size), sharedArray(Float64Array, 2 * size)];
  const moved = new Int32Array(electrons);
  ranking.forEach((occupied, rank) => {
    for (let i = 0; i < electrons; i++) ranked.bits[rank * words + (occupied[i] >> 5)] |= 1 << occupied[i];
    writeParities(ranked.bits, rank * words, words, ranked.parities);
    const turns = moveString(toWaves, occupied, moved);
    const string = strings.indexOf(moved);
    lineOf[string] = rank;
    phases[2 * string] = cosine(turns);
    phases[2 * string + 1] = sine(turns);
  });
  const count = pairsInRotation(ranking.orbitals, electrons);
  const all = heap.allocate(Int32Array, 2 * count * rotations.length);
  const calls = rotations.flatMap(({ first, second, cosine: own, re, im }, i) => {
    const pairs = all.subarray(2 * count * i, 2 * count * (i + 1));
    const even = listPairs(ranked, first, second, pairs);
    return [pairs.byteOffset, even, own, re, im, pairs.byteOffset + 8 * even, count - even, own, -re, -im];
  });
  return { size, calls: Float64Array.from(calls), lineOf, phases };
}

export function transformPanel(
  kernels: RotationKernels,
  { calls }: StringTransform,
  panel: Float64Array,
): void {
  for (let at = 0; at < calls.length; at += ARGUMENTS)
    kernels.rotate(panel.byteOffset, calls[at], calls[at + 1], calls[at + 2], calls[at + 3], calls[at + 4]);
}
