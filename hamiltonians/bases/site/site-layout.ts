// How the coordinates of a sector in the site basis lie over its determinants.
//
// The determinants of an up orbit a and a down orbit b form a block, and the vector holds block after block, row a
// after row a. With spin flip a row ends at b = a. Two lines cross every orbit of determinants in a block: its own line
// (the representative of a, any member of b) and its other line (any member of a, the representative of b). A map
// gives the amplitudes on both from the block's coordinates. It depends only on the two types, so nothing is stored
// for each determinant.
//
// An amplitude has one or two components. An orbit of determinants has as many real coordinates, or one if an
// operation that conjugates keeps it, or none.
import type { Half } from "../../../solvers/matrices/halves.ts";
import type { Part } from "../../../solvers/matrices/split.ts";
import { ALONE, type Ranks } from "../../../solvers/runtime/ranks.ts";
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import { componentsOf, type SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { cosine, isWhole, sine } from "../../symmetry/turns.ts";
import { rankOfOrbit } from "./bands.ts";
import type { GroupTable } from "./group-table.ts";
import { membersWith, OrbitAction, type StringOrbits } from "./string-orbits.ts";

/** Plain data, for workers. */
export interface SiteLayout extends BlockMaps {
  components: 1 | 2;
  spinFlip: number;
  characters: Float64Array;
  conjugates: Uint8Array;
  group: GroupTable;
  up: StringOrbits;
  down: StringOrbits;
  /** Block (a, b) begins at rowStart[a] + blockAt[type of a * down orbits + b]. */
  rowStart: Int32Array;
  blockAt: Int32Array;
  /** Null unless the vector is split over ranks. The rows of the other ranks are then empty. */
  part: Part | null;
  /** Unless it is null, only the determinants of this parity have coordinates. The orbits must know their parities. */
  half: Half | null;
}

/** Types (s, t) have the map s * down types + t. With spin flip the maps of the blocks (a, a) follow, by type. */
interface BlockMaps {
  /** By map: its coordinates, and where they and the entries of its two lines begin in the arrays below. */
  counts: Int32Array;
  coordinatesAt: Int32Array;
  ownAt: Int32Array;
  otherAt: Int32Array;
  /** By entry: `components` coordinates of the block, and for each the `components` of its weight in the amplitude. */
  sources: Int32Array;
  weights: Float64Array;
  /**
   * By coordinate: an entry on the own line and one on the other, and for each its weight times the orbit's length.
   * In a block (a, a) the second is the spin flip of the first, and lies on the own line too.
   */
  entries: Int32Array;
  shares: Float64Array;
}

class MapWriter {
  readonly maps: BlockMaps;
  private readonly components: number;
  private readonly ups: OrbitAction;
  private readonly downs: OrbitAction;
  /** The images of one determinant on the two lines: ψ(entry) = exp(2πi phase) ψ, or times ψ* if it conjugates. */
  private readonly images: {
    count: number;
    entries: Int32Array;
    phases: Float64Array;
    conjugates: Uint8Array;
  };
  private readonly isDone: Uint8Array;
  private nextEntry = 0;
  private nextCoordinate = 0;

  constructor(
    private readonly symmetry: SiteSymmetry,
    private readonly group: GroupTable,
    up: StringOrbits,
    down: StringOrbits,
    private readonly half: Half | null,
  ) {
    const m = componentsOf(symmetry);
    const [upMembers, downMembers] = [up, down].map(({ lengths }) =>
      lengths.reduce((sum, length) => sum + length),
    );
    const count = up.lengths.length * (down.lengths.length + 1);
    const own = up.lengths.length * downMembers + upMembers;
    const entries = own + down.lengths.length * upMembers;
    const [counts, coordinatesAt, ownAt, otherAt] = [0, 1, 2, 3].map(() => sharedArray(Int32Array, count));
    this.maps = {
      counts,
      coordinatesAt,
      ownAt,
      otherAt,
      sources: sharedArray(Int32Array, m * entries),
      weights: sharedArray(Float64Array, m * m * entries),
      entries: sharedArray(Int32Array, 2 * m * own),
      shares: sharedArray(Float64Array, 2 * m * m * own),
    };
    this.components = m;
    this.ups = new OrbitAction(up, group);
    this.downs = new OrbitAction(down, group);
    const room = 2 * group.order;
    this.images = {
      count: 0,
      entries: new Int32Array(room),
      phases: new Float64Array(room),
      conjugates: new Uint8Array(room),
    };
    this.isDone = new Uint8Array(group.order);
  }

  write(map: number, upType: number, downType: number, isDiagonal: boolean): void {
    const { maps, images, isDone } = this;
    const [upLength, downLength] = [this.ups.orbits.lengths[upType], this.downs.orbits.lengths[downType]];
    const ownAt = this.nextEntry;
    const otherAt = isDiagonal ? ownAt : ownAt + downLength;
    maps.ownAt[map] = ownAt;
    maps.otherAt[map] = otherAt;
    maps.coordinatesAt[map] = this.nextCoordinate;
    this.nextEntry = otherAt + upLength;
    isDone.fill(0, 0, downLength);
    const [from, to] =
      this.half === null
        ? [0, downLength]
        : membersWith(this.downs.orbits, downType, this.half ^ this.ups.orbits.parities[upType]);
    for (let i = from; i < to; i++) {
      if (isDone[i]) continue;
      const firstOther = this.listImages(upType, downType, i, ownAt, otherAt);
      for (let e = 0; e < images.count; e++)
        if (images.entries[e] < ownAt + downLength) isDone[images.entries[e] - ownAt] = 1;
      this.writeOrbit(map, firstOther);
    }
  }

  /** Of the determinant (representative, member i). Gives the place of the first that is on the other line. */
  private listImages(upType: number, downType: number, i: number, ownAt: number, otherAt: number): number {
    const { ups, downs, images } = this;
    const { characters, conjugates, spinFlip } = this.symmetry;
    const own = this.group.order / ups.orbits.lengths[upType];
    images.count = own + this.group.order / downs.orbits.lengths[downType];
    for (let e = 0; e < images.count; e++) {
      const g = e < own ? ups.toRepresentative(upType, 0, e) : downs.toRepresentative(downType, i, e - own);
      const up = ups.image(upType, g, 0);
      const down = downs.image(downType, g, i);
      images.entries[e] = e < own ? ownAt + down : otherAt + up;
      images.phases[e] = ups.phase + downs.phase - characters[g] + (e >= own && spinFlip < 0 ? 0.5 : 0);
      images.conjugates[e] = +conjugates[g];
    }
    return own;
  }

  private writeOrbit(map: number, firstOther: number): void {
    const { maps, components: m } = this;
    const { count, entries, phases, conjugates } = this.images;
    let stabiliser = 0;
    let directions = m;
    let angle = 0;
    for (let e = 0; e < count; e++) {
      if (entries[e] !== entries[0]) continue;
      stabiliser++;
      if (conjugates[e]) {
        // ψ = exp(2πi θ) ψ* holds on the line at half that angle.
        directions = 1;
        angle = phases[e] / 2;
      } else if (!isWhole(phases[e])) return;
    }
    const length = (this.group.order * (this.symmetry.spinFlip ? 2 : 1)) / stabiliser;
    const norm = 1 / Math.sqrt(length);
    for (let k = 0; k < directions; k++, angle += 0.25) {
      for (let e = 0; e < count; e++) {
        const phase = phases[e] + (conjugates[e] ? -angle : angle);
        const at = m * entries[e] + k;
        maps.sources[at] = maps.counts[map];
        maps.weights[m * at] = norm * cosine(phase);
        if (m === 2) maps.weights[2 * at + 1] = norm * sine(phase);
      }
      for (let line = 0; line < 2; line++) {
        const entry = entries[line * firstOther];
        const at = 2 * this.nextCoordinate + line;
        maps.entries[at] = entry - (line ? maps.otherAt : maps.ownAt)[map];
        for (let c = 0; c < m; c++) maps.shares[m * at + c] = length * maps.weights[m * (m * entry + k) + c];
      }
      maps.counts[map]++;
      this.nextCoordinate++;
    }
  }
}

export function siteLayoutOf(
  symmetry: SiteSymmetry,
  group: GroupTable,
  up: StringOrbits,
  down: StringOrbits,
  { rank, size }: Pick<Ranks, "rank" | "size"> = ALONE,
  half: Half | null = null,
): SiteLayout {
  const [writer, { spinFlip }] = [new MapWriter(symmetry, group, up, down, half), symmetry];
  const [upTypes, downTypes, columns] = [up.lengths.length, down.lengths.length, down.typeOf.length];
  const { counts } = writer.maps;
  const blockAt = sharedArray(Int32Array, upTypes * columns);
  const rowLengths = Array.from({ length: upTypes }, (_, s) => {
    // Orbits come by type, so with spin flip no later type is stored in the row.
    const types = spinFlip ? s + 1 : downTypes;
    for (let t = 0; t < types; t++) writer.write(s * downTypes + t, s, t, false);
    if (spinFlip) writer.write(upTypes * downTypes + s, s, s, true);
    let length = 0;
    for (let b = 0; b < columns; b++) {
      blockAt[s * columns + b] = length;
      length += counts[s * downTypes + down.typeOf[b]];
    }
    return length;
  });
  const rowStart = sharedArray(Int32Array, up.typeOf.length + 1);
  let offset = 0;
  for (const [a, s] of up.typeOf.entries()) {
    const length = spinFlip ? blockAt[s * columns + a] + counts[upTypes * downTypes + s] : rowLengths[s];
    const holder = rankOfOrbit(a, size);
    rowStart[a + 1] = rowStart[a] + (holder === rank ? length : 0);
    if (holder < rank) offset += length;
  }
  return {
    ...writer.maps,
    components: componentsOf(symmetry),
    spinFlip,
    characters: sharedCopy(Float64Array, symmetry.characters),
    conjugates: sharedCopy(Uint8Array, symmetry.conjugates.map(Number)),
    group,
    up,
    down,
    rowStart,
    blockAt,
    half,
    part: size > 1 ? { offset, length: rowStart[up.typeOf.length] } : null,
  };
}

export function mapOf({ up, down, spinFlip }: SiteLayout, a: number, b: number): number {
  const types = down.lengths.length;
  return spinFlip !== 0 && a === b ? types * types + up.typeOf[a] : up.typeOf[a] * types + down.typeOf[b];
}

export const isEmptyRow = ({ rowStart }: SiteLayout, a: number): boolean => rowStart[a + 1] === rowStart[a];

export const blockStartOf = ({ rowStart, blockAt, up, down }: SiteLayout, a: number, b: number): number =>
  rowStart[a] + blockAt[up.typeOf[a] * down.typeOf.length + b];
