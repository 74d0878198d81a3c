// Puts a method together from its pick and its update.

import type { Product } from "../matrices/operator.ts";
import { InputError } from "../runtime/input-error.ts";
import { Random } from "../runtime/random.ts";
import { isScaleFree, type Recipe, recipeOf } from "./catalogue.ts";
import type { BatchColumns } from "./multi/batch-columns.ts";
import { MultiCoordinateStepper } from "./multi-stepper.ts";
import { CyclicPick, UniformPick } from "./picks/blind.ts";
import { greedyPick, sampledPick } from "./picks/choice.ts";
import type { Pick } from "./picks/pick.ts";
import { Score } from "./picks/score.ts";
import type { DescentSettings } from "./settings.ts";
import { POLE_OFFSET, ShiftInvertStepper } from "./shift-invert.ts";
import type { DescentState } from "./state/state.ts";
import { CoordinateStepper, type Stepper } from "./stepper.ts";
import {
  damped,
  gradientUpdate,
  lineSearchUpdate,
  powerUpdate,
  type Update,
  vectorLineSearchUpdate,
} from "./updates.ts";
import { WholeVectorStepper } from "./whole-vector.ts";

export interface Surroundings {
  /** A step of this size means divergence. */
  absurdStep: number;
  /** λ₁ of A, where the method needs it. */
  leadingEigenvalue: number;
  openProduct?(): Product;
  columns?: BatchColumns;
  columnsLeft(): number;
  abandon(): boolean;
}

/** γ. The theorem's is 1 / 4(n + 4)R², and the safe one 1 / L, for a bound L on the curvature along a coordinate. */
export function fixedStep(state: DescentState, step: DescentSettings["step"]): number {
  if (typeof step === "number") return step;
  const { one, two } = state.columnNorms();
  if (step === undefined) return 1 / (16 * Math.max(one, state.nu));
  // The theorem wants the start within ‖x‖∞ < R.
  const squaredRadius = state.x
    .subarray(0, state.size)
    .reduce((largest, value) => Math.max(largest, 1.01 * value * value), two);
  return 1 / (4 * (state.dimension + 4) * squaredRadius);
}

export function pickFor(
  { pick, score = "gradient" }: Recipe,
  state: DescentState,
  settings: DescentSettings,
): Pick {
  const { batch = 1, power = 1, replacement = true, seed } = settings;
  const [dimension, random] = [state.dimension, new Random(seed)];
  if (pick === "cyclic" || pick === "permuted")
    return new CyclicPick(dimension, pick === "cyclic" ? null : random);
  if (pick === "uniform" || power === 0) return new UniformPick(state, random, replacement);
  if (pick === "greedy") return greedyPick(new Score(state, score), batch, settings.exactPick);
  // The score of a decrease is its square root.
  const sampling = { power: score === "decrease" ? 2 * power : power, replacement, random };
  return sampledPick(new Score(state, score), batch, sampling);
}

function updateFor({ update }: Recipe, state: DescentState, { step }: DescentSettings): Update {
  if (update === "Grad") return gradientUpdate(fixedStep(state, step));
  return update === "LS" ? lineSearchUpdate : update === "vecLS" ? vectorLineSearchUpdate : powerUpdate;
}

export function stepperFor(state: DescentState, settings: DescentSettings, around: Surroundings): Stepper {
  const recipe = recipeOf(settings.method);
  const { batch = 1, damping, estimateFactor = 1 } = settings;
  if (recipe.pick === "all" && around.openProduct) {
    const kind = recipe.update === "power" ? "power" : "gradient";
    return new WholeVectorStepper(state, kind, around.openProduct(), around.abandon);
  }
  if (recipe.update === "shift-invert") {
    const pole = (1 + POLE_OFFSET) * estimateFactor * around.leadingEigenvalue;
    return new ShiftInvertStepper(state, pole, (score) => greedyPick(score, 1, true));
  }
  if (batch > state.dimension)
    throw new InputError(
      `batch = ${batch}: there are ${state.dimension} coordinates; give at most that many.`,
    );
  if (around.columns)
    return new MultiCoordinateStepper(
      state,
      around.columns,
      settings.batch === undefined,
      around.columnsLeft,
    );
  const update = updateFor(recipe, state, settings);
  const absurdStep = isScaleFree(recipe) ? 1e50 : around.absurdStep;
  return new CoordinateStepper(
    state,
    pickFor(recipe, state, settings),
    damping ? damped(update) : update,
    batch,
    absurdStep,
  );
}
