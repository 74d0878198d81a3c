// A state of one sector, written in the coordinates of another that has less symmetry.
import type { Basis } from "../bases/basis.ts";
import type { SiteBasis } from "../bases/site/site-basis.ts";
import { imagesOf, indicesIn, listOrbitals, permute, type Strings } from "../determinants/strings.ts";
import type { SiteOperation } from "../symmetry/site-symmetry.ts";
import type { StateImage } from "../symmetry/sites/shared-sectors.ts";
import { cosine, sine } from "../symmetry/turns.ts";
import type { CoordinateRange } from "./site-diagonals.ts";

/** Fills a range that is zero so far. */
export type RangeWriter = (range: CoordinateRange) => void;

/** For a state that lies in the target's sector, on the same orbitals. */
export function inPlainSector(source: Basis, vector: Float64Array, target: Basis): RangeWriter {
  const ups = indicesIn(source.upStrings, target.upStrings.bits);
  const downs = indicesIn(source.downStrings, target.downStrings.bits);
  return ({ from, real }) => {
    const write = (j: number, up: number, down: number, norm: number): void => {
      const own = source.locate(ups[up], downs[down]);
      if (own >= 0) real[j - from] = (vector[own] * source.norm) / norm;
    };
    target.forEach(write, from, from + real.length);
  };
}

/** By target string: the source string that Û takes to it, and the phase that this gives. */
function originsOf(
  source: Strings,
  { sites, phases }: SiteOperation,
  target: Strings,
): { strings: Int32Array; cos: Float64Array; sin: Float64Array } {
  const [occupied, moved] = [new Int32Array(source.electrons), new Int32Array(source.electrons)];
  const [strings, turns] = [new Int32Array(source.size), new Float64Array(source.size)];
  for (let s = 0; s < source.size; s++) {
    listOrbitals(source, s, occupied);
    let phase = permute(occupied, sites, moved) / 2;
    for (let e = 0; e < occupied.length; e++) phase += phases[occupied[e]];
    const image = target.indexOf(moved);
    strings[image] = s;
    turns[image] = phase;
  }
  return { strings, cos: turns.map(cosine), sin: turns.map(sine) };
}

/**
 * The part in the target's sector of an image Û ψ or Û ψ*. A coordinate e is Σ ⟨e|D⟩ ⟨D|image⟩ over the determinants of
 * its orbit, and the terms repeat, so one for each of the image's `cosets` is enough.
 */
export function inSiteSector(
  source: SiteBasis,
  vector: Float64Array,
  { operation, isConjugated, cosets }: StateImage,
  target: SiteBasis,
): RangeWriter {
  const ups = originsOf(source.upStrings, operation, target.upStrings);
  const downs = originsOf(source.downStrings, operation, target.downStrings);
  const upImages = cosets.map(({ sites }) => imagesOf(target.upStrings, sites));
  const downImages = cosets.map(({ sites }) => imagesOf(target.downStrings, sites));
  const { weights } = target;
  const conjugation = isConjugated ? -1 : 1;
  return ({ from, real, imaginary }) => {
    const write = (j: number, ownUp: number, ownDown: number, orbitLength: number): void => {
      const share = orbitLength / upImages.length;
      for (let c = 0; c < upImages.length; c++) {
        const up = upImages[c][ownUp] >> 1;
        const down = downImages[c][ownDown] >> 1;
        const u = source.amplitude(ups.strings[up], downs.strings[down], vector);
        const v = conjugation * source.imaginary;
        if (u === 0 && v === 0) continue;
        const cos = ups.cos[up] * downs.cos[down] - ups.sin[up] * downs.sin[down];
        const sin = ups.cos[up] * downs.sin[down] + ups.sin[up] * downs.cos[down];
        const re = share * (cos * u - sin * v);
        const im = share * (sin * u + cos * v);
        const at = 2 * (j - target.locate(up, down));
        real[j - from] += weights[at] * re + weights[at + 1] * im;
        if (imaginary !== null) imaginary[j - from] += weights[at] * im - weights[at + 1] * re;
      }
    };
    target.forEach(write, from, from + real.length);
  };
}
