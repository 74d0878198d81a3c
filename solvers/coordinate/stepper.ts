import type { Pick } from "./picks/pick.ts";
import type { DescentState } from "./state/state.ts";
import type { Update } from "./updates.ts";

/** "stuck": nothing can move. "diverged": the step was absurd. "abandoned": a limit cut it short. None was taken. */
export type StepOutcome = "moved" | "stuck" | "diverged" | "abandoned";

/** One iteration of a method. */
export interface Stepper {
  readonly columnsPerStep: number;
  /** By the last step, where steps differ. `columnsPerStep` is then the least. */
  readonly columnsRead?: number;
  step(): StepOutcome | Promise<StepOutcome>;
  /** Every score has changed. */
  forget?(): void;
  release?(): void;
}

/** Algorithm 1 of the paper: pick, update, and keep z = Ax. */
export class CoordinateStepper implements Stepper {
  private readonly picked: Int32Array;
  private readonly steps: Float64Array;

  /** A step beyond `absurdStep` counts as divergence. */
  constructor(
    private readonly state: DescentState,
    private readonly pick: Pick,
    private readonly update: Update,
    readonly columnsPerStep: number,
    private readonly absurdStep: number,
  ) {
    this.picked = new Int32Array(columnsPerStep);
    this.steps = new Float64Array(columnsPerStep);
  }

  step(): StepOutcome {
    const { state, picked, steps } = this;
    const count = this.pick.choose(picked);
    if (count === 0) return "stuck";
    for (let place = 0; place < count; place++) state.batch.load(place, picked[place]);
    this.update(state, picked, count, steps);
    for (let place = 0; place < count; place++)
      if (!(Math.abs(steps[place]) < this.absurdStep)) return "diverged";
    for (let place = 0; place < count; place++) state.move(place, picked[place], steps[place]);
    this.pick.moved(picked, count);
    return "moved";
  }

  forget(): void {
    this.pick.forget?.();
  }
}
