import { instantiate } from "../../../solvers/runtime/heap.ts";
import type { Reals } from "../../../solvers/runtime/shared.ts";
import { LINE_BYTES } from "../panels.ts";
import type { HopTables } from "./hop-tables.ts";
import { COUNT_BITS, LONGEST_RUN } from "./kernel-constants.ts";

/** The numbers in a cache line: one amplitude of each of so many rows, or the two components of half as many. */
export const lanesOf = ({ BYTES_PER_ELEMENT }: Pick<Reals, "BYTES_PER_ELEMENT">): number =>
  LINE_BYTES / BYTES_PER_ELEMENT;

/** How the kernels are told the kind of their numbers. */
export const kindOf = (isComplex: boolean, panel: Reals): number =>
  +isComplex + (panel.BYTES_PER_ELEMENT === 4 ? 2 : 0);

/** The strings `from` up to `to` of a panel, in its first `lanes`. They feel this `share` of the field's sums. */
export interface HopRange {
  from: number;
  to: number;
  lanes: number;
  share: number;
}

/**
 * panel = (the hops of one spin + their energies + the field's `sums`) · tile. All three are laid out as
 * [string or place][lane], and lie in the heap. They have one precision, which is also that of the hops' values.
 */
export type HopKernel = (panel: Reals, tile: Reals, tables: HopTables, sums: Reals, range: HopRange) => void;

export function hopKernel(module: WebAssembly.Module, memory: WebAssembly.Memory): HopKernel {
  const { hop } = instantiate<Record<string, (...values: number[]) => void>>(module, memory);
  return (panel, tile, { starts, hops, values, isComplex, energies, places, groups }, sums, range) =>
    hop(
      kindOf(isComplex, panel),
      range.lanes * panel.BYTES_PER_ELEMENT,
      panel.byteOffset,
      tile.byteOffset,
      range.from,
      range.to,
      starts.byteOffset,
      hops.byteOffset,
      values.byteOffset,
      energies.byteOffset,
      places.byteOffset,
      groups,
      sums.byteOffset,
      range.share,
    );
}

/** The plain twin of panel-kernels.as.ts. */
export const plainHopKernel: HopKernel = (panel, tile, tables, sums, range) => {
  const { starts, hops, values, isComplex, energies, places, groups } = tables;
  const lanes = lanesOf(panel);
  for (let at = lanes * range.from; at < lanes * range.to; at++) {
    const [s, lane] = [Math.floor(at / lanes), at % lanes];
    if (lane >= range.lanes) continue;
    const felt = places.subarray(s * groups, (s + 1) * groups);
    panel[at] =
      felt.reduce((sum, place) => sum + range.share * sums[lanes * place + lane], energies[s]) * tile[at];
    for (let head = starts[s]; head < starts[s + 1]; head += 1 + (hops[head] & LONGEST_RUN)) {
      const value = hops[head] >>> COUNT_BITS;
      for (const line of hops.subarray(head + 1, head + 1 + (hops[head] & LONGEST_RUN))) {
        const from = line / tile.BYTES_PER_ELEMENT + lane;
        panel[at] += isComplex
          ? values[2 * value] * tile[from] + (lane % 2 ? 1 : -1) * values[2 * value + 1] * tile[from ^ 1]
          : values[value] * tile[from];
      }
    }
  }
};
