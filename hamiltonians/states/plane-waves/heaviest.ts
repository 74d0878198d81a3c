// The determinants of plane waves with the largest amplitudes. No determinant weighs more than its down string, so the
// columns are taken by falling weight, until none that is left can hold a better one.
import type { DeterminantIndices } from "../../bases/determinant-basis.ts";
import { orbitalsOf, permute, type Strings } from "../../determinants/strings.ts";
import type { Complex } from "../../operators/operator-sum.ts";
import type { Symmetry } from "../../symmetry/symmetry.ts";
import { cosine, sine } from "../../symmetry/turns.ts";
import { moveString } from "./operations.ts";
import type { WaveColumn, WaveColumns } from "./wave-columns.ts";

/** A smaller amplitude is the rounding of the transform. */
const ROUNDING = 1e-13;
/** A column of this norm surely has an amplitude above that. */
const AT_HAND = 1e-8;
/** Sizes that agree to this share may be equal by symmetry, so the search keeps them together. */
const TIE = 1e-6;
/** It keeps no more of those than the largest orbit has. */
const MOST_TIES = 96;

export interface Found {
  up: number;
  down: number;
  amplitude: Complex;
  size: number;
}

export interface Quest {
  count: number;
  /** The size by which an amplitude is ranked. It is at most `scale` times the modulus. */
  sizeOf(amplitude: Complex): number;
  scale: number;
  /** By default all. They must not tell apart what the symmetry makes equal. */
  acceptsDown?(down: number): boolean;
  accepts?(up: number, down: number): boolean;
  /** Even then the first few columns are searched. */
  abandon(): boolean;
}

const orbitalsIn = (strings: Strings, string: number): Int32Array =>
  Int32Array.from(orbitalsOf(strings, string));

function imagesUnder({ permutations }: Symmetry, strings: Strings, string: number): number[] {
  const [occupied, moved] = [orbitalsIn(strings, string), new Int32Array(strings.electrons)];
  return permutations.map((permutation) => {
    permute(occupied, permutation, moved);
    return strings.indexOf(moved);
  });
}

/** The orbit of a determinant under the symmetry of a sector of the momentum basis, in the order in which that basis lists it. */
export function orbitIn(
  symmetry: Symmetry,
  columns: WaveColumns,
  determinant: DeterminantIndices,
): DeterminantIndices[] {
  const imagesOf = ([up, down]: DeterminantIndices): DeterminantIndices[][] => {
    const downs = imagesUnder(symmetry, columns.downStrings, down);
    const own = imagesUnder(symmetry, columns.upStrings, up).map(
      (image, g): DeterminantIndices => [image, downs[g]],
    );
    return symmetry.spinFlip ? [own, own.map(([row, column]) => [column, row])] : [own];
  };
  const byRow = (a: DeterminantIndices, b: DeterminantIndices): number => a[0] - b[0] || a[1] - b[1];
  // Of a determinant and its spin flip, that in the later row is the representative.
  const [representative] = imagesOf(determinant)
    .map((images) => images.toSorted(byRow)[0])
    .sort((a, b) => b[0] - a[0] || a[1] - b[1]);
  const members = imagesOf(representative).flat();
  return [...new Map(members.map((pair) => [pair.join(), pair])).values()];
}

/** A determinant's images under the symmetry of the state, with their amplitudes. */
function withImages(
  columns: WaveColumns,
  determinant: DeterminantIndices,
  [re, im]: Complex,
): Omit<Found, "size">[] {
  const both = [columns.upStrings, columns.downStrings];
  const [occupied, moved] = [0, 1].map(() => both.map((strings, i) => orbitalsIn(strings, determinant[i])));
  return columns.distinct.map((operation) => {
    const [ofUp, ofDown] = occupied.map((own, i) => moveString(operation, own, moved[i]));
    const [turns, own] = [ofUp + ofDown - operation.character, operation.conjugates ? -im : im];
    const [up, down] = both.map((strings, i) => strings.indexOf(moved[i]));
    const [cos, sin] = [cosine(turns), sine(turns)];
    return { up, down, amplitude: [cos * re - sin * own, sin * re + cos * own] };
  });
}

class Shortlist {
  /** The largest first. */
  found: Found[] = [];
  /** What a size must exceed to be listed. */
  cut = ROUNDING;

  constructor(
    private readonly columns: WaveColumns,
    private readonly quest: Quest,
  ) {}

  offer({ down, first, amplitudes }: WaveColumn): void {
    const { scale, accepts } = this.quest;
    const entries: { up: number; amplitude: Complex; bound: number }[] = [];
    for (let at = 0; at < amplitudes.length; at += 2) {
      const bound = scale * Math.sqrt(amplitudes[at] ** 2 + amplitudes[at + 1] ** 2);
      if (bound > this.cut && (accepts?.(first + at / 2, down) ?? true))
        entries.push({ up: first + at / 2, amplitude: [amplitudes[at], amplitudes[at + 1]], bound });
    }
    for (const { up, amplitude, bound } of entries.sort((a, b) => b.bound - a.bound)) {
      if (bound <= this.cut) return;
      for (const image of withImages(this.columns, [up, down], amplitude)) this.add(image);
    }
  }

  private add(item: Omit<Found, "size">): void {
    const [{ found }, { count, sizeOf }] = [this, this.quest];
    const size = sizeOf(item.amplitude);
    if (size <= this.cut || found.some(({ up, down }) => up === item.up && down === item.down)) return;
    found.splice(found.findLastIndex((other) => other.size >= size) + 1, 0, { ...item, size });
    if (found.length < count) return;
    this.cut = Math.max((1 - TIE) * found[count - 1].size, found[count + MOST_TIES]?.size ?? 0, ROUNDING);
    this.found = found.filter((own, place) => place < count || own.size > this.cut);
  }
}

/**
 * The largest first, and equal ones in the order of the momentum basis under that `symmetry`. If the search was
 * abandoned, a determinant whose size is up to `unseen` may be missing; otherwise that is 0.
 */
export async function heaviest(
  columns: WaveColumns,
  symmetry: Symmetry,
  quest: Quest,
): Promise<{ found: Found[]; unseen: number }> {
  if (quest.count === 0) return { found: [], unseen: 0 };
  const [list, { weights, orbits, orbitOf }] = [new Shortlist(columns, quest), columns];
  const boundOf = (down: number): number => quest.scale * Math.sqrt(weights[orbitOf[down]]);
  const downs = orbits
    .map(([down]) => down)
    .filter((down) => quest.acceptsDown?.(down) ?? true)
    .sort((a, b) => weights[orbitOf[b]] - weights[orbitOf[a]]);
  // After a limit, columns that are at hand spare another pass over the rows.
  const atHand = quest.abandon()
    ? downs.filter((down) => columns.isKept(down) && boundOf(down) > AT_HAND)
    : [];
  const left = new Set(downs);
  const wanted = (down: number): boolean =>
    boundOf(down) > list.cut && (left.size === downs.length || !quest.abandon());
  for await (const column of columns.of(atHand.length > 0 ? atHand : downs, wanted)) {
    list.offer(column);
    left.delete(column.down);
  }
  const [unseen = 0] = left.values().take(1).map(boundOf);
  const placed = list.found.map((item) => {
    const members = orbitIn(symmetry, columns, [item.up, item.down]);
    const place = members.findIndex(([up, down]) => up === item.up && down === item.down);
    return { item, key: [-Math.fround(item.size), ...members[0], place] };
  });
  placed.sort((a, b) => a.key.reduce((order, value, i) => order || value - b.key[i], 0));
  return {
    found: placed.slice(0, quest.count).map(({ item }) => item),
    unseen: unseen > list.cut ? unseen : 0,
  };
}
