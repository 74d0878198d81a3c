// A state of one sector, written in the coordinates of another that has less symmetry.

import type { Ranks } from "../../solvers/runtime/ranks.ts";
import type { State, Vectors } from "../bases/basis.ts";
import type { DeterminantBasis } from "../bases/determinant-basis.ts";
import type { LabelledBasis } from "../bases/labelled/labelled-basis.ts";
import type { PackedBasis } from "../bases/packed/packed-basis.ts";
import type { SiteBasis } from "../bases/site/site-basis.ts";
import { RowReader, RowSource } from "../bases/site/source-rows.ts";
import { hasStrings } from "../bases/string-basis.ts";
import { imagesOf, indicesIn, listOrbitals, permute, type Strings } from "../determinants/strings.ts";
import type { SiteOperation } from "../symmetry/site-symmetry.ts";
import type { StateImage } from "../symmetry/sites/shared-sectors.ts";
import { cosine, sine } from "../symmetry/turns.ts";
import { inPackedSector } from "./into-words.ts";

/** Fills a state that is zero so far, and pauses now and then. Over ranks it is collective, and all pause equally often. */
export type StateWriter = (state: Vectors, ranks: Ranks) => Iterable<unknown>;

/** The coordinates between two pauses. */
const STRIDE = 2 ** 18;

/** For a state that lies in the target's sector, on the same orbitals. */
export function inPlainSector(
  source: LabelledBasis,
  vector: Float64Array,
  target: LabelledBasis,
): StateWriter {
  const ups = indicesIn(source.upStrings, target.upStrings.bits);
  const downs = indicesIn(source.downStrings, target.downStrings.bits);
  return function* ({ vector: real }) {
    const write = (j: number, up: number, down: number, norm: number): void => {
      const own = source.locate(ups[up], downs[down]);
      if (own >= 0) real[j] = (vector[own] * source.norm) / norm;
    };
    for (let from = 0; from < real.length; from += STRIDE) {
      yield;
      target.forEach(write, from, Math.min(real.length, from + STRIDE));
    }
  };
}

/** For each target string: the source string that Û takes to it, and the phase that this gives. */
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
function inSiteSector(
  source: State<SiteBasis>,
  { operation, isConjugated, cosets }: StateImage,
  target: SiteBasis,
): StateWriter {
  const ups = originsOf(source.basis.upStrings, operation, target.upStrings);
  const downs = originsOf(source.basis.downStrings, operation, target.downStrings);
  const { weights, layout } = target;
  const conjugation = isConjugated ? -1 : 1;
  return function* ({ vector: real, imaginary }, ranks) {
    const [rowSource, rows] = [new RowSource(source, ranks), new RowReader(source.basis.layout)];
    for (const { sites } of cosets) {
      const upImages = imagesOf(target.upStrings, sites);
      const downImages = imagesOf(target.downStrings, sites);
      const originOf = (a: number): number => ups.strings[upImages[layout.up.orbitStart[a]] >> 1];
      const write = (j: number, ownUp: number, ownDown: number, orbitLength: number): void => {
        const share = orbitLength / cosets.length;
        const up = upImages[ownUp] >> 1;
        const down = downImages[ownDown] >> 1;
        const u = rows.real[downs.strings[down]];
        const v = conjugation * rows.imaginary[downs.strings[down]];
        if (u === 0 && v === 0) return;
        const cos = ups.cos[up] * downs.cos[down] - ups.sin[up] * downs.sin[down];
        const sin = ups.cos[up] * downs.sin[down] + ups.sin[up] * downs.cos[down];
        const re = share * (cos * u - sin * v);
        const im = share * (sin * u + cos * v);
        const at = 2 * (j - target.locate(up, down));
        real[j] += weights[at] * re + weights[at + 1] * im;
        if (imaginary !== undefined) imaginary[j] += weights[at] * im - weights[at + 1] * re;
      };
      const demand = { stringsOf: (a: number): number[] => [originOf(a)], coordinates: STRIDE };
      for (const batch of rowSource.batches(layout, demand)) {
        yield;
        for (const a of batch.targets) {
          rows.read(originOf(a), batch);
          target.forEach(write, layout.rowStart[a], layout.rowStart[a + 1]);
        }
      }
    }
  };
}

/** The part in the target's sector of an image of a state on sites. Strings can take only a state of strings. */
export const imageIn = (
  source: State<DeterminantBasis>,
  image: StateImage,
  target: DeterminantBasis,
): StateWriter =>
  hasStrings(target)
    ? inSiteSector(source as State<SiteBasis>, image, target as SiteBasis)
    : inPackedSector(source, image, target as PackedBasis);
