// A panel has a few orbits of one spin, each in a lane or two, and a cache line for every string of the other spin.
// Here its lines are cut into runs of blocks that share a map.
import { inPrecisionOf, type Reals } from "../../../solvers/runtime/shared.ts";
import { mapOf, type SiteLayout } from "../../bases/site/site-layout.ts";
import type { StringOrbits } from "../../bases/site/string-orbits.ts";
import type { Spin } from "../../operators/terms.ts";
import type { BlockRun, LineKernels } from "./line-kernels.ts";
import type { LineOrder } from "./line-order.ts";

/** Orbits of one type that lie next to each other in a panel, against a range of the other spin's orbits. */
export interface Stretch {
  /** Whether the panel's orbits are the rows of these blocks, so that it holds their own lines. */
  isOwn: boolean;
  orbit: number;
  count: number;
  lane: number;
  from: number;
  to: number;
}

/** Over ranks, the blocks of the other lines come as a copy, with its own start for each row. slab-plan.ts explains it. */
export interface Slab {
  /** It holds numbers of the vector's precision. */
  values: Float64Array;
  starts: Int32Array;
}

/** By type: where its orbits end. */
function typeEnds({ typeOf, lengths }: StringOrbits): Int32Array {
  const ends = new Int32Array(lengths.length);
  for (let orbit = 0; orbit < typeOf.length; orbit++) ends[typeOf[orbit]] = orbit + 1;
  return ends;
}

export class LineTransfer {
  /** If it is given, the other lines are read from it and written to it, in place of the vectors. */
  slab: Slab | null = null;
  private readonly run: BlockRun;
  private readonly ends: { up: Int32Array; down: Int32Array };

  /** `offsets` is scratch for an integer for each lane of a run. */
  constructor(
    private readonly layout: SiteLayout,
    private readonly orders: Record<Spin, LineOrder>,
    offsets: Int32Array,
    private readonly lanes: number,
  ) {
    this.run = {
      starts: layout.rowStart,
      from: 0,
      to: 0,
      shift: 0,
      offsets,
      count: 0,
      lane: 0,
      lineOf: orders.down.lineOf,
      string: 0,
      length: 0,
      skipped: 0,
      span: 0,
      coordinates: 0,
      isJoined: false,
      adds: false,
    };
    this.ends = { up: typeEnds(layout.up), down: typeEnds(layout.down) };
  }

  /** tile = the amplitudes of x on the lines. */
  unpack(stretch: Stretch, kernels: LineKernels, x: Reals, tile: Reals): void {
    const { layout, run } = this;
    for (let other = stretch.from; other < stretch.to; other += run.to - run.from) {
      const map = this.nextRun(stretch, other);
      if (run.span === 0) continue;
      if (run.coordinates > 0)
        kernels.unpack(
          run,
          (stretch.isOwn ? layout.ownAt : layout.otherAt)[map],
          this.holderOf(stretch, x),
          tile,
        );
      else
        for (let s = 0; s < (run.to - run.from) * run.length; s++)
          for (let i = 0; i < run.count * layout.components; i++)
            tile[this.lanes * run.lineOf[run.string + s] + run.lane + i] = 0;
    }
  }

  /** Sets y from the own lines, and adds to it from the others. A block (a, a) has both in its own line. */
  pack(stretch: Stretch, kernels: LineKernels, panel: Reals, y: Reals, line = stretch.isOwn ? 0 : 1): void {
    const { layout, run } = this;
    const holder = this.holderOf(stretch, y);
    run.adds = line === 1 && holder === y;
    for (let other = stretch.from; other < stretch.to; other += run.to - run.from) {
      const map = this.nextRun(stretch, other);
      if (run.coordinates > 0) kernels.pack(run, 2 * layout.coordinatesAt[map] + line, panel, holder);
    }
  }

  private holderOf({ isOwn }: Stretch, vector: Reals): Reals {
    return isOwn || !this.slab ? vector : inPrecisionOf(vector, this.slab.values);
  }

  /** Sets the run to the stretch's blocks with the orbits of one type, from `other` on, and gives their map. */
  private nextRun({ isOwn, orbit, count, lane, to }: Stretch, other: number): number {
    const { layout, run } = this;
    const { rowStart, blockAt, counts } = layout;
    const { typeOf, orbitStart, lengths, parities, alike } = isOwn ? layout.down : layout.up;
    const map = isOwn ? mapOf(layout, orbit, other) : mapOf(layout, other, orbit);
    const row = layout.up.typeOf[isOwn ? orbit : other] * layout.down.typeOf.length;
    run.starts = isOwn ? blockAt : (this.slab?.starts ?? rowStart);
    run.from = isOwn ? row + other : other;
    run.to = run.from + Math.min(to, (isOwn ? this.ends.down : this.ends.up)[typeOf[other]]) - other;
    run.shift = isOwn ? rowStart[orbit] : blockAt[row + orbit];
    for (let i = 0; i < count; i++)
      run.offsets[i] = isOwn ? rowStart[orbit + i] - rowStart[orbit] : i * counts[map];
    run.count = count;
    run.coordinates = counts[map];
    run.isJoined = isOwn;
    run.lane = lane;
    run.lineOf = (isOwn ? this.orders.down : this.orders.up).lineOf;
    run.string = orbitStart[other];
    run.length = lengths[typeOf[other]];
    run.skipped = 0;
    run.span = run.length;
    if (layout.half === null) return map;
    const lanes = isOwn ? layout.up : layout.down;
    const isAlike = (layout.half ^ lanes.parities[lanes.typeOf[orbit]]) === parities[typeOf[other]];
    run.skipped = isAlike ? 0 : alike[typeOf[other]];
    run.span = isAlike ? alike[typeOf[other]] : run.length - run.skipped;
    return map;
  }
}
