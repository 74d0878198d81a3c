// SI-GSL, after Wang, Wang, Garber and Srebro, "Efficient coordinate-wise leading eigenvector computation".
import type { Pick } from "./picks/pick.ts";
import { Score } from "./picks/score.ts";
import type { DescentState } from "./state/state.ts";
import { CoordinateStepper, type StepOutcome, type Stepper } from "./stepper.ts";
import type { Update } from "./updates.ts";

/** σ lies this share above the estimate of λ₁. */
export const POLE_OFFSET = 1e-3;
/** A linear solve ends after so many steps for each coordinate, or once its score has fallen by this much. */
const INNER_PASSES = 4;
const INNER_REDUCTION = 0.01;

/**
 * The power method on (σ - A)⁻¹. Each round solves (σ - A) x = (σ - ρ) w, for the last iterate w and its
 * Rayleigh quotient ρ, from x = w, by coordinate descent with the Gauss–Southwell–Lipschitz rule.
 */
export class ShiftInvertStepper implements Stepper {
  readonly columnsPerStep = 1;
  private readonly source: Float64Array;
  private readonly pick: Pick;
  private readonly inner: CoordinateStepper;
  private stepsLeft = 0;
  private goal = -1;

  constructor(
    private readonly state: DescentState,
    private readonly pole: number,
    greedyPick: (score: Score) => Pick,
  ) {
    this.source = state.newVector();
    const score = new Score(state, "linear", { pole, source: this.source });
    const update: Update = (_, [j], __, steps) => {
      const value = score.exact(j);
      if (this.goal < 0) this.goal = INNER_REDUCTION * value;
      if (value < this.goal) this.stepsLeft = 0;
      steps[0] = (this.source[j] - state.slope(j, pole)) / (pole - state.diagonal[j]);
    };
    this.pick = greedyPick(score);
    this.inner = new CoordinateStepper(state, this.pick, update, 1, 1e100);
  }

  step(): StepOutcome {
    const outcome = this.stepsLeft-- > 0 ? this.inner.step() : "stuck";
    if (outcome !== "stuck") return outcome;
    const { x, rayleighQuotient } = this.state;
    for (let j = 0; j < x.length; j++) this.source[j] = (this.pole - rayleighQuotient) * x[j];
    this.stepsLeft = INNER_PASSES * x.length - 1;
    this.goal = -1;
    this.pick.forget?.();
    return this.inner.step();
  }
}
