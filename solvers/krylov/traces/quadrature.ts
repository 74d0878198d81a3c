// Finite-temperature Lanczos (Jaklič and Prelovšek, Phys. Rev. B 49, 5065). For a random unit vector r among n states,
//
//   Tr f(H) ≈ n ⟨r|f(H)|r⟩ ≈ n Σ f(θ) |⟨θ|r⟩|²,
//
// over the Ritz pairs θ of r's Krylov space. An observable takes the symmetric form n ⟨φ|O|φ⟩ with φ = exp(-H / 2T) r,
// whose noise, unlike that of ⟨r|exp(-H / T) O|r⟩, holds no matrix element that leads out of the thermal states.
import { combination, dot } from "../../matrices/small-matrices.ts";
import type { Lanczos } from "../lanczos.ts";
import { exponentOf, type Moments, type Sums, sumsOf, withObserved } from "./boltzmann.ts";
import { type KrylovRun, MAX_FILTERED, MAX_STEPS, type RandomKrylov } from "./random-krylov.ts";

/** Below the highest locked level, a Ritz value that stands for less of a state than this is a locked one, leaking back. */
const LEAK = 1e-7;
/** The error of a unit vector φ, where it is combined from those of other temperatures. */
const FILTER_ERROR = 1e-5;
const FIRST_CHECK = 8;

export interface Quadrature {
  energies: number[];
  /** Of the states that each Ritz value stands for. */
  counts: number[];
  /** ⟨θ|r⟩ for these, and the number of lower Ritz values that were left out. */
  amplitudes: number[];
  leaks: number;
  /** The largest |E|. */
  scale: number;
}

export function quadratureOf({ states, locked }: RandomKrylov, lanczos: Lanczos): Quadrature {
  const { values, first } = lanczos.spectrum();
  const highest = Math.max(...locked.map(({ energy }) => energy));
  const leaks = values.findIndex(
    (value, i) => states * first[i] ** 2 > (value <= highest ? LEAK : 0) || i === values.length - 1,
  );
  const amplitudes = first.slice(leaks);
  return {
    energies: values.slice(leaks),
    counts: amplitudes.map((amplitude) => states * amplitude ** 2),
    amplitudes,
    leaks,
    scale: Math.max(-values[0], values[values.length - 1]),
  };
}

/** When the quadrature is good enough. */
export interface Accuracy {
  /** Those to look at, which may depend on the largest |E|. */
  temperatures(scale: number): number[];
  /** By how much ln Z and the first two cumulants of E / T may still change at one of them. */
  tolerance(t: number, moments: Moments): number;
}

function hasSettled(earlier: Quadrature, later: Quadrature, accuracy: Accuracy): boolean {
  const temperatures = accuracy.temperatures(later.scale);
  const [old, own] = [earlier, later].map((levels) => sumsOf(levels, temperatures, later.scale));
  const cumulants = ({ weights: [z, first, second] }: Moments, shift: number): number[] => [
    Math.log(z) - shift,
    first / z + shift,
    second / z - (first / z) ** 2,
  ];
  return temperatures.every((T, t) => {
    const before = cumulants(old.moments[t], exponentOf(old.lowest - own.lowest, T, later.scale));
    const tolerance = accuracy.tolerance(t, own.moments[t]);
    return cumulants(own.moments[t], 0).every((value, k) => Math.abs(value - before[k]) <= tolerance);
  });
}

/**
 * Takes steps until a further eighth of them changes nothing that matters. The error falls as exp(-steps²), so what is
 * left is much less than that change. It first looks a little before the `expected` number.
 */
export async function settle(
  krylov: RandomKrylov,
  run: KrylovRun,
  accuracy: Accuracy,
  expected = 0,
): Promise<{ quadrature: Quadrature; isSettled: boolean }> {
  let earlier: Quadrature | null = null;
  for (let steps = Math.max(FIRST_CHECK, Math.floor(0.8 * expected)); ; steps += Math.max(4, steps >> 3)) {
    await krylov.advance(run, steps);
    const quadrature = quadratureOf(krylov, run.lanczos);
    const isSettled =
      run.lanczos.isComplete || (earlier !== null && hasSettled(earlier, quadrature, accuracy));
    if (isSettled || steps >= MAX_STEPS) return { quadrature, isSettled };
    earlier = quadrature;
  }
}

function unit(vector: number[]): number[] {
  const length = Math.sqrt(dot(vector, vector));
  return vector.map((value) => value / length);
}

/** Orthonormal vectors that span as many of the unit `vectors` as they can, by Gram and Schmidt with pivoting. */
function spanOf(vectors: number[][]): { basis: number[][]; isSpanned: boolean[] } {
  const basis: number[][] = [];
  for (let rests = vectors; ;) {
    const squares = rests.map((rest) => dot(rest, rest));
    const isSpanned = squares.map((square) => square <= FILTER_ERROR ** 2);
    if (basis.length === MAX_FILTERED || !isSpanned.includes(false)) return { basis, isSpanned };
    const next = unit(rests[squares.reduce((best, square, k) => (square > squares[best] ? k : best), 0)]);
    basis.push(next);
    rests = rests.map((rest) => combination([rest, next], [1, -dot(rest, next)], rest.length));
  }
}

/** For each unit vector φ on the Ritz vectors, ⟨φ|O|φ⟩ of each observable. The φ of all temperatures lie in the span of a few. */
async function expectations(krylov: RandomKrylov, run: KrylovRun, vectors: number[][]): Promise<number[][]> {
  if (vectors.length === 0) return [];
  // Neighbouring temperatures span each other, so too wide a range is halved.
  const { basis, isSpanned } = spanOf(vectors);
  if (isSpanned.includes(false)) {
    const half = vectors.length >> 1;
    const lower = await expectations(krylov, run, vectors.slice(0, half));
    return [...lower, ...(await expectations(krylov, run, vectors.slice(half)))];
  }
  await krylov.combine(run, basis);
  const triangle: number[][][] = [];
  for (const a of basis.keys())
    triangle.push(await krylov.observe(krylov.filtered.slice(0, a + 1), krylov.filtered[a]));
  return vectors.map((vector) => {
    const parts = basis.map((own) => dot(own, vector));
    return krylov.observables.map((_, k) =>
      triangle.reduce(
        (sum, rows, a) => sum + parts[a] * (2 * dot(rows[k], parts) - rows[k][a] * parts[a]),
        0,
      ),
    );
  });
}

/** One random vector's estimate of the sums over all states that are not locked. */
export async function sampleOf(
  krylov: RandomKrylov,
  run: KrylovRun,
  quadrature: Quadrature,
  temperatures: readonly number[],
): Promise<Sums> {
  const { energies, amplitudes, leaks, scale } = quadrature;
  const { lowest, moments } = sumsOf(quadrature, temperatures, scale);
  const filtered = temperatures.map((T) =>
    unit([
      ...new Array<number>(leaks).fill(0),
      ...amplitudes.map(
        (amplitude, i) => amplitude * Math.exp(-exponentOf(energies[i] - lowest, T, scale) / 2),
      ),
    ]),
  );
  const means = await expectations(krylov, run, filtered);
  return {
    lowest,
    moments: moments.map((own, t) =>
      withObserved(
        own,
        means[t].map((mean) => own.weights[0] * mean),
      ),
    ),
  };
}
