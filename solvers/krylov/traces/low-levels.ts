// The lowest levels of a sector, to be taken exactly. A Krylov space holds one state of each level, so rounds from
// new random vectors go on until one finds nothing. That counts degeneracies which no symmetry of the sector explains.
import type { Lanczos } from "../lanczos.ts";
import type { SpaceProduct } from "../vectors/space.ts";
import { type KrylovRun, MAX_FILTERED, MAX_LOCKED, MAX_STEPS, type RandomKrylov } from "./random-krylov.ts";

/** Of the width of the spectrum, and of its largest |E|: the residual of a level that counts as exact. */
const RESIDUAL = { ofWidth: 1e-8, ofScale: 1e-13 };
/** A Ritz value that stands for less of a state than this is a ghost on its way to a level. */
const LEAST_COUNT = 1e-12;
/** A level below the cut can hide only with less than this share of the amplitude of the lowest that is seen. */
const HIDDEN_AMPLITUDE = 0.02;

export interface SpectrumEnds {
  bottom: number;
  top: number;
}

/** A Ritz value with its ghosts. Together they hold the start's part in one level. */
interface RitzCluster {
  energy: number;
  residual: number;
  /** Of the unit vector along that part, on the Ritz vectors. */
  amplitudes: number[];
}

function lowestClusters(lanczos: Lanczos, most: number, window: number, states: number): RitzCluster[] {
  const { values, first, last } = lanczos.spectrum();
  const beta = lanczos.isComplete ? 0 : lanczos.betas[lanczos.steps - 1];
  const clusters: RitzCluster[] = [];
  for (let from = 0, end = 0; from < values.length && clusters.length < most; from = end) {
    while (end < values.length && values[end] - values[from] <= window) end++;
    const length = Math.hypot(...first.slice(from, end));
    if (states * length ** 2 < LEAST_COUNT) continue;
    const amplitudes = first.map((value, i) => (i >= from && i < end ? value / length : 0));
    const residual = beta * Math.abs(amplitudes.reduce((sum, value, i) => sum + value * last[i], 0));
    clusters.push({ energy: values[from], residual, amplitudes });
  }
  return clusters;
}

/** The levels below the cut that converge in one run; none if it has shown that there are none; null if it cannot tell. */
async function convergedBelow(
  krylov: RandomKrylov,
  run: KrylovRun,
  cut: number,
  tolerance: number,
): Promise<RitzCluster[] | null> {
  const room = Math.min(MAX_FILTERED, MAX_LOCKED - krylov.locked.length, krylov.states);
  // Higher levels get as long again as the first one took. After that a new round is faster.
  let patience = MAX_STEPS;
  for (let steps = 16; steps <= MAX_STEPS; steps += Math.max(8, steps >> 4)) {
    await krylov.advance(run, steps);
    const clusters = lowestClusters(run.lanczos, room, tolerance, krylov.states);
    if (clusters[0].residual < HIDDEN_AMPLITUDE * (clusters[0].energy - cut)) return [];
    const wanted = clusters.filter(({ energy }, i) => i === 0 || energy <= cut);
    const open = wanted.findIndex(({ residual }) => residual > tolerance);
    if (open < 0) return wanted;
    if (open === 0) continue;
    patience = Math.min(patience, 2 * steps);
    if (steps >= patience) return wanted.slice(0, open);
  }
  return null;
}

/**
 * Locks the levels up to `cut`, as far as there is room. If it has found them all and others are left, it gives the
 * last run, which shows those others.
 */
export async function lockLowLevels(
  krylov: RandomKrylov,
  product: SpaceProduct,
  cut: number,
  { bottom, top }: SpectrumEnds,
): Promise<Lanczos | null> {
  const tolerance = RESIDUAL.ofWidth * (top - bottom) + RESIDUAL.ofScale * Math.max(-bottom, top);
  while (krylov.locked.length < MAX_LOCKED && krylov.states > 0) {
    const run = await krylov.start(krylov.deflated(product, top), true);
    const found = await convergedBelow(krylov, run, cut, tolerance);
    if (!found) return null;
    if (found.length === 0) return run.lanczos;
    await krylov.combine(
      run,
      found.map(({ amplitudes }) => amplitudes),
    );
    const before = krylov.locked.length;
    // A new vector takes on the errors of those that it is made orthogonal to.
    for (const k of found.keys()) await krylov.lock(krylov.filtered[k], product, MAX_LOCKED * tolerance);
    if (krylov.locked.length === before) return null;
  }
  return null;
}
