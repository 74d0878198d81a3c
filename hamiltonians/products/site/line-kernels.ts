// Between blocks of a vector and the lanes of a panel. site-layout.ts explains blocks, their two lines and their maps.
import { instantiate } from "../../../solvers/runtime/heap.ts";
import type { Reals } from "../../../solvers/runtime/shared.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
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
  /** Where the first lane's amplitude of the first string lies in the panel, and the strings of an orbit. */
  line: number;
  length: number;
  /** Whether `pack` adds to the blocks, or sets them. */
  adds: boolean;
}

export interface LineKernels {
  /** Sets the lanes from x. `first` is the line's first entry in the layout's `sources` and `weights`. */
  unpack(run: BlockRun, first: number, x: Reals, tile: Reals): void;
  /** `first` is the place in the layout's `entries` and `shares`. It is even for an own line. */
  pack(run: BlockRun, first: number, coordinates: number, panel: Reals, y: Reals): void;
}

/** A layout whose weights and shares have the precision of the panels. */
export type LineMaps = Pick<SiteLayout, "components" | "sources" | "entries"> &
  Record<"weights" | "shares", Reals>;

/** The vectors, the maps and the run's arrays must all lie in `memory`. A vector in single precision needs such panels. */
export function lineKernels(
  layout: LineMaps,
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
): LineKernels {
  const { unpack, pack } = instantiate<Record<string, (...values: number[]) => void>>(module, memory);
  const m = layout.components;
  const [sources, weights, entries, shares] = [
    layout.sources,
    layout.weights,
    layout.entries,
    layout.shares,
  ].map(({ byteOffset }) => byteOffset);
  const bytes = layout.weights.BYTES_PER_ELEMENT;
  const kindFor = (vector: Reals): number =>
    kindOf(m === 2, layout.weights) + (vector.BYTES_PER_ELEMENT === 4 ? 2 : 0);
  return {
    unpack: ({ starts, from, to, shift, offsets, count, line, length }, first, x, tile) =>
      unpack(
        kindFor(x),
        x.byteOffset + x.BYTES_PER_ELEMENT * shift,
        starts.byteOffset + 4 * from,
        to - from,
        offsets.byteOffset,
        count,
        sources + 4 * m * first,
        weights + bytes * m * m * first,
        length,
        tile.byteOffset + bytes * line,
      ),
    pack: ({ starts, from, to, shift, offsets, count, line, length, adds }, first, coordinates, panel, y) =>
      pack(
        kindFor(y),
        y.byteOffset + y.BYTES_PER_ELEMENT * shift,
        starts.byteOffset + 4 * from,
        to - from,
        offsets.byteOffset,
        count,
        entries + 4 * first,
        shares + bytes * m * first,
        coordinates,
        length,
        panel.byteOffset + bytes * line,
        +adds,
      ),
  };
}

/** The plain twin of line-kernels.as.ts. It also serves vectors that no WebAssembly memory holds. */
export class PlainLineKernels implements LineKernels {
  constructor(private readonly layout: SiteLayout) {}

  unpack(run: BlockRun, first: number, x: Reals, tile: Reals): void {
    const { starts, from, to, shift, offsets, count, line, length } = run;
    const { sources, weights, components } = this.layout;
    const lanes = lanesOf(tile);
    for (let b = from, top = line; b < to; b++, top += lanes * length) {
      for (let i = 0; i < count; i++) {
        const block = (shift + starts[b] + offsets[i]) | 0;
        if (components === 1) {
          for (let e = first, at = top + i; e < first + length; e++, at += lanes)
            tile[at] = weights[e] * x[(block + sources[e]) | 0];
          continue;
        }
        for (let e = first, at = top + 2 * i; e < first + length; e++, at += lanes) {
          const u = x[(block + sources[2 * e]) | 0];
          const v = x[(block + sources[2 * e + 1]) | 0];
          tile[at] = weights[4 * e] * u + weights[4 * e + 2] * v;
          tile[at + 1] = weights[4 * e + 1] * u + weights[4 * e + 3] * v;
        }
      }
    }
  }

  pack(run: BlockRun, first: number, coordinates: number, panel: Reals, y: Reals): void {
    const { starts, from, to, shift, offsets, count, line, length, adds } = run;
    const { entries, shares, components } = this.layout;
    const lanes = lanesOf(panel);
    for (let b = from, top = line; b < to; b++, top += lanes * length) {
      for (let i = 0; i < count; i++) {
        const lane = top + components * i;
        for (
          let k = first, j = (shift + starts[b] + offsets[i]) | 0;
          k < first + 2 * coordinates;
          k += 2, j++
        ) {
          const at = (lane + lanes * entries[k]) | 0;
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
