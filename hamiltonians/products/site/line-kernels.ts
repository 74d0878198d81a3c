// Between blocks of a vector and the lanes of a panel. site-layout.ts explains blocks, their two lines and their maps.
import { instantiate } from "../../../solvers/runtime/heap.ts";
import type { Reals } from "../../../solvers/runtime/shared.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import { ADDS, JOINED, PACKS, STAGE_LINES } from "./kernel-constants.ts";
import { kindOf, lanesOf } from "./panel-kernels.ts";

/** Blocks that share a map: `count` neighbouring lanes, each against the orbits `from` up to `to` of the other spin. */
export interface BlockRun {
  /** The block of lane i and orbit b begins at shift + starts[b] + offsets[i]. */
  starts: Int32Array;
  from: number;
  to: number;
  shift: number;
  offsets: Int32Array;
  count: number;
  /** The first of those lanes. */
  lane: number;
  /** The panel's line for each string of the other spin, the first string of the run, and the strings of an orbit. */
  lineOf: Int32Array;
  string: number;
  length: number;
  /** `unpack` sets only `span` members of each orbit, after those `skipped`. */
  skipped: number;
  span: number;
  /** Of each block. */
  coordinates: number;
  /** Whether each block begins where the last has ended. If not, each lane's does. */
  isJoined: boolean;
  /** Whether `pack` adds to the blocks, or sets them. */
  adds: boolean;
}

export interface LineKernels {
  /** Sets the lanes from x. `first` is the line's first entry in the layout's `sources` and `weights`. */
  unpack(run: BlockRun, first: number, x: Reals, tile: Reals): void;
  /** `first` is the place in the layout's `entries` and `shares`. It is even for an own line. */
  pack(run: BlockRun, first: number, panel: Reals, y: Reals): void;
}

/** A layout whose weights and shares have the precision of the panels. */
export type LineMaps = Pick<SiteLayout, "components" | "sources" | "entries"> &
  Record<"weights" | "shares", Reals>;

/** The cache lines of a thread's stage. Turning the last square block over may write three more. */
export const stageLinesOf = ({ counts }: SiteLayout): number =>
  3 + counts.reduce((most, count) => Math.max(most, count), STAGE_LINES);

/** The vectors, the maps, the stage and the run's arrays must all lie in `memory`. A vector in single precision needs such panels. */
export function lineKernels(
  { components: m, sources, weights, entries, shares }: LineMaps,
  stage: Reals,
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
): LineKernels {
  const { transfer } = instantiate<Record<string, (...values: number[]) => void>>(module, memory);
  const [bytes, kind] = [weights.BYTES_PER_ELEMENT, kindOf(m === 2, weights)];
  const call = (
    flags: number,
    run: BlockRun,
    vector: Reals,
    map: number,
    factors: number,
    lines: Reals,
  ): void =>
    transfer(
      kind + (vector.BYTES_PER_ELEMENT === 4 ? 2 : 0),
      flags | (run.isJoined ? JOINED : 0),
      vector.byteOffset + vector.BYTES_PER_ELEMENT * run.shift,
      run.starts.byteOffset + 4 * run.from,
      run.to - run.from,
      run.offsets.byteOffset,
      run.count,
      map,
      factors,
      run.coordinates,
      run.length,
      lines.byteOffset + bytes * run.lane,
      run.lineOf.byteOffset + 4 * (run.string + (flags & PACKS ? 0 : run.skipped)),
      run.span,
      stage.byteOffset,
    );
  return {
    unpack: (run, first, x, tile) =>
      call(
        0,
        run,
        x,
        sources.byteOffset + 4 * m * (first + run.skipped),
        weights.byteOffset + bytes * m * m * (first + run.skipped),
        tile,
      ),
    pack: (run, first, panel, y) =>
      call(
        PACKS | (run.adds ? ADDS : 0),
        run,
        y,
        entries.byteOffset + 4 * first,
        shares.byteOffset + bytes * m * first,
        panel,
      ),
  };
}

/** The plain twin of line-kernels.as.ts. It also serves vectors that no WebAssembly memory holds. */
export class PlainLineKernels implements LineKernels {
  constructor(private readonly layout: SiteLayout) {}

  unpack(run: BlockRun, first: number, x: Reals, tile: Reals): void {
    const { starts, from, to, shift, offsets, count, lane, lineOf, string, length } = run;
    const { sources, weights, components } = this.layout;
    const lanes = lanesOf(tile);
    for (let b = from, top = string; b < to; b++, top += length) {
      for (let i = 0; i < count; i++) {
        const block = (shift + starts[b] + offsets[i]) | 0;
        if (components === 1) {
          for (let e = first, s = top; e < first + length; e++, s++)
            tile[lanes * lineOf[s] + lane + i] = weights[e] * x[(block + sources[e]) | 0];
          continue;
        }
        for (let e = first, s = top; e < first + length; e++, s++) {
          const at = lanes * lineOf[s] + lane + 2 * i;
          const u = x[(block + sources[2 * e]) | 0];
          const v = x[(block + sources[2 * e + 1]) | 0];
          tile[at] = weights[4 * e] * u + weights[4 * e + 2] * v;
          tile[at + 1] = weights[4 * e + 1] * u + weights[4 * e + 3] * v;
        }
      }
    }
  }

  pack(run: BlockRun, first: number, panel: Reals, y: Reals): void {
    const { starts, from, to, shift, offsets, count, lane, lineOf, string, length, coordinates, adds } = run;
    const { entries, shares, components } = this.layout;
    const lanes = lanesOf(panel);
    for (let b = from, top = string; b < to; b++, top += length) {
      for (let i = 0; i < count; i++) {
        const own = lane + components * i;
        for (
          let k = first, j = (shift + starts[b] + offsets[i]) | 0;
          k < first + 2 * coordinates;
          k += 2, j++
        ) {
          const at = (own + lanes * lineOf[top + entries[k]]) | 0;
          const value =
            components === 1
              ? shares[k] * panel[at]
              : shares[2 * k] * panel[at] + shares[2 * k + 1] * panel[at + 1];
          y[j] = adds ? y[j] + value : value;
        }
      }
    }
  }
}
