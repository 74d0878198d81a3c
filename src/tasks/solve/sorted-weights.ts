// Points on the curve of a vector's sorted weights, from one pass and with no copy of the vector.
import type { RankedWeight } from "../../results/result.ts";

/** The exponent and six more bits of a weight name its bin, so a bin is at most 1/64 of its weights wide. */
const BIN_SHIFT = 14;
/** Enough for every weight below 2. */
const BINS = 2 ** 16;
/** At most twenty points for each decade of the rank. */
const RANK_RATIO = 10 ** (1 / 20);

/**
 * For a unit vector; zeros are left out. Every point is exact, since a histogram tells the ranks of the largest and
 * the least weight of each bin. The last rank is the number of weights.
 */
export function sortedWeights(x: Float64Array): RankedWeight[] {
  const [counts, largest, least] = [new Float64Array(BINS), new Float64Array(BINS), new Float64Array(BINS)];
  const bits = new DataView(new ArrayBuffer(8));
  for (let j = 0; j < x.length; j++) {
    const weight = x[j] * x[j];
    // After a divergence an entry may be NaN.
    if (!(weight > 0 && weight < 2)) continue;
    bits.setFloat64(0, weight);
    const bin = bits.getUint32(0) >>> BIN_SHIFT;
    if (counts[bin]++ === 0 || weight < least[bin]) least[bin] = weight;
    if (weight > largest[bin]) largest[bin] = weight;
  }
  const total = counts.reduce((sum, count) => sum + count, 0);
  const points: RankedWeight[] = [];
  const offer = (rank: number, weight: number): void => {
    const previous = points.at(-1)?.rank ?? 0;
    if (rank > previous && (rank >= RANK_RATIO * previous || rank === total)) points.push({ rank, weight });
  };
  for (let bin = BINS - 1, above = 0; above < total; above += counts[bin--]) {
    if (counts[bin] === 0) continue;
    offer(above + 1, largest[bin]);
    offer(above + counts[bin], least[bin]);
  }
  return points;
}
