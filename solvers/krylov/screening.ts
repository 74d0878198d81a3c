// Screening drops the sectors that lose, by plain Lanczos steps: they cost half as much as Davidson's, keep their whole
// Krylov space in three vectors, and need nothing of the other sectors but their energies. So sectors can run side by side.
//
// How far a sector runs then depends on when the others finish. But each runs at least as far as the final cutoff
// demands, so the verdicts are taken afterwards, at the step where that is met, and do not depend on the threads.
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { Column, type Operator } from "../matrices/operator.ts";
import { Random } from "../runtime/random.ts";
import { sharedArray } from "../runtime/shared.ts";
import type { Team } from "../runtime/team.ts";
import { estimateError, hiddenDepth, scaleForPoorStart } from "../search/error-bounds.ts";
import type { Goal } from "../search/level.ts";
import { Ranking } from "../search/ranking.ts";
import type { SectorRecord } from "./eigensolver.ts";
import { Lanczos, weightBelow } from "./lanczos.ts";
import { matrixOfOperator } from "./sector-matrix.ts";
import { lowestCoordinates, submatrix } from "./start.ts";
import { addNoise } from "./vectors/entries.ts";
import type { VectorSpace } from "./vectors/space.ts";

/** The diagonal's slot is never touched, so only three of these take memory. */
export const SCREENING_SLOTS = 4;
/** A sector that is not dropped within so many steps, or by this residual over its coupling scale, is left to Davidson's method. */
const [MAX_STEPS, LEAST_RESIDUAL] = [200, 3e-4];
/** The low coordinates whose columns give the coupling scale. */
const LOW_COLUMNS = 16;

/** Plain data, on shared memory. */
export interface Screen {
  goal: Goal;
  seed: number;
  /** The η of `hiddenDepth`. */
  hiddenAmplitude: number;
  /** By sector. */
  multiplicities: number[];
  dimensions: number[];
  couplingScales: Float64Array;
  steps: Int32Array;
  isFinished: Int32Array;
  /** At sector * MAX_STEPS + step: Lanczos' coefficients, the lowest Ritz value, and its residual norm. */
  alphas: Float64Array;
  betas: Float64Array;
  energies: Float64Array;
  residuals: Float64Array;
  /** Its one entry is set to end all work. */
  stop: Int32Array;
}

export function newScreen(
  settings: Pick<Screen, "goal" | "seed" | "hiddenAmplitude" | "multiplicities" | "dimensions">,
): Screen {
  const { length } = settings.multiplicities;
  return {
    ...settings,
    couplingScales: sharedArray(Float64Array, length),
    steps: sharedArray(Int32Array, length),
    isFinished: sharedArray(Int32Array, length),
    alphas: sharedArray(Float64Array, length * MAX_STEPS),
    betas: sharedArray(Float64Array, length * MAX_STEPS),
    energies: sharedArray(Float64Array, length * MAX_STEPS),
    residuals: sharedArray(Float64Array, length * MAX_STEPS),
    stop: sharedArray(Int32Array, 1),
  };
}

/** By sector: the lowest Ritz value so far, which is an upper bound; infinite before the first step. */
export const screenedEnergies = ({ multiplicities, steps, energies }: Screen): number[] =>
  multiplicities.map((_, sector) => {
    const taken = Atomics.load(steps, sector);
    return taken === 0 ? Infinity : energies[sector * MAX_STEPS + taken - 1];
  });

function cutoffOf(screen: Screen): number {
  const sectors = screenedEnergies(screen).map((energy, sector) => ({
    levels: [
      {
        energy,
        ceiling: energy,
        rank: energy,
        floor: -Infinity,
        errorEstimate: Infinity,
        converged: false,
        copies: 1,
      },
    ],
    multiplicity: screen.multiplicities[sector],
    isComplete: false,
    dropped: false,
  }));
  return new Ranking(sectors, screen.goal).cutoff();
}

/**
 * Two things must hold. The interval of the Ritz value lies above the cutoff, as for any sector solver. And the steps
 * would have brought out a lower state that has η times the amplitude that a random start gives to each.
 */
function liesAbove(screen: Screen, sector: number, step: number, cutoff: number): boolean {
  const { hiddenAmplitude, couplingScales, dimensions } = screen;
  const [first, at] = [sector * MAX_STEPS, sector * MAX_STEPS + step];
  const scale = scaleForPoorStart(screen.residuals[at], couplingScales[sector]);
  return (
    screen.energies[at] - hiddenDepth(screen.residuals[at], hiddenAmplitude, scale) > cutoff &&
    weightBelow(cutoff, screen.alphas.subarray(first), screen.betas.subarray(first), step + 1) <
      hiddenAmplitude ** 2 / dimensions[sector]
  );
}

/** Takes steps in one sector until it lies above the others so far, or is clearly a candidate. */
export async function screenSector(
  screen: Screen,
  sector: number,
  operator: Operator,
  space: VectorSpace,
  team: Team,
): Promise<void> {
  const isStopped = (): boolean => Atomics.load(screen.stop, 0) !== 0;
  space.resize(operator.dimension / (operator.isComplex ? 2 : 1), operator.isComplex ? 2 : 1);
  const matrix = matrixOfOperator(() => operator, team)(space, false);
  const heights = space.local(2).subarray(0, space.dimension);
  matrix.fillDiagonal(heights, space.local(3));
  const low = lowestCoordinates(heights, LOW_COLUMNS);
  const columns = low.map((j) => space.components * j);
  const couplingScale = Math.sqrt(submatrix(new Column(operator), columns).squaredCoupling / low.length);
  screen.couplingScales[sector] = couplingScale;
  space.local(1).fill(0);
  addNoise(
    space,
    1,
    { heights, level: heights[low[0]] - (0.1 * couplingScale || 1), normFor: () => 1 },
    new Random(screen.seed, ~sector),
  );
  const lanczos = await Lanczos.from(space, matrix, [1, 2, 3]);
  for (let step = 0; step < MAX_STEPS && !isStopped() && (await lanczos.step(isStopped)); step++) {
    const { values, last } = lanczos.spectrum();
    const residualNorm = Math.abs(lanczos.betas[step] * last[0]);
    screen.alphas[sector * MAX_STEPS + step] = lanczos.alphas[step];
    screen.betas[sector * MAX_STEPS + step] = lanczos.betas[step];
    screen.energies[sector * MAX_STEPS + step] = values[0];
    screen.residuals[sector * MAX_STEPS + step] = residualNorm;
    Atomics.store(screen.steps, sector, step + 1);
    const isCandidate = lanczos.isComplete || residualNorm < LEAST_RESIDUAL * couplingScale;
    if (isCandidate || liesAbove(screen, sector, step, cutoffOf(screen))) break;
    await yieldToEventLoop();
  }
  matrix.release();
  if (!isStopped()) Atomics.store(screen.isFinished, sector, 1);
}

export interface Verdict {
  /** That the verdict needed. */
  steps: number;
  /** Of a sector that is dropped; null for any other. */
  record: SectorRecord | null;
}

export function verdictsOf(screen: Screen): Verdict[] {
  const cutoff = cutoffOf(screen);
  return screen.multiplicities.map((_, sector) => {
    const steps = Atomics.load(screen.steps, sector);
    let step = 0;
    // A sector that has come below the cutoff stays, whatever its earlier steps suggested.
    if (steps > 0 && screen.energies[sector * MAX_STEPS + steps - 1] <= cutoff)
      return { steps, record: null };
    while (step < steps && !liesAbove(screen, sector, step, cutoff)) step++;
    if (step === steps) return { steps, record: null };
    const [energy, residualNorm] = [screen.energies, screen.residuals].map(
      (all) => all[sector * MAX_STEPS + step],
    );
    const level = {
      energy,
      residualNorm,
      errorEstimate: estimateError(residualNorm),
      converged: false,
      copies: 1,
    };
    const couplingScale = screen.couplingScales[sector];
    return {
      steps: step + 1,
      record: { levels: [level], ritzValues: [energy], couplingScale, projectedEnergy: null },
    };
  });
}
