import { instantiate } from "../../runtime/heap.ts";
import type { Reals } from "../../runtime/shared.ts";

/**
 * Arithmetic on tiles of one precision. Places are byte addresses; lengths are multiples of `TILE_STEP`. The diagonal
 * and the sums are always doubles.
 */
export interface TileKernels {
  /** out = Σ weights[i] · (the tile at address inputs[i]); out may be one of them. */
  combine(out: number, inputs: number, weights: number, count: number, length: number): void;
  dot(left: number, right: number, length: number): number;
  /** vector /= diagonal - level. */
  precondition(vector: number, diagonal: number, level: number, length: number): void;
  copy(to: number, from: number, length: number): void;
  /**
   * A `Recurrence` on the three tiles at the addresses `tiles`, which gives ⟨next|M|next⟩. The diagonal has one number
   * for each `components` of a tile.
   */
  recur(
    tiles: number,
    weights: number,
    diagonal: number,
    level: number,
    components: number,
    length: number,
  ): number;
  /** These three take tiles and weights as [re, im, re, im, …]. `length` still counts real numbers. */
  combineComplex(out: number, inputs: number, weights: number, count: number, length: number): void;
  /** Writes the two parts of ⟨left|right⟩ at `out`. */
  dotComplex(out: number, left: number, right: number, length: number): void;
  /** The diagonal is real, and so half as long. */
  preconditionComplex(vector: number, diagonal: number, level: number, length: number): void;
}

export const TILE_STEP = 16;

/** For tiles whose numbers have so many bytes. */
export function tileKernels(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  bytes: 4 | 8,
): TileKernels {
  const named = Object.entries(instantiate<object>(module, memory)).filter(([name]) =>
    name.endsWith(`${8 * bytes}`),
  );
  return Object.fromEntries(
    named.map(([name, kernel]) => [name.slice(0, -2), kernel]),
  ) as object as TileKernels;
}

/** The plain twin of tile-kernels.as.ts. */
export function plainTileKernels(memory: WebAssembly.Memory, bytes: 4 | 8): TileKernels {
  const doubles = (address: number, length: number): Float64Array =>
    new Float64Array(memory.buffer, address, length);
  const target = (address: number, length: number): Reals =>
    new (bytes === 8 ? Float64Array : Float32Array)(memory.buffer, address, length);
  const tile = (address: number, length: number): Float64Array => Float64Array.from(target(address, length));
  const tilesAt = (addresses: number, count: number, length: number): Float64Array[] =>
    Array.from(new Uint32Array(memory.buffer, addresses, count), (address) => tile(address, length));
  const timesI = (x: Float64Array): Float64Array => x.map((_, j) => (j % 2 === 0 ? -x[j + 1] : x[j - 1]));
  return {
    combine(out, inputs, weights, count, length) {
      const tiles = tilesAt(inputs, count, length);
      const [sums, factors] = [target(out, length), tile(weights, count)];
      for (let j = 0; j < length; j++)
        sums[j] = tiles.reduce((sum, input, i) => sum + factors[i] * input[j], 0);
    },
    dot(left, right, length) {
      const other = tile(right, length);
      return tile(left, length).reduce((sum, value, j) => sum + value * other[j], 0);
    },
    precondition(vector, diagonal, level, length) {
      const [own, entries] = [target(vector, length), doubles(diagonal, length)];
      for (let j = 0; j < length; j++) own[j] /= entries[j] - level;
    },
    copy(to, from, length) {
      target(to, length).set(tile(from, length));
    },
    recur(tiles, weights, diagonal, level, components, length) {
      const [[image, current, previous], [a, b, c]] = [tilesAt(tiles, 3, length), tile(weights, 3)];
      const next = target(new Uint32Array(memory.buffer, tiles, 1)[0], length);
      const entries = doubles(diagonal, length / components);
      let sum = 0;
      for (let j = 0; j < length; j++) {
        const metric = entries[Math.floor(j / components)] - level;
        next[j] = (a * (image[j] - level * current[j])) / metric + b * current[j] + c * previous[j];
        sum += metric * next[j] ** 2;
      }
      return sum;
    },
    combineComplex(out, inputs, weights, count, length) {
      const tiles = tilesAt(inputs, count, length).flatMap((input) => [input, timesI(input)]);
      const [sums, factors] = [target(out, length), tile(weights, 2 * count)];
      for (let j = 0; j < length; j++)
        sums[j] = tiles.reduce((sum, input, i) => sum + factors[i] * input[j], 0);
    },
    dotComplex(out, left, right, length) {
      const [x, y] = [tile(left, length), tile(right, length)];
      doubles(out, 2).set(
        [x, timesI(x)].map((part) => part.reduce((sum, value, j) => sum + value * y[j], 0)),
      );
    },
    preconditionComplex(vector, diagonal, level, length) {
      const [own, entries] = [target(vector, length), doubles(diagonal, length / 2)];
      for (let j = 0; j < length; j++) own[j] /= entries[j >> 1] - level;
    },
  };
}
