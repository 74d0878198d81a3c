// The coordinates of a sector of packed words: the orbits that its character allows, in their order.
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
  /** Only a real form has these: by operation, whether it conjugates; and the orbits whose amplitude lies on a line, with its angle in turns. */
  conjugates: boolean[];
  lines: { orbits: Int32Array; angles: Float64Array };
}

/**
 * For an orbit that several operations keep: null if one of them does so against the sector's character, the angle of
 * its line if one conjugates, and else NaN.
 */
function lineOf(
  { kernels, found, tables }: Orbits,
  orbit: number,
  characters: Float64Array,
  conjugates: boolean[],
): number | null {
  kernels.listStabiliser(orbit, found.byteOffset);
  let angle = Number.NaN;
  for (let i = 0; i < tables.stabilisers[orbit]; i++) {
    const turns = found[2 * i + 1] - characters[found[2 * i]];
    if (conjugates[found[2 * i]]) angle = turns / 2;
    else if (!isWhole(turns)) return null;
  }
  return angle;
}

export function packedLayoutOf(
  orbits: Orbits,
  turns: number[],
  components: 1 | 2,
  conjugates = turns.map(() => false),
): PackedLayout {
  const [{ stabilisers }, { count, order }] = [orbits.tables, orbits];
  const [placeOf, characters] = [sharedArray(Int32Array, count), sharedCopy(Float64Array, turns)];
  const [onLines, angles]: number[][] = [[], []];
  let amplitudes = 0;
  for (let orbit = 0; orbit < count; orbit++) {
    const angle = stabilisers[orbit] === 1 ? Number.NaN : lineOf(orbits, orbit, characters, conjugates);
    placeOf[orbit] = angle === null ? -1 : amplitudes++;
    if (angle === null || Number.isNaN(angle)) continue;
    onLines.push(orbit);
    angles.push(angle);
  }
  const norms = sharedCopy(
    Float64Array,
    Array.from({ length: order + 1 }, (_, kept) => Math.sqrt(kept / order)),
  );
  const lines = { orbits: sharedCopy(Int32Array, onLines), angles: sharedCopy(Float64Array, angles) };
  return { components, placeOf, stabilisers, norms, characters, amplitudes, conjugates, lines };
}

/** exp(2πi χ) by operation, as [re, im, re, im, …]. */
export const characterValues = ({ characters }: PackedLayout): number[] =>
  Array.from(characters).flatMap((turns) => [cosine(turns), sine(turns)]);
