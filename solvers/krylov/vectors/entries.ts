// Entry by entry work in any space, built on `local` and `gather`.
import { type Random, scramble } from "../../runtime/random.ts";
import { sumOver } from "../../runtime/ranks.ts";
import { DIAGONAL, type Slot, type VectorSpace } from "./space.ts";

/** Where coordinate j begins in this rank's part of a vector, or -1 if another rank holds it. */
function placeOf(space: VectorSpace, j: number): number {
  const own = j - space.offset;
  return own >= 0 && own < space.local(DIAGONAL).length ? space.components * own : -1;
}

/** Writes this rank's part of Σ weights[i] · slots[i] into `out`, from its number `from` on. */
export function readCombination(
  space: VectorSpace,
  slots: Slot[],
  weights: number[],
  from: number,
  out: Float64Array,
): void {
  out.fill(0);
  for (const [i, slot] of slots.entries()) {
    const [vector, real] = [space.stored(slot), weights[space.components * i]];
    for (let j = 0; j < out.length; j++) out[j] += real * vector[from + j];
    if (space.components === 1) continue;
    const imaginary = weights[2 * i + 1];
    for (let j = 0; j < out.length; j += 2) {
      out[j] -= imaginary * vector[from + j + 1];
      out[j + 1] += imaginary * vector[from + j];
    }
  }
}

/** A scalar for each of a few coordinates: the entry of Σ weights[i] · slots[i], whichever rank holds it. */
export function entriesOf(
  space: VectorSpace,
  slots: Slot[],
  weights: number[],
  coordinates: number[],
): number[][] {
  const { components } = space;
  const entry = new Float64Array(components);
  const own = coordinates.flatMap((j) => {
    const place = placeOf(space, j);
    if (place >= 0) readCombination(space, slots, weights, place, entry);
    return Array.from(place >= 0 ? entry : entry.fill(0));
  });
  const all = sumOver(space, own);
  return coordinates.map((_, i) => all.slice(components * i, components * (i + 1)));
}

/** Adds `scale` times a scalar at each of a few coordinates. */
export function addEntries(
  space: VectorSpace,
  slot: Slot,
  coordinates: number[],
  values: number[],
  scale = 1,
): void {
  const [x, { components }] = [space.local(slot), space];
  for (const [i, j] of coordinates.entries()) {
    const place = placeOf(space, j);
    for (let part = 0; place >= 0 && part < components; part++)
      x[place + part] += scale * values[components * i + part];
  }
}

export function normalise(space: VectorSpace, slot: Slot): void {
  const x = space.local(slot);
  const [squaredNorm] = sumOver(space, [x.reduce((sum, value) => sum + value * value, 0)]);
  const scale = 1 / (Math.sqrt(squaredNorm) || 1);
  for (let j = 0; j < x.length; j++) x[j] *= scale;
}

export interface Noise {
  /** An energy for each of this rank's coordinates, above `level`. The noise falls as 1 / (height - level). */
  heights: Float64Array;
  level: number;
  /** Its norm, given the typical distance of the heights from `level`. */
  normFor(spread: number): number;
}

/**
 * Adds noise on every coordinate, more on the low ones. It reaches the states that no low coordinate overlaps, such
 * as a ferromagnet. Each entry is a hash of its coordinate, so the noise does not depend on the number of ranks.
 */
export function addNoise(
  space: VectorSpace,
  slot: Slot,
  { heights, level, normFor }: Noise,
  random: Random,
): void {
  const { components, dimension, offset } = space;
  const salt = random.below(2 ** 31) + components * offset;
  // A sample is enough to set the scale.
  const stride = 1 + 2 * Math.floor(dimension / 20000);
  let sampled = 0;
  for (let j = (stride - (offset % stride)) % stride; j < heights.length; j += stride)
    sampled += (heights[j] - level) ** -2;
  const spread = Math.sqrt(Math.ceil(dimension / stride) / sumOver(space, [sampled])[0]);
  // A hash is uniform within ±2³¹, so its mean square is 2⁶² / 3.
  const scale = (normFor(spread) * spread * Math.sqrt(3 / (components * dimension))) / 2 ** 31;
  const x = space.local(slot);
  for (let first = 0; first < components; first++)
    for (let j = 0, at = first; at < x.length; j++, at += components)
      x[at] += (scale * scramble((at + salt) | 0)) / (heights[j] - level);
}
