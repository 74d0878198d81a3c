// Multi-coordinate descent: pick the k largest gradients, and move them together to where f is least in their span.
// Each step lowers f at least as much as the best single one, so it cannot stall as a batch of separate steps does.

import type { BatchColumns } from "./multi/batch-columns.ts";
import { SmallProblem } from "./multi/small-problem.ts";
import type { DescentState } from "./state/state.ts";
import type { StepOutcome, Stepper } from "./stepper.ts";

/** With no `batch` given, a step takes this share of the coordinates in x, which picks about as well as single steps do. */
const SHARE_OF_X = 1 / 8;
const LEAST_BATCH = 4;

export class MultiCoordinateStepper implements Stepper {
  /** The last step before a limit takes what is left. */
  readonly columnsPerStep = 1;
  columnsRead = 0;
  private readonly problem: SmallProblem;

  constructor(
    private readonly state: DescentState,
    private readonly columns: BatchColumns,
    private readonly growsWithX: boolean,
    private readonly columnsLeft: () => number,
  ) {
    this.problem = new SmallProblem(state, columns.buffers);
  }

  async step(): Promise<StepOutcome> {
    const { state, columns } = this;
    const { picked, steps } = columns.buffers;
    const wished = this.growsWithX ? Math.max(LEAST_BATCH, SHARE_OF_X * state.storedX) : Infinity;
    const chosen = columns.candidates.choose(
      picked,
      Math.floor(Math.min(wished, picked.length, this.columnsLeft())),
    );
    if (chosen === 0) return "stuck";
    const count = columns.admit(chosen);
    this.columnsRead = count;
    if (count === 0) return "moved";
    await columns.read(count);
    this.problem.solve(count);
    if (!steps.subarray(0, count).every(Number.isFinite)) return "diverged";
    await columns.move(count);
    return "moved";
  }

  forget(): void {
    this.columns.candidates.forget();
  }
}
