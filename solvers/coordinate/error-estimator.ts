import { estimateError, roundingError } from "../search/error-bounds.ts";
import type { DescentState } from "./state/state.ts";

/** Long sums keep the residual from falling below about this many roundings. */
const RESIDUAL_FLOOR = 30;

/** The error estimate of a method that holds one vector. It never sees a gap, so it rests on the residual alone. */
export class ErrorEstimator {
  residualNorm = Number.POSITIVE_INFINITY;
  errorEstimate = Number.POSITIVE_INFINITY;
  rounding = 0;

  constructor(private readonly state: DescentState) {}

  get atRounding(): boolean {
    return this.residualNorm <= RESIDUAL_FLOOR * this.rounding;
  }

  measure(): void {
    const { state } = this;
    state.refresh();
    const { x, nu, rayleighQuotient, energy } = state;
    let squaredResidual = 0;
    for (let j = 0; j < x.length; j++) squaredResidual += state.slope(j, rayleighQuotient) ** 2;
    this.residualNorm = Math.sqrt(squaredResidual / nu);
    this.rounding = roundingError(Math.abs(state.shift) + Math.abs(energy));
    // Levels that are closer than rounding are one level, so there the residual itself bounds the error.
    this.errorEstimate =
      (this.atRounding ? this.residualNorm : estimateError(this.residualNorm)) + this.rounding;
  }
}
