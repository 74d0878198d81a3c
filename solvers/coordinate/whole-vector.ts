// The baselines that move every coordinate at once.
import type { Product } from "../matrices/operator.ts";
import { vectorLineSearch } from "./state/line-search.ts";
import type { DescentState } from "./state/state.ts";
import type { StepOutcome, Stepper } from "./stepper.ts";

export class WholeVectorStepper implements Stepper {
  readonly columnsPerStep: number;
  private readonly direction: Float64Array;
  private readonly image: Float64Array;

  /** "power" is PM, and "gradient" is Grad-vecLS. The state's anchor must be 0. */
  constructor(
    private readonly state: DescentState,
    private readonly kind: "power" | "gradient",
    private readonly product: Product,
    private readonly abandon: () => boolean,
  ) {
    this.columnsPerStep = state.x.length;
    this.direction = state.newVector();
    this.image = state.newVector();
  }

  async step(): Promise<StepOutcome> {
    const { direction: v, image, state } = this;
    const { x, rest: z, nu, shift } = state;
    const isPower = this.kind === "power";
    for (let j = 0; j < x.length; j++) v[j] = isPower ? z[j] : nu * x[j] - z[j];
    if (!(await this.product.apply(v, image, this.abandon))) return "abandoned";
    let [vv, vx, vAv] = [0, 0, 0];
    for (let j = 0; j < x.length; j++) {
      image[j] = shift * v[j] - image[j];
      vv += v[j] * v[j];
      vx += v[j] * x[j];
      vAv += v[j] * image[j];
    }
    if (vv === 0) return "stuck";
    const kept = isPower ? 0 : 1;
    const alpha = isPower ? Math.sqrt(nu / vv) : vectorLineSearch(nu, vv, vx, vv, vAv);
    if (!Number.isFinite(alpha)) return "diverged";
    for (let j = 0; j < x.length; j++) {
      x[j] = kept * x[j] + alpha * v[j];
      z[j] = kept * z[j] + alpha * image[j];
    }
    state.refresh();
    return "moved";
  }

  release(): void {
    this.product.release();
  }
}
