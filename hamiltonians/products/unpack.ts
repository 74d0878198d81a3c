// From a vector in a symmetric basis to the amplitudes of all determinants, which the SIMD kernels read.
// Those lie in blocks, one for each symmetry label, with a row for each up string and a column for each down string.
import { type Heap, instantiate, kernelModule } from "../../solvers/runtime/heap.ts";
import { firstColumn } from "../bases/blocks.ts";
import type { Coordinates } from "../bases/labelled/coordinates.ts";
import { BAND_COLUMNS, BAND_ROWS, type Layout } from "../bases/labelled/layout.ts";
import type { Precision } from "./panels.ts";

/** Rows start on cache lines, unless they are so short that the padding would show. */
export const paddedRow = (columns: number): number =>
  columns < 128 ? columns : Math.ceil(columns / 16) * 16;

/** Sets out[c] = ± row[images[c] >> 1], with the sign -1 if images[c] + `negative` is odd. Places are in bytes. */
export type Permute = (out: number, row: number, images: number, negative: number, count: number) => void;

/** The plain twin of unpack-kernels.as.ts. */
export function plainPermute({ buffer }: WebAssembly.Memory, bytes: Precision): Permute {
  const [amplitudes, integers] = [
    new (bytes === 8 ? Float64Array : Float32Array)(buffer),
    new Int32Array(buffer),
  ];
  return (out, row, images, negative, count) => {
    for (const [c, image] of integers.subarray(images / 4, images / 4 + count).entries())
      amplitudes[out / bytes + c] =
        ((image ^ negative) & 1 ? -1 : 1) * amplitudes[row / bytes + (image >> 1)];
  };
}

export interface UnpackSetup {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  bytes: Precision;
  /** Row `up` of label g lies at amplitude blockAt[g] + (up - upStart[g]) * stride[g] from the address `source`. */
  source: number;
  stride: number[];
  /** For each symmetry operation, the address of the down strings' images under its inverse. */
  inverseImages: number[];
}

export function unpackSetup(
  heap: Heap,
  source: Float64Array,
  { blocks, downImages, inverses }: Layout,
  bytes: Precision,
): UnpackSetup {
  return {
    module: kernelModule("hamiltonians/products/unpack-kernels"),
    memory: heap.memory,
    bytes,
    source: source.byteOffset,
    stride: Array.from(blocks.partner, (label) =>
      paddedRow(blocks.downStart[label + 1] - blocks.downStart[label]),
    ),
    inverseImages: inverses.map((g) => heap.copyOf(downImages[g]).byteOffset),
  };
}

export class Unpacker {
  private readonly permute: Permute;
  private readonly source: Float64Array | Float32Array;

  /** `scratch` lies in the heap, and holds `BAND_ROWS` rows. */
  constructor(
    private readonly basis: Coordinates,
    private readonly setup: UnpackSetup,
    scratch: Float64Array,
  ) {
    this.permute = instantiate<Record<string, Permute>>(setup.module, setup.memory)[
      `permute${8 * setup.bytes}`
    ];
    this.source =
      setup.bytes === 8 ? scratch : new Float32Array(scratch.buffer, scratch.byteOffset, scratch.length);
  }

  /** The address of a row, which need not lie in `label`. */
  rowAt(up: number, label: number, blockAt: number[]): number {
    const { source, bytes, stride } = this.setup;
    return source + bytes * (blockAt[label] + (up - this.basis.blocks.upStart[label]) * stride[label]);
  }

  /** Writes the amplitudes that x gives to some rows and their images. A block that is not wanted has a `blockAt` of -1. */
  unpack(rows: Int32Array, x: Float64Array, blockAt: number[]): void {
    const width = Math.floor(this.source.length / BAND_ROWS);
    for (let top = 0; top < rows.length; top += BAND_ROWS) {
      const height = Math.min(BAND_ROWS, rows.length - top);
      for (let column = 0; column < width; column += BAND_COLUMNS)
        for (let i = 0; i < height; i++) this.read(rows[top + i], column, x, i * width);
      for (let i = 0; i < height; i++)
        this.write(rows[top + i], this.source.byteOffset + this.setup.bytes * i * width, blockAt);
    }
  }

  /** Reads a patch of a row into the scratch row that starts at `to`. */
  private read(up: number, from: number, x: Float64Array, to: number): void {
    const { source } = this;
    const { norms, layout } = this.basis;
    const { coordinates, kinds, entryStart, rowStart } = layout;
    const first = entryStart[up];
    const j = rowStart[up];
    const end = Math.min(from + BAND_COLUMNS, entryStart[up + 1] - first);
    let column = from;
    for (const plain = Math.min(end, this.basis.plainLength(up)), norm = norms[2]; column < plain; column++)
      source[to + column] = norm * x[j + column];
    let entry = (first + column) | 0;
    let at = (to + column) | 0;
    // Four at a time, since the checks on the five arrays cost more than the work.
    for (const last = first + end - 3; entry < last; entry += 4, at += 4) {
      const a = x[coordinates[entry]] * norms[kinds[entry]];
      const b = x[coordinates[(entry + 1) | 0]] * norms[kinds[(entry + 1) | 0]];
      const c = x[coordinates[(entry + 2) | 0]] * norms[kinds[(entry + 2) | 0]];
      const d = x[coordinates[(entry + 3) | 0]] * norms[kinds[(entry + 3) | 0]];
      source[at] = a;
      source[(at + 1) | 0] = b;
      source[(at + 2) | 0] = c;
      source[(at + 3) | 0] = d;
    }
    for (; entry < first + end; entry++) source[at++] = x[coordinates[entry]] * norms[kinds[entry]];
  }

  private write(up: number, from: number, blockAt: number[]): void {
    const { blocks, layout } = this.basis;
    const { upImages, symmetry, entryStart } = layout;
    const base = from - this.setup.bytes * firstColumn(blocks, up);
    for (let g = 0; g < upImages.length; g++) {
      const row = upImages[g][up] >> 1;
      const label = blocks.upLabel[row];
      let earlier = 0;
      while (upImages[earlier][up] >> 1 !== row) earlier++;
      if (earlier < g || blockAt[label] < 0) continue;
      const negative = (upImages[g][up] & 1) ^ +(symmetry.characters[g] < 0);
      const images = this.setup.inverseImages[g] + 4 * firstColumn(blocks, row);
      this.permute(
        this.rowAt(row, label, blockAt),
        base,
        images,
        negative,
        entryStart[up + 1] - entryStart[up],
      );
    }
  }
}
