// How a sector's coordinates lie over its determinants. A coordinate is the normalised symmetric
// combination of one orbit of determinants, and one of them is its representative. Determinants form a
// matrix: a row is an up string, and a column a down string. Only the first up string of each orbit has a row of entries.

import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { withSteadyShape } from "../../../solvers/runtime/steady-shape.ts";
import { imagesOf, type Strings } from "../../determinants/strings.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import { orderOf, type Symmetry } from "../../symmetry/symmetry.ts";
import type { State } from "../basis.ts";
import { type Blocks, blocksOf, columnCount, firstColumn } from "../blocks.ts";
import type { StringBasis, StringPair } from "../string-basis.ts";

/** The spin-flipped images of a row lie on as many memory pages as it has entries, so rows are read in bands, a patch at a time. */
export const BAND_ROWS = 32;
export const BAND_COLUMNS = 128;

/** The determinants that are listed, as the entries of the rows. */
export interface Pattern {
  /** Where the entries of each up string begin. */
  entryStart: Int32Array;
  /** Each entry's down string, rising in a row; null where a row holds its whole block. */
  columns: Int32Array | null;
}

/** What a symmetry does to the strings. */
export interface Orbits {
  symmetry: Symmetry;
  /** The images of the strings under each operation, as `imagesOf` gives them. */
  upImages: Int32Array[];
  downImages: Int32Array[];
  inverses: number[];
  /** The operation that takes an up string to the first of its orbit. */
  toFirst: Uint8Array;
}

/** Plain data, so that workers can have it. */
export interface Layout extends Pattern, Orbits {
  blocks: Blocks;
  /** For each entry: its coordinate, and 2 * (the order of its stabiliser) + (1 for a negative sign), or 0 if it vanishes. */
  coordinates: Int32Array;
  kinds: Uint8Array;
  /** For each up string: where the coordinates whose representatives lie in its row begin, and after how many entries they end. */
  rowStart: Int32Array;
  columnsUsed: Int32Array;
  /** For each up string: whether the representatives in its row all have a trivial stabiliser. */
  isFree: Uint8Array;
}

/** Takes operation g for the strings that it leads to a lower image than their operation so far. */
function preferLower(toFirst: Uint8Array, images: Int32Array[], g: number): void {
  const own = images[g];
  for (let s = 0; s < own.length; s++) if (own[s] >> 1 < images[toFirst[s]][s] >> 1) toFirst[s] = g;
}

export function orbitsOf(up: Strings, down: Strings, symmetry: Symmetry): Orbits {
  const { permutations } = symmetry;
  // `map` gives arrays of changing hidden classes, which costs the hot loops their compiled code.
  const upImages = Array.from(permutations, (permutation) => imagesOf(up, permutation));
  const toFirst = sharedArray(Uint8Array, up.size);
  for (let g = 1; g < upImages.length; g++) preferLower(toFirst, upImages, g);
  const inverses = Array.from(permutations, (forth) =>
    permutations.findIndex((back) => forth.every((image, p) => back[image] === p)),
  );
  return {
    symmetry: withSteadyShape(symmetry),
    upImages,
    downImages: Array.from(permutations, (permutation) => imagesOf(down, permutation)),
    inverses,
    toFirst,
  };
}

/** What a layout takes at most, for each of its coordinates, if its rows hold whole blocks. */
export const layoutBytes = (symmetry: Symmetry): number => (symmetry.spinFlip ? 11 : 5.5);

/** The same for a whole sector. Under a space group the Hamiltonian's tables tell where a coordinate lies. */
export const layoutBytesOf = (plan: SectorPlan): number =>
  plan.siteSymmetry ? 0 : layoutBytes(plan.symmetry) * plan.labels.dimension;

/** The `entryStart` of rows that hold their whole blocks. */
function wholeRows(blocks: Blocks, { toFirst }: Orbits): Int32Array {
  const entryStart = sharedArray(Int32Array, toFirst.length + 1);
  for (let up = 0; up < toFirst.length; up++)
    entryStart[up + 1] = entryStart[up] + (toFirst[up] === 0 ? columnCount(blocks, up) : 0);
  return entryStart;
}

/** The entry of a determinant whose up string is the first of its orbit, or -1. */
export function entryOf({ entryStart, columns, blocks }: Layout, up: number, down: number): number {
  if (!columns) return entryStart[up] + down - firstColumn(blocks, up);
  for (let low = entryStart[up], high = entryStart[up + 1]; low < high;) {
    const middle = (low + high) >>> 1;
    if (columns[middle] === down) return middle;
    if (columns[middle] < down) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** For an entry whose orbit comes back to its own row. Gives whether it is the representative. */
function placeInOrbit(layout: Layout, up: number, down: number, entry: number): boolean {
  const { upImages, downImages, symmetry, coordinates, kinds } = layout;
  let stabiliser = 0;
  for (let flips = 0; flips <= Math.abs(symmetry.spinFlip); flips++) {
    for (let g = 0; g < upImages.length; g++) {
      const row = upImages[g][flips ? down : up];
      if (row >> 1 !== up) continue;
      const column = downImages[g][flips ? up : down];
      const negative = ((row ^ column) & 1) ^ +(symmetry.characters[g] * (flips ? symmetry.spinFlip : 1) < 0);
      if (column >> 1 > down) continue;
      if (column >> 1 === down) {
        if (negative) return false;
        stabiliser++;
        continue;
      }
      const earlier = entryOf(layout, up, column >> 1);
      coordinates[entry] = coordinates[earlier];
      kinds[entry] = kinds[earlier] && kinds[earlier] ^ negative;
      return false;
    }
  }
  kinds[entry] = 2 * stabiliser;
  if (stabiliser > 1) layout.isFree[up] = 0;
  return true;
}

/** `first` gives the first of each down string's orbit. Of a determinant and its spin flip, that in the later row is the representative. */
function numberRow(layout: Layout, up: number, first: Int32Array | null): void {
  const { entryStart, columns, coordinates, kinds, rowStart, upImages } = layout;
  const hasStabiliser = upImages.some((images, g) => g > 0 && images[up] >> 1 === up);
  const shift = firstColumn(layout.blocks, up) - entryStart[up];
  let [next, last] = [rowStart[up], entryStart[up] - 1];
  for (let entry = entryStart[up], end = entryStart[up + 1]; entry < end; entry++) {
    const down = columns ? columns[entry] : entry + shift;
    const flipped = first ? first[down] : -1;
    if (flipped > up) continue;
    if (!hasStabiliser && flipped < up) kinds[entry] = 2;
    else if (!placeInOrbit(layout, up, down, entry)) continue;
    coordinates[entry] = next++;
    last = entry;
  }
  rowStart[up + 1] = next;
  layout.columnsUsed[up] = last + 1 - entryStart[up];
}

function flipPatch(layout: Layout, up: number, from: number, first: Int32Array, signs: Uint8Array): void {
  const { entryStart, columns, coordinates, kinds, upImages, toFirst } = layout;
  const shift = firstColumn(layout.blocks, up) - entryStart[up];
  for (
    let entry = entryStart[up] + from, end = Math.min(entry + BAND_COLUMNS, entryStart[up + 1]);
    entry < end;
    entry++
  ) {
    const down = columns ? columns[entry] : entry + shift;
    if (first[down] <= up) continue;
    const column = upImages[toFirst[down]][up];
    const representative = entryOf(layout, first[down], column >> 1);
    coordinates[entry] = coordinates[representative];
    kinds[entry] = kinds[representative] && kinds[representative] ^ signs[down] ^ (column & 1);
  }
}

/** The pattern must hold whole orbits. */
export function layoutOf(blocks: Blocks, orbits: Orbits, pattern: Pattern): Layout {
  const { toFirst, upImages, symmetry } = orbits;
  const [strings, entries] = [toFirst.length, pattern.entryStart[toFirst.length]];
  const layout = withSteadyShape<Layout>({
    ...orbits,
    ...pattern,
    blocks,
    coordinates: sharedArray(Int32Array, entries),
    kinds: sharedArray(Uint8Array, entries),
    rowStart: sharedArray(Int32Array, strings + 1),
    columnsUsed: sharedArray(Int32Array, strings),
    isFree: sharedArray(Uint8Array, strings).fill(1),
  });
  const first = symmetry.spinFlip ? sharedArray(Int32Array, strings) : null;
  const signs = sharedArray(Uint8Array, first ? strings : 0);
  for (let s = 0; first && s < strings; s++) {
    first[s] = upImages[toFirst[s]][s] >> 1;
    signs[s] = (upImages[toFirst[s]][s] & 1) ^ +(symmetry.characters[toFirst[s]] * symmetry.spinFlip < 0);
  }
  const lengthOf = (up: number): number => pattern.entryStart[up + 1] - pattern.entryStart[up];
  const rows: number[] = [];
  for (let up = 0; up < strings; up++) {
    layout.rowStart[up + 1] = layout.rowStart[up];
    if (lengthOf(up) === 0) continue;
    numberRow(layout, up, first);
    rows.push(up);
  }
  for (let top = 0; first && top < rows.length; top += BAND_ROWS) {
    const band = rows.slice(top, top + BAND_ROWS);
    for (let from = 0, width = Math.max(...band.map(lengthOf)); from < width; from += BAND_COLUMNS)
      for (const up of band) flipPatch(layout, up, from, first, signs);
  }
  return layout;
}

/** ⟨determinant|its coordinate⟩, by kind. */
export const normsOf = (symmetry: Symmetry): Float64Array =>
  Float64Array.from(
    { length: 2 * orderOf(symmetry) + 2 },
    (_, kind) => (kind & 1 ? -1 : 1) * Math.sqrt((kind >> 1) / orderOf(symmetry)),
  );

/** The layout of every determinant of a sector. */
export function wholeLayout(
  { group }: OrbitalSpace,
  { total, symmetry }: SectorPlan,
  { upStrings, downStrings }: StringPair,
): Layout {
  const blocks = blocksOf(upStrings, downStrings, group, total);
  const orbits = orbitsOf(upStrings, downStrings, symmetry);
  return layoutOf(blocks, orbits, { entryStart: wholeRows(blocks, orbits), columns: null });
}

/** A state, as the files see it that `LabelledBasis` hands its work to. */
export type LaidOutState = State<StringBasis & { layout: Layout }>;
