// Runs one of the paper's methods until it converges or has to stop.

import type { Product } from "../matrices/operator.ts";
import { InputError } from "../runtime/input-error.ts";
import {
  logarithmicFraction,
  type Measures,
  type Monitor,
  type Snapshot,
  type StopReason,
} from "../runtime/monitor.ts";
import { fixedStep, stepperFor } from "./assemble.ts";
import { isScaleFree, recipeOf } from "./catalogue.ts";
import { ErrorEstimator } from "./error-estimator.ts";
import { MeasureTracker, type Solution } from "./measures.ts";
import type { BatchColumns } from "./multi/batch-columns.ts";
import { type DescentSettings, hintFor } from "./settings.ts";
import { StallDetector } from "./stall-detector.ts";
import type { DescentState } from "./state/state.ts";
import type { Stepper } from "./stepper.ts";

export interface DescentOutcome {
  energy: number;
  projectedEnergy: number | null;
  leadingProjectedEnergy: number | null;
  residualNorm: number;
  errorEstimate: number;
  stopReason: StopReason;
  /** What to try, after a stall or a divergence. */
  hint: string | null;
  /** If there was a solution to measure against. */
  measures?: Measures;
  shift: number;
  /** Of unit length. */
  vector: Float64Array;
}

/** A c that makes A = cI - H positive definite, so that H's lowest state is A's leading one in every sense. */
export function safeShift(upperBound: number, startEnergy: number): number {
  return Math.max(0, upperBound) + (0.01 * (Math.abs(upperBound) + Math.abs(startEnergy)) || 1);
}

export function shiftFor(settings: DescentSettings, upperBound: () => number, startEnergy: number): number {
  const shift = settings.shift ?? safeShift(upperBound(), startEnergy);
  if (settings.startVector || shift > startEnergy) return shift;
  throw new InputError(
    `shift = ${shift}: it must exceed the reference energy, ${startEnergy}; leave it out for a safe one.`,
  );
}

/** The paper starts from 10 e_HF for c = 100. */
export const startLength = (shift: number, startEnergy: number): number =>
  Math.sqrt(shift > 0 ? shift : shift - startEnergy);

export interface Overseen {
  /** Repeats the last report, while z is being made anew. */
  report(): void;
  afterRebuild(): void;
}

/** What a state that stores only a part of z needs between its steps. */
export interface Overseer {
  mustStop(): StopReason | null;
  /** After each measurement. */
  review(errors: ErrorEstimator, descent: Overseen): Promise<StopReason | null>;
}

export interface DescentSurroundings {
  monitor: Monitor;
  solution?: Solution;
  overseer?: Overseer;
  /** For the methods that move every coordinate at once. */
  openProduct?(): Product;
  /** For multi-coordinate descent. */
  columns?: BatchColumns;
  /** A descent of several levels brings its own. `progress` is what the stall detector follows. */
  parts?: {
    errors: ErrorEstimator;
    stepper: Stepper;
    progress: Pick<DescentState, "nu" | "rayleighQuotient">;
  };
}

export class Descent {
  readonly errors: ErrorEstimator;
  private readonly measures: MeasureTracker | null;
  private readonly stalls: StallDetector;
  private readonly stepper: Stepper;
  private readonly startEnergy: number;
  private readonly firstColumn: number;
  private lastReport: Snapshot | null = null;

  constructor(
    private readonly state: DescentState,
    private readonly reference: number,
    private readonly settings: DescentSettings,
    private readonly context: DescentSurroundings,
  ) {
    const { monitor, solution, openProduct } = context;
    const recipe = recipeOf(settings.method);
    this.firstColumn = monitor.columnAccesses;
    monitor.columnAccesses += state.storedX;
    this.startEnergy = state.energy;
    this.errors = context.parts?.errors ?? new ErrorEstimator(state);
    const before = monitor.seconds;
    this.measures = solution ? new MeasureTracker(state, solution, reference, isScaleFree(recipe)) : null;
    if (solution) monitor.yardstickSeconds += monitor.seconds - before;
    this.measure();
    const size = state.nu + Math.abs(state.rayleighQuotient) + this.errors.storedResidual;
    const step = recipe.update === "Grad" ? fixedStep(state, settings.step) : undefined;
    this.stepper =
      context.parts?.stepper ??
      stepperFor(
        state,
        { ...settings, step },
        {
          absurdStep: 100 * Math.sqrt(size),
          leadingEigenvalue: state.shift - (solution?.energy ?? Number.NaN),
          openProduct,
          columns: context.columns,
          columnsLeft: () => monitor.columnsLeft,
          abandon: () => monitor.limitReached() !== null,
        },
      );
    const isBlind = recipe.score === undefined || settings.power === 0;
    const patience = (): number =>
      Math.max(
        isBlind ? 50 * state.size : Math.min(50 * state.size, 5e4),
        20 * Math.max(this.columnsPerMeasurement, 10 * this.stepper.columnsPerStep),
      );
    this.stalls = new StallDetector(
      context.parts?.progress ?? state,
      isScaleFree(recipe),
      patience,
      1e-3 * Math.min(step ?? 1, 1 / size),
    );
  }

  /** A measurement reads every coordinate, so it waits until the steps have cost several times that. */
  private get columnsPerMeasurement(): number {
    const { dense, size, maxColumnEntries } = this.state;
    return Math.max(16, ((dense ? 100 : 10) * size) / maxColumnEntries);
  }

  async run(): Promise<StopReason> {
    const { monitor, overseer } = this.context;
    const { stepper } = this;
    const firstError = this.error();
    let stop = this.reasonToStop() ?? monitor.limitReached(stepper.columnsPerStep);
    this.report(firstError);
    for (let measuredAt = monitor.columnAccesses; !stop;) {
      await monitor.yield();
      const slice = Math.min(this.columnsPerMeasurement, Math.max(1, 1e6 / this.state.maxColumnEntries));
      stop = await this.takeSteps(Math.min(slice, (monitor.columnAccesses - this.firstColumn) / 4));
      const isStuck = stop === "stalled" && this.state.droppedNorm > 0;
      stop =
        (isStuck ? null : stop) ??
        monitor.limitReached(stepper.columnsPerStep) ??
        overseer?.mustStop() ??
        null;
      // A store that grows fast would put its next measurement off for ever.
      const patience = overseer
        ? Math.max(16, (measuredAt - this.firstColumn) / 2)
        : Number.POSITIVE_INFINITY;
      if (
        stop ||
        isStuck ||
        monitor.columnAccesses - measuredAt >= Math.min(patience, this.columnsPerMeasurement)
      ) {
        this.measure();
        if (overseer && !stop && this.error() >= this.settings.tol)
          stop = await overseer.review(this.errors, {
            report: () =>
              this.lastReport && monitor.report({ ...this.lastReport, stored: this.state.size }, 0),
            afterRebuild: () => this.afterRebuild(),
          });
        measuredAt = monitor.columnAccesses;
        const reason = this.reasonToStop();
        stop = reason === "tolerance" ? reason : (stop ?? reason);
      }
      this.report(firstError);
    }
    stepper.release?.();
    return stop;
  }

  outcome(stopReason: StopReason): Omit<DescentOutcome, "vector"> {
    const { state } = this;
    const { residualNorm, errorEstimate } = this.errors;
    return {
      energy: state.energy,
      projectedEnergy: state.projectedEnergy(this.reference),
      leadingProjectedEnergy: state.leadingProjectedEnergy(),
      residualNorm,
      errorEstimate,
      stopReason,
      hint: hintFor(this.settings, stopReason),
      ...(this.measures && { measures: this.measures.all }),
      shift: state.shift,
    };
  }

  private async takeSteps(columns: number): Promise<StopReason | null> {
    const { stepper, measures, state } = this;
    const { monitor } = this.context;
    const { stopOn = "error", tol } = this.settings;
    for (let left = columns; left > 0 && monitor.columnsLeft >= stepper.columnsPerStep;) {
      const { refusals } = state;
      const taken = stepper.step();
      const outcome = typeof taken === "string" ? taken : await taken;
      if (outcome === "abandoned") return monitor.limitReached();
      if (outcome !== "moved") return outcome === "stuck" ? "stalled" : "diverged";
      const read = stepper.columnsRead ?? stepper.columnsPerStep - (state.refusals - refusals);
      // A refusal reads no column, and costs little.
      left -= Math.max(read, 1e-3);
      monitor.columnAccesses += read;
      monitor.iterations += +(read > 0);
      if (stopOn !== "error" && measures && measures.of(stopOn) < tol) return "tolerance";
    }
    return null;
  }

  private afterRebuild(): void {
    this.stepper.forget?.();
    this.stalls.forget();
    this.measure();
  }

  private measure(): void {
    this.errors.measure();
    this.measures?.measure();
  }

  /** What must fall below `tol`. */
  private error(): number {
    const { stopOn = "error" } = this.settings;
    return stopOn === "error" || !this.measures ? this.errors.errorEstimate : this.measures.of(stopOn);
  }

  private reasonToStop(): StopReason | null {
    const { errors, state } = this;
    const { stopOn = "error", tol } = this.settings;
    if (this.error() < tol) {
      // With too small a shift, a power method converges to the wrong end of the spectrum.
      return state.energy > this.startEnergy + tol + 100 * errors.rounding ? "diverged" : "tolerance";
    }
    const columns = this.context.monitor.columnAccesses - this.firstColumn;
    const hasStalled = this.stalls.hasStalled(columns, errors.storedResidual);
    const isHopeless = stopOn === "error" && (errors.atRounding || this.stalls.isOnPlateau(columns));
    return hasStalled || isHopeless ? "stalled" : null;
  }

  private report(firstError: number): void {
    const { state } = this;
    const snapshot = {
      energy: state.energy,
      projectedEnergy: state.projectedEnergy(this.reference),
      leadingProjectedEnergy: state.leadingProjectedEnergy(),
      errorEstimate: state.droppedNorm > 0 ? null : this.errors.errorEstimate,
      stored: state.size,
      storedX: state.storedX,
      ...this.measures?.all,
    };
    this.lastReport = snapshot;
    this.context.monitor.report(
      snapshot,
      state.droppedNorm > 0 ? 0 : logarithmicFraction(firstError, this.error(), this.settings.tol),
    );
  }
}
