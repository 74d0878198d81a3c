// The coordinates of a sector of packed words: the orbits that its character allows, in their order.
import { checkIdentity } from "../../../solvers/runtime/identity.ts";
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import { cosine, isWhole, sine } from "../../symmetry/turns.ts";
import type { Orbits } from "./orbits.ts";

/** Plain data, for workers. */
export interface PackedLayout {
  /** 2 where each amplitude has a real and an imaginary part. */
  components: 1 | 2;
  /** By orbit: the place of its amplitude, or -1 if the sector has no such state. */
  placeOf: Int32Array;
  stabilisers: Uint16Array;
  /** By the operations that keep a word: the size of its overlap with its coordinate. */
  norms: Float64Array;
  /** χ by operation, in turns. */
  characters: Float64Array;
  amplitudes: number;
}

/** Whether every operation that keeps the orbit's representative does so with the sector's character. */
function isAllowed({ kernels, found, tables }: Orbits, orbit: number, characters: Float64Array): boolean {
  kernels.listStabiliser(orbit, found.byteOffset);
  for (let i = 0; i < tables.stabilisers[orbit]; i++)
    if (!isWhole(found[2 * i + 1] - characters[found[2 * i]])) return false;
  return true;
}

export function packedLayoutOf(
  orbits: Orbits,
  turns: number[],
  components: 1 | 2,
  dimension: number,
): PackedLayout {
  const [{ stabilisers }, { count, order }] = [orbits.tables, orbits];
  const [placeOf, characters] = [sharedArray(Int32Array, count), sharedCopy(Float64Array, turns)];
  let amplitudes = 0;
  for (let orbit = 0; orbit < count; orbit++)
    placeOf[orbit] = stabilisers[orbit] === 1 || isAllowed(orbits, orbit, characters) ? amplitudes++ : -1;
  checkIdentity(
    amplitudes === dimension,
    "a sector has the dimension that its traces give",
    () => `${amplitudes} is not ${dimension}`,
  );
  const norms = sharedCopy(
    Float64Array,
    Array.from({ length: order + 1 }, (_, kept) => Math.sqrt(kept / order)),
  );
  return { components, placeOf, stabilisers, norms, characters, amplitudes };
}

/** exp(2πi χ) by operation, as [re, im, re, im, …]. */
export const characterValues = ({ characters }: PackedLayout): number[] =>
  Array.from(characters).flatMap((turns) => [cosine(turns), sine(turns)]);
