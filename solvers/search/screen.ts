// Screening drops the sectors that lose before the search begins. A sector needs nothing of the others but their
// energies, so they can run side by side, each without a break.
//
// How far a sector runs then depends on when the others finish. But each runs at least as far as the final cutoff
// demands, so the verdicts are taken afterwards, at the step where that is met, and do not depend on the threads.
import { sharedArray } from "../runtime/shared.ts";
import { hiddenDepth, scaleForPoorStart, weightBelow } from "./error-bounds.ts";
import type { Goal } from "./level.ts";
import { Ranking } from "./ranking.ts";

/** A sector that is not dropped within so many steps is left to the search. */
const MAX_STEPS = 250;
/** Of the size of H: more than products in single precision can move an energy. */
const ROUNDING = 2e-6;

/** The lowest Ritz value after one product, and the work up to there. */
export interface Step {
  energy: number;
  residualNorm: number;
  couplingScale: number;
  columns: number;
  /** Lanczos' coefficients, if those are the steps. */
  alpha: number;
  beta: number;
}

const FIELDS = ["energy", "residualNorm", "couplingScale", "columns", "alpha", "beta"] as const;

export interface ScreenSettings {
  goal: Goal;
  seed: number;
  /** The η of `hiddenDepth`. */
  hiddenAmplitude: number;
  /** So is one whose residual has come down to this share of its coupling scale. */
  leastResidual: number;
  hasPoorStart: boolean;
  isLanczos: boolean;
  /** By sector; a length counts real numbers. */
  multiplicities: number[];
  lengths: number[];
}

/** Plain data, on shared memory. */
export interface ScreenData extends ScreenSettings {
  /** By sector. */
  steps: Int32Array;
  isFinished: Int32Array;
  /** Each at sector * MAX_STEPS + step. */
  log: Record<keyof Step, Float64Array>;
  /** Its one entry is set to end all work. */
  stop: Int32Array;
}

export function newScreen(settings: ScreenSettings): ScreenData {
  const { length } = settings.lengths;
  const log = Object.fromEntries(
    FIELDS.map((field) => [field, sharedArray(Float64Array, length * MAX_STEPS)]),
  );
  const [steps, isFinished, stop] = [length, length, 1].map((size) => sharedArray(Int32Array, size));
  return { ...settings, steps, isFinished, stop, log: log as ScreenData["log"] };
}

export class Screen {
  constructor(readonly data: ScreenData) {}

  get isStopped(): boolean {
    return Atomics.load(this.data.stop, 0) !== 0;
  }

  stop(): void {
    Atomics.store(this.data.stop, 0, 1);
  }

  /** By sector: the lowest Ritz value so far, which is an upper bound; infinite before the first step. */
  energies(): number[] {
    const { lengths, steps, log } = this.data;
    return lengths.map((_, sector) => {
      const taken = Atomics.load(steps, sector);
      return taken === 0 ? Infinity : log.energy[sector * MAX_STEPS + taken - 1];
    });
  }

  /** Gives whether the sector has had enough: it lies above the others so far, or is clearly a candidate. */
  record(sector: number, step: Step): boolean {
    const { steps, log, isFinished, leastResidual } = this.data;
    if (isFinished[sector]) return true;
    const taken = steps[sector];
    for (const field of FIELDS) log[field][sector * MAX_STEPS + taken] = step[field];
    Atomics.store(steps, sector, taken + 1);
    const isCandidate = taken + 1 === MAX_STEPS || !(step.residualNorm > leastResidual * step.couplingScale);
    if (isCandidate || this.liesAbove(sector, taken, this.cutoff())) Atomics.store(isFinished, sector, 1);
    return isFinished[sector] === 1 || this.isStopped;
  }

  /** By sector: whether it is dropped, and the steps that show it, of which the last is given. Null if it has none. */
  verdicts(): ({ isDropped: boolean; steps: number; last: Step } | null)[] {
    const cutoff = this.cutoff();
    return this.energies().map((energy, sector) => {
      const taken = Atomics.load(this.data.steps, sector);
      if (taken === 0) return null;
      // A sector that has come below the cutoff stays, whatever its earlier steps suggested.
      let step = energy <= cutoff ? taken : 0;
      while (step < taken && !this.liesAbove(sector, step, cutoff)) step++;
      const steps = Math.min(taken, step + 1);
      return { isDropped: step < taken, steps, last: this.stepAt(sector, steps - 1) };
    });
  }

  private stepAt(sector: number, step: number): Step {
    return Object.fromEntries(
      FIELDS.map((field) => [field, this.data.log[field][sector * MAX_STEPS + step]]),
    ) as Record<keyof Step, number>;
  }

  private cutoff(): number {
    const sectors = this.energies().map((energy, sector) => ({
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
      multiplicity: this.data.multiplicities[sector],
      isComplete: false,
      dropped: false,
    }));
    return new Ranking(sectors, this.data.goal).cutoff();
  }

  /**
   * Its energy interval must lie above the cutoff, as for any sector solver. Lanczos' steps must also have been enough
   * to bring out a lower state that has η times the amplitude that a random start gives to each.
   */
  private liesAbove(sector: number, step: number, lowest: number): boolean {
    const { hiddenAmplitude, hasPoorStart, isLanczos, lengths, log } = this.data;
    const [first, at] = [sector * MAX_STEPS, sector * MAX_STEPS + step];
    const [residualNorm, couplingScale] = [log.residualNorm[at], log.couplingScale[at]];
    const size = Math.abs(lowest) + couplingScale + Math.abs(log.alpha[at]) + log.beta[at];
    const cutoff = lowest + ROUNDING * size;
    const scale = hasPoorStart ? scaleForPoorStart(residualNorm, couplingScale) : couplingScale;
    if (!(log.energy[at] - hiddenDepth(residualNorm, hiddenAmplitude, scale) > cutoff)) return false;
    const [alphas, betas] = [log.alpha.subarray(first, at + 1), log.beta.subarray(first, at + 1)];
    return !isLanczos || weightBelow(cutoff, alphas, betas) < hiddenAmplitude ** 2 / lengths[sector];
  }
}
