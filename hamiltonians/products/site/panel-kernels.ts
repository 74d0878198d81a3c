import { instantiate } from "../../../solvers/runtime/heap.ts";
import type { HopTables } from "./hop-tables.ts";

/** Doubles in a cache line: one amplitude of each of eight rows, or the two components of four. */
export const LANES = 8;

/**
 * panel = (the hops of one spin + their energies + the field's `sums`, if given) · tile. All three are laid out as
 * [string or place][8], and lie in the heap.
 */
export type HopKernel = (
  panel: Float64Array,
  tile: Float64Array,
  tables: HopTables,
  sums: Float64Array | null,
) => void;

export function hopKernel(module: WebAssembly.Module, memory: WebAssembly.Memory): HopKernel {
  const { realHops, complexHops } = instantiate<Record<string, (...values: number[]) => void>>(
    module,
    memory,
  );
  return (panel, tile, { starts, hops, valueBits, values, isComplex, energies, places, groups }, sums) =>
    (isComplex ? complexHops : realHops)(
      panel.byteOffset,
      tile.byteOffset,
      energies.length,
      starts.byteOffset,
      hops.byteOffset,
      valueBits,
      values.byteOffset,
      energies.byteOffset,
      places.byteOffset,
      sums ? groups : 0,
      sums?.byteOffset ?? 0,
    );
}

/** The plain twin of panel-kernels.as.ts. */
export const plainHopKernel: HopKernel = (panel, tile, tables, sums) => {
  const { starts, hops, valueBits, values, isComplex, energies, places, groups } = tables;
  for (let at = 0; at < LANES * energies.length; at++) {
    const [s, lane] = [Math.floor(at / LANES), at % LANES];
    const felt = places.subarray(s * groups, (s + 1) * groups);
    panel[at] =
      felt.reduce((sum, place) => sum + (sums?.[LANES * place + lane] ?? 0), energies[s]) * tile[at];
    for (const hop of hops.subarray(starts[s], starts[s + 1])) {
      const [from, value] = [LANES * (hop >>> valueBits) + lane, hop % 2 ** valueBits];
      panel[at] += isComplex
        ? values[2 * value] * tile[from] + (lane % 2 ? 1 : -1) * values[2 * value + 1] * tile[from ^ 1]
        : values[value] * tile[from];
    }
  }
};
