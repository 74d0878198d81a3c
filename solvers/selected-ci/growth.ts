// How fast a selection grows, and how far the memory lets it.
import { candidateBytes } from "./candidates.ts";

/** A selection grows by this factor, and not at all if memory allows less than the second. */
export const GROWTH = 4;
export const LEAST_GROWTH = 1.2;
/** Below this size it grows twice as fast, since a round costs more in setting up than in work. */
const SMALL_SIZE = 1e4;

export interface Footprint {
  size: number;
  /** Of the whole sector. */
  dimension: number;
  maxStored?: number;
  /** Bytes: in a variational step, outside one, and for each coordinate that was last added. */
  need: number;
  parkedBytes: number;
  price: number | null;
  candidateWords: number;
}

/** How many coordinates the next round may add. */
export function roomToGrow(footprint: Footprint, memory: number): number {
  const { size, dimension, maxStored = Infinity, need, parkedBytes, candidateWords } = footprint;
  // Tables grow more slowly than the selection, so the last step tells the bytes per coordinate better than the mean does.
  const price = Math.min(need / size, footprint.price ?? Infinity);
  const affordable = Math.min(
    (0.98 * (memory - need)) / price,
    (0.4 * (memory - parkedBytes)) / (candidateBytes(1e6, candidateWords) / 1e6),
  );
  if (affordable < Math.min((LEAST_GROWTH - 1) * size, Math.min(maxStored, dimension) - size)) return 0;
  if (maxStored < 1.05 * size && maxStored < dimension) return 0;
  const room = Math.min(affordable, maxStored - size);
  const growth = size < SMALL_SIZE ? 2 * GROWTH : GROWTH;
  return Math.floor(size + room < 1.5 * growth * size ? room : (growth - 1) * size + 8);
}
