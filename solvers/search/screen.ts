// Screening is a cheap sector solver: it keeps no vector, only the lowest Ritz value of each step, and serves to drop the
// sectors that lose. A sector needs nothing of the others but their energies, so they can run side by side.
//
// How far a sector runs then depends on when the others finish. But each runs at least as far as the final cutoff
// demands, so the verdicts are taken afterwards, at the step where that is met, and do not depend on the threads.
import type { Monitor } from "../runtime/monitor.ts";
import { sharedArray } from "../runtime/shared.ts";
import { hiddenDepth, scaleForPoorStart, weightBelow } from "./error-bounds.ts";
import type { Goal, Level } from "./level.ts";
import { type RankedSector, Ranking } from "./ranking.ts";

/** A sector that is not dropped within so many steps is left to the search. */
const MAX_STEPS = 250;
/** Products in single precision move an energy by less than this share of the size of H. */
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
  /** A sector whose residual has come down to this share of its coupling scale is left to the search. */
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
  /** Each at sector * MAX_STEPS + step. */
  log: Record<keyof Step, Float64Array>;
}

export function newScreen(settings: ScreenSettings): Screen {
  const { length } = settings.lengths;
  const log = Object.fromEntries(
    FIELDS.map((field) => [field, sharedArray(Float64Array, length * MAX_STEPS)]),
  );
  return new Screen({ ...settings, steps: sharedArray(Int32Array, length), log: log as ScreenData["log"] });
}

/** One sector of a screen, as far as its thread has come. */
export class ScreenedSector implements RankedSector {
  readonly isComplete = false;
  readonly dropped = false;
  readonly multiplicity: number;

  constructor(
    private readonly data: ScreenData,
    readonly index: number,
  ) {
    this.multiplicity = data.multiplicities[index];
  }

  get steps(): number {
    return Atomics.load(this.data.steps, this.index);
  }

  /** The lowest Ritz value so far, which is an upper bound. It is infinite before the first step. */
  get energy(): number {
    const { steps } = this;
    return steps === 0 ? Infinity : this.data.log.energy[this.index * MAX_STEPS + steps - 1];
  }

  get levels(): Level[] {
    const { energy } = this;
    return [
      {
        energy,
        ceiling: energy,
        rank: energy,
        floor: -Infinity,
        errorEstimate: Infinity,
        converged: false,
        copies: 1,
      },
    ];
  }

  /** A sector that has come below the cutoff stays, whatever its earlier steps suggested. */
  liesAbove(cutoff: number): boolean {
    return this.stepsToShow(cutoff) !== null;
  }

  /** The fewest steps that show it to lie above the cutoff, or null. */
  stepsToShow(cutoff: number): number | null {
    const { steps, energy } = this;
    for (let step = 0; step < steps && energy > cutoff; step++)
      if (this.showsAbove(step, cutoff)) return step + 1;
    return null;
  }

  stepAt(step: number): Step {
    const at = this.index * MAX_STEPS + step;
    return Object.fromEntries(FIELDS.map((field) => [field, this.data.log[field][at]])) as Record<
      keyof Step,
      number
    >;
  }

  /**
   * Its energy interval must lie above the cutoff, as for any sector solver. Lanczos' steps must also have been enough
   * to bring out a lower state that has η times the amplitude that a random start gives to each.
   */
  showsAbove(step: number, lowest: number): boolean {
    const { hiddenAmplitude, hasPoorStart, isLanczos, lengths, log } = this.data;
    const [first, at] = [this.index * MAX_STEPS, this.index * MAX_STEPS + step];
    const [residualNorm, couplingScale] = [log.residualNorm[at], log.couplingScale[at]];
    const size = Math.abs(lowest) + couplingScale + Math.abs(log.alpha[at]) + log.beta[at];
    const cutoff = lowest + ROUNDING * size;
    const scale = hasPoorStart ? scaleForPoorStart(residualNorm, couplingScale) : couplingScale;
    if (!(log.energy[at] - hiddenDepth(residualNorm, hiddenAmplitude, scale) > cutoff)) return false;
    const [alphas, betas] = [log.alpha.subarray(first, at + 1), log.beta.subarray(first, at + 1)];
    return !isLanczos || weightBelow(cutoff, alphas, betas) < hiddenAmplitude ** 2 / lengths[this.index];
  }
}

/** Each thread makes its own from the same data. */
export class Screen extends Ranking<ScreenedSector> {
  constructor(readonly data: ScreenData) {
    super(
      data.lengths.map((_, index) => new ScreenedSector(data, index)),
      data.goal,
    );
  }

  /** Gives whether the sector has had enough: it lies above the others so far, or is clearly a candidate. */
  record(sector: number, step: Step): boolean {
    const { steps, log, leastResidual } = this.data;
    const taken = steps[sector];
    for (const field of FIELDS) log[field][sector * MAX_STEPS + taken] = step[field];
    Atomics.store(steps, sector, taken + 1);
    const isCandidate = taken + 1 === MAX_STEPS || !(step.residualNorm > leastResidual * step.couplingScale);
    return isCandidate || this.sectors[sector].showsAbove(taken, this.cutoff());
  }

  /** For each sector that has begun: whether it is dropped, and the steps that show it, of which the last is given. */
  verdicts(): { index: number; isDropped: boolean; steps: number; last: Step }[] {
    const [losers, cutoff] = [new Set(this.losers()), this.cutoff()];
    return this.sectors.flatMap((sector) => {
      const steps = (losers.has(sector) && sector.stepsToShow(cutoff)) || sector.steps;
      return steps === 0
        ? []
        : { index: sector.index, isDropped: losers.has(sector), steps, last: sector.stepAt(steps - 1) };
    });
  }

  /** Only the steps that the verdicts rest on are counted, so the count does not depend on the threads either. */
  countIn(monitor: Monitor): void {
    for (const { steps, last } of this.verdicts()) {
      monitor.iterations += steps;
      monitor.columnAccesses += last.columns;
    }
  }
}
