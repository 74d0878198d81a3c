import type { DescentState } from "../state/state.ts";

/**
 * What makes a coordinate important. "gradient" is |ν x_j - z_j|; "decrease" is √(-Δf_j / 2); "residual"
 * is |ρ x_j - z_j| for the Rayleigh quotient ρ; "linear" is |σ x_j - z_j - b_j| / √(σ - A_jj).
 */
export type ScoreKind = "gradient" | "decrease" | "residual" | "linear";

/** σ and b. */
export interface LinearSystem {
  pole: number;
  source: Float64Array;
}

/**
 * A score depends on a level, ν or ρ, so every step changes all of them. Its bound holds for any level in a
 * window, and so changes only where x or z does. One class serves all kinds, to keep the hot calls monomorphic.
 */
export class Score {
  /** The score is the size of the slope itself. */
  readonly isPlain: boolean;
  private readonly x: Float64Array;
  private readonly rest: Float64Array;
  private width = 0;

  constructor(
    readonly state: DescentState,
    readonly kind: ScoreKind,
    readonly system: LinearSystem | null = null,
  ) {
    this.x = state.x;
    this.rest = state.rest;
    this.isPlain = kind === "gradient" || kind === "residual";
  }

  get level(): number {
    return this.system?.pole ?? (this.kind === "residual" ? this.state.rayleighQuotient : this.state.nu);
  }

  /** How far the level has moved from the middle of the window. */
  get drift(): number {
    return Math.abs(this.level - this.state.anchor);
  }

  /** Centres a window of this half-width on the current level. It costs a pass over the vectors. */
  centre(width: number): void {
    this.state.moveAnchor(this.level);
    this.width = width;
  }

  /** The score, or 0 where it is surely below `toBeat`. */
  exact(j: number, level = this.level, toBeat = 0): number {
    const slope = this.state.slope(j, level);
    if (this.isPlain) return Math.abs(slope);
    const estimate = this.ofSlope(j, slope, level, 0);
    if (this.system) return estimate;
    return estimate < toBeat ? 0 : Math.sqrt(Math.max(0, -this.state.exactChange(j) / 2));
  }

  bound(j: number): number {
    const slack = this.width * Math.abs(this.x[j]);
    if (this.isPlain) return Math.abs(this.rest[j]) + slack;
    return this.ofSlope(j, -this.rest[j], this.state.anchor - this.width, slack);
  }

  /** A size of the slope, less any source, up to which no score exceeds `score` at this level or above. */
  harmlessSlope(score: number, level: number): number {
    if (this.isPlain) return score;
    const curvature = level - this.state.highestDiagonal;
    if (!(curvature > 0)) return 0;
    return (Math.min(score, this.system ? score : curvature) * Math.sqrt(curvature)) / ROUNDING_MARGIN;
  }

  /** A size of `rest` up to which no bound exceeds `score`, where |x| is at most `amplitude`. */
  harmlessRest(score: number, amplitude: number): number {
    if (this.system) return -1;
    const slope = this.harmlessSlope(score, this.state.anchor - this.width);
    return slope > 0 ? slope - this.width * amplitude : -1;
  }

  private ofSlope(j: number, slope: number, level: number, slack: number): number {
    const curvature = level - this.state.diagonal[j];
    if (this.system) return Math.abs(slope - this.system.source[j]) / Math.sqrt(curvature);
    return decreaseBound(Math.abs(slope) + slack, curvature, this.x[j]);
  }
}

const ROUNDING_MARGIN = 1 + 1e-9;

/**
 * Δf = α² (α + 2x)² + 2κ α² + 4d α with κ = ν - A_jj, so -Δf ≤ 2d² / κ where κ > 0. Where κ is small or
 * negative, the first term lends curvature m - κ, at the price of (m - κ)² and a steeper slope.
 */
function decreaseBound(d: number, kappa: number, x: number): number {
  if (kappa > 0 && kappa * kappa * kappa >= d * d) return (ROUNDING_MARGIN * d) / Math.sqrt(kappa);
  const m = Math.max(Math.cbrt(d * d), Math.abs(kappa), Number.MIN_VALUE);
  const lent = m - kappa;
  return ROUNDING_MARGIN * Math.sqrt((lent * lent) / 2 + (d + lent * Math.abs(x)) ** 2 / m);
}
