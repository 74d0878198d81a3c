/** Arithmetic on tiles of doubles. Places are byte addresses; lengths are multiples of `TILE_STEP`. */
export interface TileKernels {
  /** out = Σ weights[i] · (the tile at address inputs[i]); out may be one of them. */
  combine(out: number, inputs: number, weights: number, count: number, length: number): void;
  dot(left: number, right: number, length: number): number;
  /** vector /= diagonal - level. */
  precondition(vector: number, diagonal: number, level: number, length: number): void;
  copy(to: number, from: number, length: number): void;
}

export const TILE_STEP = 8;

/** The plain twin of tile-kernels.as.ts. */
export function plainTileKernels(memory: WebAssembly.Memory): TileKernels {
  const tile = (address: number, length: number): Float64Array =>
    new Float64Array(memory.buffer, address, length);
  return {
    combine(out, inputs, weights, count, length) {
      const tiles = Array.from(new Uint32Array(memory.buffer, inputs, count), (address) =>
        tile(address, length),
      );
      const [target, factors] = [tile(out, length), tile(weights, count)];
      for (let j = 0; j < length; j++)
        target[j] = tiles.reduce((sum, input, i) => sum + factors[i] * input[j], 0);
    },
    dot(left, right, length) {
      const other = tile(right, length);
      return tile(left, length).reduce((sum, value, j) => sum + value * other[j], 0);
    },
    precondition(vector, diagonal, level, length) {
      const [target, entries] = [tile(vector, length), tile(diagonal, length)];
      for (let j = 0; j < length; j++) target[j] /= entries[j] - level;
    },
    copy(to, from, length) {
      tile(to, length).set(tile(from, length));
    },
  };
}
