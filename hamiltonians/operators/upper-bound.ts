import { SPINS } from "./operator-sum.ts";
import type { Terms } from "./terms.ts";

const sumOfLargest = (values: Float64Array, count: number): number =>
  values
    .toSorted()
    .subarray(values.length - Math.max(0, count))
    .reduce((sum, value) => sum + value, 0);

/**
 * No eigenvalue exceeds it. It is Gershgorin's bound with no column read: each electron, and each pair, is given
 * its diagonal term and the sizes of all terms that move it, and the orbitals that give most are filled.
 */
export function upperBoundOfTerms(terms: Terms): number {
  const { orbitals: n, cross, density } = terms;
  const opposite = density ? Float64Array.from(density) : new Float64Array(n * n);
  for (let pair = 0; cross && pair < n * n; pair++) {
    const [p, q] = [Math.floor(pair / n), pair % n];
    const sizeOf = (r: number, s: number): number =>
      Math.abs(cross.values[cross.channelOf ? cross.rowAt[pair] + cross.channelOf[r * n + s] : 0]);
    for (let r = 0; r < n && cross.largestUp[pair] > 0; r++) {
      if (p !== q && terms.labels[p] === terms.labels[q]) opposite[p * n + r] += sizeOf(r, r);
      if (p === q)
        for (let s = 0; s < n; s++) {
          if (s !== r && terms.labels[s] === terms.labels[r]) opposite[p * n + r] += sizeOf(r, s);
        }
      else
        for (
          let k = cross.listStart[cross.listAt[pair] + r];
          k < cross.listStart[cross.listAt[pair] + r + 1];
          k++
        )
          opposite[p * n + r] += sizeOf(r, cross.targets[k]);
    }
  }
  return SPINS.reduce((bound, spin) => {
    const { electrons, oneBody, pairs } = terms[spin];
    const gains = new Float64Array(n).map((_, p) => {
      const moves = oneBody
        .subarray(p * n, (p + 1) * n)
        .reduce((sum, h, q) => sum + (q === p ? h : Math.abs(h)), 0);
      const withOthers = new Float64Array(n).map((_, r) => {
        if (!pairs) return 0;
        const doubles = pairs.doubleValues.subarray(
          pairs.doubleStart[p * n + r],
          pairs.doubleStart[p * n + r + 1],
        );
        let size = pairs.energy[p * n + r] / 2 + doubles.reduce((sum, value) => sum + Math.abs(value), 0);
        for (let q = 0; q < n; q++) if (q !== p) size += Math.abs(pairs.assisted[(p * n + q) * n + r]);
        return size;
      });
      const ofDown =
        spin === "up" ? sumOfLargest(opposite.subarray(p * n, (p + 1) * n), terms.down.electrons) : 0;
      return moves + sumOfLargest(withOthers, electrons - 1) + ofDown;
    });
    return bound + sumOfLargest(gains, electrons);
  }, terms.constant);
}
