import { estimateError, pt2Contribution, roundingError } from "../../search/error-bounds.ts";
import { ErrorEstimator } from "../error-estimator.ts";
import type { LevelState } from "./level-state.ts";

/**
 * The first spare column may be on its way down to a wanted level. It is believed to stay above them once its residual
 * leaves room for no more than this amplitude of a state below the last one.
 */
const HIDDEN_AMPLITUDE = 1e-3;

export interface DescendedLevel {
  energy: number;
  residualNorm: number;
  errorEstimate: number;
  /** Null once anything has been dropped from AX. */
  pt2Energy: number | null;
}

/** The errors of the wanted Ritz vectors in the span of X. Its own fields are those of the worst one. */
export class LevelErrors extends ErrorEstimator {
  /** The mean Ritz value, by which the stall detector follows f. */
  readonly mean = { nu: 0, rayleighQuotient: 0 };
  /** Every rotation changes the scores. */
  onRotation?: () => void;
  private residuals: number[] = [];

  constructor(
    private readonly block: LevelState,
    private readonly wanted: number,
  ) {
    super(block);
  }

  override measure(): void {
    const { block, wanted } = this;
    block.refresh();
    this.onRotation?.();
    const { width, size, shift, rest } = block;
    const { R, values } = block.rows;
    const squares = new Float64Array(width);
    this.largestSlope = 0;
    for (let j = 0; j < size; j++) {
      for (let k = 0; k < width; k++) squares[k] += R[j * width + k] ** 2;
      this.largestSlope = Math.max(this.largestSlope, rest[j]);
    }
    this.residuals = Array.from(squares, (sum, k) => Math.sqrt(sum) / this.lengthOf(k));
    const isClear =
      wanted === width || this.residuals[wanted] < HIDDEN_AMPLITUDE * (values[wanted - 1] - values[wanted]);
    this.storedResidual = Math.max(...this.residuals.slice(0, isClear ? wanted : wanted + 1));
    this.residualNorm = this.storedResidual + block.droppedNorm / this.lengthOf(wanted - 1);
    this.rounding = roundingError(Math.abs(shift) + Math.abs(block.energy));
    this.errorEstimate = this.errorOf(this.residualNorm);
    this.mean.nu = values.reduce((sum, value) => sum + value) / width;
    this.mean.rayleighQuotient = this.mean.nu;
  }

  /** Just after a measurement. */
  levels(): DescendedLevel[] {
    const { shift, droppedNorm, rows } = this.block;
    return this.residuals.slice(0, this.wanted).map((stored, k) => {
      const [energy, residualNorm] = [shift - rows.values[k], stored + droppedNorm / this.lengthOf(k)];
      const pt2Energy = droppedNorm > 0 ? null : energy - this.secondOrder(k);
      return { energy, residualNorm, errorEstimate: this.errorOf(residualNorm), pt2Energy };
    });
  }

  private lengthOf(k: number): number {
    const { values, excess, width } = this.block.rows;
    return Math.sqrt(values[k] + excess[k * width + k]);
  }

  private errorOf(residualNorm: number): number {
    return (this.atRounding ? residualNorm : estimateError(residualNorm)) + this.rounding;
  }

  private secondOrder(k: number): number {
    const { rows, width, size, diagonal, x } = this.block;
    const length = this.lengthOf(k);
    let sum = 0;
    for (let j = 0; j < size; j++) {
      const residual = rows.R[j * width + k] / length;
      // As for one level, a coordinate that holds much of X is stiffer than its energy says.
      const distance = rows.values[k] - diagonal[j] + x[j] ** 2 + rows.X[j * width + k] ** 2;
      if (residual !== 0) sum += pt2Contribution(residual, distance);
    }
    return sum;
  }
}
