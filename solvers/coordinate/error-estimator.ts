import { estimateError, roundingError } from "../search/error-bounds.ts";
import type { DescentState } from "./state/state.ts";

/** Long sums keep the residual from falling below about this many roundings. */
const RESIDUAL_FLOOR = 30;

/** The error estimate of a method that holds one vector. It never sees a gap, so it rests on the residual alone. */
export class ErrorEstimator {
  residualNorm = Number.POSITIVE_INFINITY;
  errorEstimate = Number.POSITIVE_INFINITY;
  rounding = 0;
  /** Of the entries of z alone: the residual's norm for unit x, and the largest |ρ x_j - z_j|. */
  storedResidual = Number.POSITIVE_INFINITY;
  largestSlope = 0;

  constructor(private readonly state: DescentState) {}

  get atRounding(): boolean {
    return this.residualNorm <= RESIDUAL_FLOOR * this.rounding;
  }

  /** Whether the entries of z have no more to give. */
  isSolvedWithin(tol: number): boolean {
    return estimateError(this.storedResidual) < tol || this.storedResidual <= RESIDUAL_FLOOR * this.rounding;
  }

  measure(): void {
    const { state } = this;
    state.refresh();
    const { size, nu, rayleighQuotient, energy } = state;
    let [squaredResidual, largest] = [0, 0];
    for (let j = 0; j < size; j++) {
      const square = state.slope(j, rayleighQuotient) ** 2;
      squaredResidual += square;
      if (square > largest) largest = square;
    }
    this.largestSlope = Math.sqrt(largest);
    this.storedResidual = Math.sqrt(squaredResidual / nu);
    this.residualNorm = this.storedResidual + state.droppedNorm / Math.sqrt(nu);
    this.rounding = roundingError(Math.abs(state.shift) + Math.abs(energy));
    // Levels that are closer than rounding are one level, so there the residual itself bounds the error.
    this.errorEstimate =
      (this.atRounding ? this.residualNorm : estimateError(this.residualNorm)) + this.rounding;
  }
}
