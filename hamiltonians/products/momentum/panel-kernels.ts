import { instantiate } from "../../../solvers/runtime/heap.ts";
import { LINE_BYTES, type Precision } from "../panels.ts";

/**
 * A row is the amplitudes of one up string, and a column those of one down string. Tiles and panels are laid
 * out as [column][row], 64 bytes a column. An excitation is 2 * target + (1 for the sign -1), as in an
 * `ExcitationTable`. Places and strides are in bytes, and wrap at 2^32.
 * Amplitudes have the kernels' precision; only `row` and `energies` are always doubles.
 */
export interface PanelKernels {
  /**
   * Applies ρ↑(q): sets 16 bytes of neighbouring rows of a tile, each to the signed sum of the rows that its
   * excitations lead to. `ranges` holds two addresses for each row, where its excitations begin and end.
   * Row r lies at base + r * stride. Columns may be rounded up to 8.
   * `scratch` has 32 bytes for each excitation, and 16 for each of columns + 16.
   */
  gather(tile: number, ranges: number, base: number, stride: number, columns: number, scratch: number): void;
  /**
   * Applies ρ↓(-q): adds to each column of a panel the signed tile columns that its excitations lead to. For each
   * column, 16-bit numbers at `rangeStarts` and `rangeEnds` give the range of its excitations that counts.
   */
  addDownExcitations(
    panel: number,
    tileBase: number,
    entries: number,
    entryStride: number,
    rangeStarts: number,
    rangeEnds: number,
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
    addDownExcitations: all[`addDownExcitations${8 * bytes}`],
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
  const signedSum = (first: number, last: number, base: number, stride: number): number =>
    integers
      .subarray(first / 4, last / 4)
      .reduce(
        (sum, entry) =>
          sum + (entry & 1 ? -1 : 1) * amplitudes[((base + (entry >> 1) * stride) >>> 0) / bytes],
        0,
      );
  return {
    gather(tile, ranges, base, stride, columns) {
      for (let row = 0; row < 16 / bytes; row++) {
        const [first, last] = integers.subarray(ranges / 4 + 2 * row);
        for (let column = 0; column < columns; column++)
          amplitudes[(tile + LINE_BYTES * column) / bytes + row] = signedSum(
            first,
            last,
            base + bytes * column,
            stride,
          );
      }
    },
    addDownExcitations(panel, tileBase, entries, entryStride, rangeStarts, rangeEnds, rangeStride, columns) {
      for (let column = 0; column < columns; column++) {
        const [first, last] = [rangeStarts, rangeEnds].map(
          (address) => entries + column * entryStride + 4 * shorts[(address + column * rangeStride) / 2],
        );
        for (let lane = 0; lane < LINE_BYTES; lane += bytes)
          amplitudes[(panel + LINE_BYTES * column + lane) / bytes] += signedSum(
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
