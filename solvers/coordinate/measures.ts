// The paper's three measures of an iterate, against a computed solution.
import type { Measures } from "../runtime/monitor.ts";
import type { StoppingRule } from "./settings.ts";
import type { RunningSum } from "./state/running-sum.ts";
import type { DescentState } from "./state/state.ts";

/** The lowest level of H, and an orthonormal basis of its states. */
export interface Solution {
  energy: number;
  vectors: Float64Array[];
}

/** Below this, a tangent from ν and the overlaps has lost most of its digits. */
const CHEAP_TANGENT = 1e-6;

export class MeasureTracker {
  private readonly leading: number;
  /** f* = ‖A‖² - λ₁². */
  private readonly leastObjective: number;
  private readonly overlaps: RunningSum[];
  private measuredTangent = Number.POSITIVE_INFINITY;

  /** A `scaleFree` iterate is measured at the length where ν is its Rayleigh quotient. */
  constructor(
    private readonly state: DescentState,
    private readonly solution: Solution,
    private readonly reference: number,
    private readonly scaleFree: boolean,
  ) {
    this.leading = state.shift - solution.energy;
    // For A of rank one f* vanishes, and only rounding is left to compare with.
    this.leastObjective = Math.max(
      state.columnNorms().frobenius - this.leading ** 2,
      1e-12 * this.leading ** 2,
    );
    this.overlaps = solution.vectors.map((vector) => state.follow(vector));
  }

  /** f - f* = (λ₁ - ν)² + 2ν (λ₁ - ρ), which subtracts no two huge numbers. */
  get epsObj(): number {
    const { rayleighQuotient } = this.state;
    const nu = this.scaleFree ? Math.max(0, rayleighQuotient) : this.state.nu;
    const excess = (this.leading - nu) ** 2 + 2 * nu * Math.max(0, this.leading - rayleighQuotient);
    return Math.sqrt(excess / this.leastObjective);
  }

  get epsEnergy(): number | null {
    const projected = this.state.projectedEnergy(this.reference);
    return projected === null ? null : Math.abs(projected - this.solution.energy) / this.leading;
  }

  get epsTan(): number | null {
    const inside = this.squaredOverlap();
    if (inside === 0) return null;
    const cheap = Math.sqrt(Math.max(0, this.state.nu / inside - 1));
    return cheap > CHEAP_TANGENT ? cheap : Math.min(CHEAP_TANGENT, this.measuredTangent);
  }

  get all(): Measures {
    return { epsObj: this.epsObj, epsEnergy: this.epsEnergy, epsTan: this.epsTan };
  }

  of(rule: StoppingRule): number {
    const value = rule === "eps-obj" ? this.epsObj : rule === "eps-energy" ? this.epsEnergy : this.epsTan;
    return value ?? Number.POSITIVE_INFINITY;
  }

  /** Takes a small tangent from the vectors themselves. */
  measure(): void {
    const inside = this.squaredOverlap();
    this.measuredTangent = Number.POSITIVE_INFINITY;
    if (this.state.nu > inside * (1 + 4 * CHEAP_TANGENT ** 2)) return;
    const outside = this.state.wholeVector();
    for (const [k, vector] of this.solution.vectors.entries()) {
      const { value } = this.overlaps[k];
      for (let j = 0; j < outside.length; j++) outside[j] -= value * vector[j];
    }
    this.measuredTangent = Math.sqrt(outside.reduce((sum, value) => sum + value * value, 0) / inside);
  }

  private squaredOverlap(): number {
    let sum = 0;
    for (const { value } of this.overlaps) sum += value * value;
    return sum;
  }
}
