// Puts a method for several levels together, from the picks of one level and the updates of rows.
import { fixedStep, pickFor } from "../assemble.ts";
import { isScaleFree, type Recipe, recipeOf } from "../catalogue.ts";
import type { Pick } from "../picks/pick.ts";
import type { DescentSettings } from "../settings.ts";
import type { StepOutcome, Stepper } from "../stepper.ts";
import type { LevelState } from "./level-state.ts";
import {
  type RowUpdate,
  rowGradient,
  rowLineSearch,
  rowPower,
  rowsTogether,
  rowsVectorLineSearch,
} from "./row-updates.ts";

class RowStepper implements Stepper {
  private readonly picked: Int32Array;
  private readonly steps: Float64Array;

  constructor(
    private readonly state: LevelState,
    private readonly pick: Pick,
    private readonly update: RowUpdate,
    readonly columnsPerStep: number,
    private readonly damping: number,
    private readonly absurdStep: number,
  ) {
    this.picked = new Int32Array(columnsPerStep);
    this.steps = new Float64Array(columnsPerStep * state.width);
  }

  step(): StepOutcome {
    const { state, picked, steps } = this;
    const chosen = this.pick.choose(picked);
    if (chosen === 0) return "stuck";
    const count = state.load(picked, chosen);
    if (count > 0) this.update(state, picked, count, steps);
    for (let at = 0; at < count * state.width; at++) {
      steps[at] *= this.damping;
      if (!(Math.abs(steps[at]) < this.absurdStep)) return "diverged";
    }
    for (let place = 0; place < count; place++) state.moveRow(place, picked[place], steps);
    state.settle();
    this.pick.moved(picked, count);
    return "moved";
  }

  forget(): void {
    this.pick.forget?.();
  }
}

/** PM, which is subspace iteration, and Grad-vecLS. Each step starts from Ritz vectors, where the gradient is -R. */
class AllRowsStepper implements Stepper {
  readonly columnsPerStep: number;
  private readonly direction: Float64Array;
  private readonly image: Float64Array;

  constructor(
    private readonly state: LevelState,
    private readonly isPower: boolean,
    private readonly abandon: () => boolean,
  ) {
    this.columnsPerStep = state.size;
    [this.direction, this.image] = [0, 1].map(() => new Float64Array(state.size * state.width));
  }

  step(): StepOutcome {
    const { state, isPower, direction: V, image } = this;
    const { rows, width, size, shift } = state;
    for (let at = 0; at < V.length; at++) V[at] = rows.R[at] / (isPower ? rows.values[at % width] : 1);
    let vAv = 0;
    for (let j = 0; j < size; j++) {
      if (j % 4096 === 4095 && this.abandon()) return "abandoned";
      const column = state.read(0, j);
      for (let k = 0, at = j * width; k < width; k++, at++) {
        let sum = shift * V[at];
        for (let e = 0; e < column.count; e++) sum -= column.values[e] * V[column.rows[e] * width + k];
        image[at] = sum;
        vAv += sum * V[at];
      }
    }
    const alpha = isPower ? 1 : rows.searchAlong(V, size, (j) => j, vAv);
    if (!Number.isFinite(alpha + vAv)) return "diverged";
    for (let at = 0; at < V.length; at++) {
      rows.X[at] += alpha * V[at];
      rows.R[at] += alpha * (image[at] - rows.values[at % width] * V[at]);
    }
    state.refresh();
    return "moved";
  }
}

function updateFor({ update }: Recipe, state: LevelState, { step, batch = 1 }: DescentSettings): RowUpdate {
  if (update === "Grad") return rowGradient(fixedStep(state, step));
  if (update === "together") return rowsTogether(state.x.length, batch, state.width);
  if (update === "vecLS") return rowsVectorLineSearch(state.x.length);
  return update === "LS" ? rowLineSearch : rowPower;
}

export function rowStepperFor(state: LevelState, settings: DescentSettings, abandon: () => boolean): Stepper {
  const recipe = recipeOf(settings.method);
  const { batch = 1, damping } = settings;
  if (recipe.pick === "all") return new AllRowsStepper(state, recipe.update === "power", abandon);
  const absurdStep = isScaleFree(recipe)
    ? 1e50
    : 100 * Math.sqrt(state.squaredLength + Math.abs(state.shift));
  const [pick, update] = [pickFor(recipe, state, settings), updateFor(recipe, state, settings)];
  return new RowStepper(state, pick, update, batch, damping ? 1 / batch : 1, absurdStep);
}
