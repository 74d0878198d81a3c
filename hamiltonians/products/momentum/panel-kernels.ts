import { instantiate } from "../../../solvers/runtime/heap.ts";
import { LINE_BYTES, type Precision } from "../panels.ts";

/**
 * Places and strides are in bytes, and wrap at 2^32. A hop is 2 * target + sign, as in a `HopTable`.
 * Amplitudes have the kernels' precision; only `row` and `energies` are always doubles.
 */
export interface PanelKernels {
  /**
   * Sets 16 bytes of neighbouring rows of a tile, each to the signed sum of the rows that its hops lead to.
   * `ranges` holds two addresses for each row, where its hops begin and end. Row r lies at base + r * stride.
   * Columns may be rounded up to 8. `scratch` has 32 bytes for each hop, and 16 for each of columns + 16.
   */
  gather(tile: number, ranges: number, base: number, stride: number, columns: number, scratch: number): void;
  /**
   * Adds to each column of a panel the signed tile columns that its hops lead to. For each column,
   * 16-bit numbers at `firstHop` and `lastHop` give the range of its hops that counts.
   */
  addColumnHops(
    panel: number,
    tileBase: number,
    hops: number,
    hopStride: number,
    firstHop: number,
    lastHop: number,
    rangeStride: number,
    columns: number,
  ): void;
  /**
   * row = coupling · (the panel's row at `lane`) + (energy + energies) · own, without the second term if
   * `own` is 0. Columns may be rounded up to 2.
   */
  takeRow(
    row: number,
    lane: number,
    coupling: number,
    own: number,
    energies: number,
    energy: number,
    columns: number,
  ): void;
}

export function panelKernels(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  bytes: Precision,
): PanelKernels {
  const all = instantiate<Record<string, () => void>>(module, memory);
  return {
    gather: all[`gather${8 * bytes}`],
    addColumnHops: all[`addColumnHops${8 * bytes}`],
    takeRow: all[`takeRow${8 * bytes}`],
  };
}

/** The plain twin of panel-kernels.as.ts. */
export function plainPanelKernels({ buffer }: WebAssembly.Memory, bytes: Precision): PanelKernels {
  const [doubles, integers, shorts] = [
    new Float64Array(buffer),
    new Uint32Array(buffer),
    new Uint16Array(buffer),
  ];
  const amplitudes = bytes === 8 ? doubles : new Float32Array(buffer);
  const sumOverHops = (first: number, last: number, base: number, stride: number): number =>
    integers
      .subarray(first / 4, last / 4)
      .reduce(
        (sum, hop) => sum + (hop & 1 ? -1 : 1) * amplitudes[((base + (hop >> 1) * stride) >>> 0) / bytes],
        0,
      );
  return {
    gather(tile, ranges, base, stride, columns) {
      for (let row = 0; row < 16 / bytes; row++) {
        const [first, last] = integers.subarray(ranges / 4 + 2 * row);
        for (let column = 0; column < columns; column++)
          amplitudes[(tile + LINE_BYTES * column) / bytes + row] = sumOverHops(
            first,
            last,
            base + bytes * column,
            stride,
          );
      }
    },
    addColumnHops(panel, tileBase, hops, hopStride, firstHop, lastHop, rangeStride, columns) {
      for (let column = 0; column < columns; column++) {
        const [first, last] = [firstHop, lastHop].map(
          (address) => hops + column * hopStride + 4 * shorts[(address + column * rangeStride) / 2],
        );
        for (let lane = 0; lane < LINE_BYTES; lane += bytes)
          amplitudes[(panel + LINE_BYTES * column + lane) / bytes] += sumOverHops(
            first,
            last,
            tileBase + lane,
            LINE_BYTES,
          );
      }
    },
    takeRow(row, lane, coupling, own, energies, energy, columns) {
      for (let column = 0; column < columns; column++) {
        const diagonal = own
          ? (energy + doubles[energies / 8 + column]) * amplitudes[own / bytes + column]
          : 0;
        doubles[row / 8 + column] = coupling * amplitudes[(lane + LINE_BYTES * column) / bytes] + diagonal;
      }
    },
  };
}
