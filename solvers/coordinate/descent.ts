// Runs one of the paper's methods until it converges or has to stop.

import { readerOf, type VectorReader } from "../matrices/named-state.ts";
import type { Operator } from "../matrices/operator.ts";
import { productOf, startOf, upperBoundOf } from "../matrices/operator-forms.ts";
import { InputError } from "../runtime/input-error.ts";
import { logarithmicFraction, type Measures, type Monitor, type StopReason } from "../runtime/monitor.ts";
import type { Team } from "../runtime/team.ts";
import { fixedStep, stepperFor } from "./assemble.ts";
import { isScaleFree, recipeOf } from "./catalogue.ts";
import { ErrorEstimator } from "./error-estimator.ts";
import { MeasureTracker, type Solution } from "./measures.ts";
import { type DescentSettings, hintFor } from "./settings.ts";
import { StallDetector } from "./stall-detector.ts";
import { DescentState } from "./state/state.ts";
import type { Stepper } from "./stepper.ts";

export interface DescentOutcome {
  energy: number;
  projectedEnergy: number | null;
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

export interface DescentContext {
  monitor: Monitor;
  team: Team;
  /** Required where `needsSolution` says so. */
  solution?: Solution;
  /** A vector of any length to go on from. */
  warmVector?: Float64Array;
  /** Gets a way to read x while the method works. */
  onStart?(read: VectorReader): void;
}

/** x, z, the diagonal, a start, the result, and up to three of the method's own. */
export const DESCENT_VECTORS = 8;

/** A c that makes A = cI - H positive definite, so that H's lowest state is A's leading one in every sense. */
export function safeShift(upperBound: number, startEnergy: number): number {
  return Math.max(0, upperBound) + (0.01 * (Math.abs(upperBound) + Math.abs(startEnergy)) || 1);
}

/** Scales a vector to where f is least along it. */
async function warmUp(state: DescentState, vector: Float64Array, team: Team): Promise<void> {
  const { x, rest: z, shift } = state;
  const product = productOf(state.operator, team);
  x.set(vector);
  await product.apply(x, z);
  product.release();
  for (let j = 0; j < x.length; j++) z[j] = shift * x[j] - z[j];
  state.refresh();
  const scale = Math.sqrt(Math.abs(state.rayleighQuotient) / state.nu);
  for (const entries of [x, z]) for (let j = 0; j < x.length; j++) entries[j] *= scale;
  state.refresh();
}

async function startState(
  operator: Operator,
  reference: number,
  settings: DescentSettings,
  { warmVector, team }: DescentContext,
): Promise<DescentState> {
  const startEnergy = operator.diagonal(reference);
  const shift = settings.shift ?? safeShift(upperBoundOf(operator), startEnergy);
  if (!settings.startVector && !(shift > startEnergy)) {
    throw new InputError(
      `shift = ${shift}: it must exceed the reference energy, ${startEnergy}; leave it out for a safe one.`,
    );
  }
  const state = new DescentState(operator, shift);
  const add = (value: number, j: number): void => {
    if (value === 0) return;
    state.batch.load(0, j);
    state.move(0, j, value);
  };
  // The paper starts from 10 e_HF for c = 100.
  if (warmVector?.some(Boolean)) await warmUp(state, warmVector, team);
  else if (settings.startVector) settings.startVector.forEach(add);
  else add(Math.sqrt(shift > 0 ? shift : shift - startEnergy), reference);
  return state;
}

class Descent {
  private readonly errors: ErrorEstimator;
  private readonly measures: MeasureTracker | null;
  private readonly stalls: StallDetector;
  private readonly stepper: Stepper;
  private readonly startEnergy: number;
  private readonly columnsPerMeasurement: number;
  private readonly firstColumn: number;

  constructor(
    private readonly state: DescentState,
    private readonly reference: number,
    private readonly settings: DescentSettings,
    private readonly context: DescentContext,
  ) {
    const { operator, shift } = state;
    const { monitor, team, solution } = context;
    const recipe = recipeOf(settings.method);
    this.firstColumn = monitor.columnAccesses;
    monitor.columnAccesses += state.x.reduce((count, value) => count + (value === 0 ? 0 : 1), 0);
    this.startEnergy = state.energy;
    this.errors = new ErrorEstimator(state);
    this.measures = solution ? new MeasureTracker(state, solution, reference, isScaleFree(recipe)) : null;
    this.measure();
    const size = state.nu + Math.abs(state.rayleighQuotient) + this.errors.residualNorm;
    const step = recipe.update === "Grad" ? fixedStep(state, settings.step) : undefined;
    this.stepper = stepperFor(
      state,
      { ...settings, step },
      {
        absurdStep: 100 * Math.sqrt(size),
        leadingEigenvalue: shift - (solution?.energy ?? Number.NaN),
        openProduct: () => productOf(operator, team),
        abandon: () => monitor.limitReached() !== null,
      },
    );
    // A measurement reads every coordinate, so it waits until the steps have cost several times that.
    this.columnsPerMeasurement = Math.max(
      16,
      ((operator.dense ? 100 : 10) * operator.dimension) / operator.maxColumnEntries,
    );
    const isBlind = recipe.score === undefined || settings.power === 0;
    const patience = Math.max(
      isBlind ? 50 * operator.dimension : Math.min(50 * operator.dimension, 5e4),
      20 * Math.max(this.columnsPerMeasurement, 10 * this.stepper.columnsPerStep),
    );
    this.stalls = new StallDetector(
      state,
      isScaleFree(recipe),
      patience,
      1e-3 * Math.min(step ?? 1, 1 / size),
    );
  }

  async run(): Promise<StopReason> {
    const { monitor } = this.context;
    const { columnsPerMeasurement, stepper } = this;
    const columnsPerTurn = Math.min(
      columnsPerMeasurement,
      Math.max(1, 1e6 / this.state.operator.maxColumnEntries),
    );
    const firstError = this.error();
    let stop = this.reasonToStop() ?? monitor.limitReached(stepper.columnsPerStep);
    this.report(firstError);
    for (let measuredAt = monitor.columnAccesses; !stop; ) {
      await monitor.yield();
      stop = await this.takeSteps(Math.min(columnsPerTurn, (monitor.columnAccesses - this.firstColumn) / 4));
      stop ??= monitor.limitReached(stepper.columnsPerStep);
      if (stop || monitor.columnAccesses - measuredAt >= columnsPerMeasurement) {
        this.measure();
        measuredAt = monitor.columnAccesses;
        const reason = this.reasonToStop();
        stop = reason === "tolerance" ? reason : (stop ?? reason);
      }
      this.report(firstError);
    }
    stepper.release?.();
    return stop;
  }

  outcome(stopReason: StopReason): DescentOutcome {
    const { state } = this;
    const { energy, shift, nu, x } = state;
    const { residualNorm, errorEstimate } = this.errors;
    return {
      energy,
      projectedEnergy: state.projectedEnergy(this.reference),
      residualNorm,
      errorEstimate,
      stopReason,
      hint: hintFor(this.settings, stopReason),
      ...(this.measures && { measures: this.measures.all }),
      shift,
      vector: x.map((value) => value / Math.sqrt(nu)),
    };
  }

  private async takeSteps(columns: number): Promise<StopReason | null> {
    const { stepper, measures } = this;
    const { monitor } = this.context;
    const { stopOn = "error", tol } = this.settings;
    const end = monitor.columnAccesses + columns;
    while (monitor.columnAccesses < end && monitor.columnsLeft >= stepper.columnsPerStep) {
      const taken = stepper.step();
      const outcome = typeof taken === "string" ? taken : await taken;
      if (outcome === "abandoned") return monitor.limitReached();
      if (outcome !== "moved") return outcome === "stuck" ? "stalled" : "diverged";
      monitor.columnAccesses += stepper.columnsPerStep;
      monitor.iterations++;
      if (stopOn !== "error" && measures && measures.of(stopOn) < tol) return "tolerance";
    }
    return null;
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
    const hasStalled = this.stalls.hasStalled(columns, errors.residualNorm);
    const isHopeless = stopOn === "error" && (errors.atRounding || this.stalls.isOnPlateau(columns));
    return hasStalled || isHopeless ? "stalled" : null;
  }

  private report(firstError: number): void {
    const { state } = this;
    const snapshot = {
      energy: state.energy,
      projectedEnergy: state.projectedEnergy(this.reference),
      errorEstimate: this.errors.errorEstimate,
      stored: state.x.length,
      ...this.measures?.all,
    };
    this.context.monitor.report(snapshot, logarithmicFraction(firstError, this.error(), this.settings.tol));
  }
}

export async function runDescent(
  operator: Operator,
  settings: DescentSettings,
  context: DescentContext,
): Promise<DescentOutcome> {
  const reference = startOf(operator);
  const state = await startState(operator, reference, settings, context);
  context.onStart?.(readerOf(state.x));
  try {
    const descent = new Descent(state, reference, settings, context);
    return descent.outcome(await descent.run());
  } finally {
    state.release();
  }
}
