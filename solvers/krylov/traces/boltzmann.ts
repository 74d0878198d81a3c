// Sums of Boltzmann weights over some levels. Energies count from the lowest of them, so nothing overflows at any T.
import { type Ranks, sumOver } from "../../runtime/ranks.ts";

/** At one temperature, with x = (E - lowest) / T and w = exp(-x). */
export interface Moments {
  /** Σ w xᵏ for k = 0, 1, 2. The first is the partition function Z. */
  weights: number[];
  /** Σ w² xᵏ for k = 0 to 4, which give the variance of a random vector's `weights`. */
  squares: number[];
  /** Y = Σ w ⟨O⟩, for each observable O. */
  observed: number[];
  /** Z², and then Z Y and Y² for each observable. Their means over random vectors give the scatter of Y. */
  products: number[];
}

export interface Sums {
  lowest: number;
  /** By temperature. */
  moments: Moments[];
}

export interface Levels {
  energies: ArrayLike<number>;
  /** The number of states that each stands for; by default 1. */
  counts?: ArrayLike<number>;
  /** For each observable, ⟨O⟩ in each level. */
  observed?: ArrayLike<number>[];
}

/** Levels closer than this share of the largest |E| differ by rounding, and count as one. */
export const RESOLUTION = 1e-11;
/** Beyond this x, exp(-x) is zero. */
const LAST_EXPONENT = 746;

/** (E - lowest) / T for a gap between levels of the size `scale`. It is finite at any temperature. */
export const exponentOf = (gap: number, temperature: number, scale: number): number =>
  Math.abs(gap) <= RESOLUTION * scale ? 0 : Math.min(gap / temperature, LAST_EXPONENT);

function momentsOf(levels: Levels, lowest: number, temperature: number, scale: number): Moments {
  const { energies, counts, observed = [] } = levels;
  const [weights, squares] = [new Float64Array(3), new Float64Array(5)];
  const sums = new Float64Array(observed.length);
  for (let i = 0; i < energies.length; i++) {
    const x = exponentOf(energies[i] - lowest, temperature, scale);
    const factor = Math.exp(-x);
    const weight = (counts ? counts[i] : 1) * factor;
    for (let k = 0, term = weight; k < 3; k++, term *= x) weights[k] += term;
    for (let k = 0, term = weight * factor; k < 5; k++, term *= x) squares[k] += term;
    for (let k = 0; k < sums.length; k++) sums[k] += weight * observed[k][i];
  }
  return withObserved({ weights: [...weights], squares: [...squares] }, [...sums]);
}

export function withObserved(
  { weights, squares }: Pick<Moments, "weights" | "squares">,
  observed: number[],
): Moments {
  const products = [weights[0] ** 2, ...observed.flatMap((y) => [weights[0] * y, y ** 2])];
  return { weights, squares, observed, products };
}

export function sumsOf(levels: Levels, temperatures: readonly number[], scale: number): Sums {
  let lowest = Infinity;
  for (let i = 0; i < levels.energies.length; i++) lowest = Math.min(lowest, levels.energies[i]);
  return { lowest, moments: temperatures.map((T) => momentsOf(levels, lowest, T, scale)) };
}

/** The sums over levels that are dealt out to the ranks, and the highest of those levels. */
export function sumsOverRanks(
  ranks: Ranks,
  levels: Levels,
  temperatures: readonly number[],
): { sums: Sums; top: number } {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < levels.energies.length; i++) {
    low = Math.min(low, levels.energies[i]);
    high = Math.max(high, levels.energies[i]);
  }
  const ends = ranks.gather([low, high]);
  const [lowest, top] = [Math.min(...ends.map(([own]) => own)), Math.max(...ends.map(([, own]) => own))];
  const moments = temperatures.map((T) => {
    const { weights, squares, observed } = momentsOf(levels, lowest, T, Math.max(-lowest, top));
    const all = sumOver(ranks, [...weights, ...squares, ...observed]);
    const end = weights.length + squares.length;
    return withObserved(
      { weights: all.slice(0, weights.length), squares: all.slice(weights.length, end) },
      all.slice(end),
    );
  });
  return { sums: { lowest, moments }, top };
}

/** Σ w (x + shift)ᵏ from Σ w xᵏ, by Pascal's triangle. */
export function movedPowers(powers: readonly number[], shift: number): number[] {
  const moved = [...powers];
  for (let round = 1; round < moved.length; round++)
    for (let k = moved.length - 1; k >= round; k--) moved[k] += shift * moved[k - 1];
  return moved;
}

/** The same levels, counted from an energy that lies `shift` times T lower. */
export function shifted({ weights, squares, observed, products }: Moments, shift: number): Moments {
  const factor = Math.exp(-shift);
  return {
    weights: movedPowers(weights, shift).map((sum) => factor * sum),
    squares: movedPowers(squares, shift).map((sum) => factor * factor * sum),
    observed: observed.map((sum) => factor * sum),
    products: products.map((product) => factor * factor * product),
  };
}

/** The mean of `count` estimates of the same sums, from the mean of all but the latest. */
export function runningMean(
  mean: Sums,
  latest: Sums,
  count: number,
  temperatures: readonly number[],
  scale: number,
): Sums {
  const lowest = Math.min(mean.lowest, latest.lowest);
  const mix = (old: number, own: number): number => old + (own - old) / count;
  const moments = temperatures.map((T, t): Moments => {
    const [old, own] = [mean, latest].map((sums) =>
      shifted(sums.moments[t], exponentOf(sums.lowest - lowest, T, scale)),
    );
    const [weights, squares, observed, products] = (
      ["weights", "squares", "observed", "products"] as const
    ).map((key) => old[key].map((value, k) => mix(value, own[key][k])));
    return { weights, squares, observed, products };
  });
  return { lowest, moments };
}
