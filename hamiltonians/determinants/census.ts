// Counts and minima over all strings, by dynamic programming, so they work where the strings cannot be listed.
import type { LabelGroup, Orbitals } from "./label-group.ts";

/** Orbitals that are occupied together or not at all. */
export interface OrbitalCycle {
  electrons: number;
  label: number;
  weight: number;
}

/** By total label: the sum, over all choices of cycles that hold `electrons`, of the product of their weights. */
export function weighChoices(group: LabelGroup, cycles: OrbitalCycle[], electrons: number): Float64Array {
  const { size } = group;
  const sums = new Float64Array((electrons + 1) * size);
  sums[0] = 1;
  let [seen, left] = [0, cycles.reduce((sum, cycle) => sum + cycle.electrons, 0)];
  for (const { electrons: added, label, weight } of cycles) {
    left -= added;
    for (let n = Math.min(seen, electrons - added); n >= Math.max(0, electrons - added - left); n--) {
      for (let g = 0; g < size; g++)
        sums[(n + added) * size + group.add(label, g)] += weight * sums[n * size + g];
    }
    seen += added;
  }
  return sums.slice(electrons * size);
}

export function countStrings({ group, labels }: Orbitals, electrons: number): Float64Array {
  return weighChoices(
    group,
    Array.from(labels, (label) => ({ electrons: 1, label, weight: 1 })),
    electrons,
  );
}

/** Σ_g up[g] · down[total - g]. */
export function convolve(group: LabelGroup, up: Float64Array, down: Float64Array, total: number): number {
  return up.reduce((sum, value, g) => sum + (value && value * down[group.subtract(total, g)]), 0);
}

export interface LowestStrings {
  /** By label; infinite where no string has it. */
  energies: Float64Array;
  /** The orbitals of the first such string in the order of ranks. */
  stringOf(label: number): number[];
}

export function lowestStrings(
  { group, labels }: Orbitals,
  electrons: number,
  energies: ArrayLike<number>,
): LowestStrings {
  const { size } = group;
  const best = new Float64Array((electrons + 1) * size).fill(Number.POSITIVE_INFINITY);
  best[0] = 0;
  const rounding =
    1e-12 * Array.from(energies).reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const taken = Array.from(labels, (label, p) => {
    const bits = new Uint8Array(Math.ceil(best.length / 8));
    for (let n = Math.min(p, electrons - 1); n >= Math.max(0, electrons - (labels.length - p)); n--) {
      for (let g = 0; g < size; g++) {
        const at = (n + 1) * size + group.add(label, g);
        const energy = best[n * size + g] + energies[p];
        if (energy >= best[at] - rounding) continue;
        best[at] = energy;
        bits[at >>> 3] |= 1 << (at & 7);
      }
    }
    return bits;
  });
  const stringOf = (label: number): number[] => {
    const occupied: number[] = [];
    for (let p = labels.length - 1, g = label; p >= 0 && occupied.length < electrons; p--) {
      const at = (electrons - occupied.length) * size + g;
      if (((taken[p][at >>> 3] >>> (at & 7)) & 1) === 0) continue;
      occupied.unshift(p);
      g = group.subtract(g, labels[p]);
    }
    return occupied;
  };
  return { energies: best.slice(electrons * size), stringOf };
}
