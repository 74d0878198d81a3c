import type { Column } from "../matrices/operator.ts";

/** How much the threshold falls from one block to the next. */
const THRESHOLD_RATIO = 0.15;

/**
 * Greedy block-coordinate descent on the Rayleigh quotient. A block is every coordinate whose energy decrease
 * r_j² / (H_jj - E) passes a falling threshold; each takes the Rayleigh step -r_j / (H_jj - E).
 */
export class GreedyBlocks {
  columns = 0;
  /** Of the unit vector, as the last block saw it. */
  residualNorm = Number.POSITIVE_INFINITY;
  private squaredNorm = 0;
  private quadraticForm = 0;
  private threshold = Number.POSITIVE_INFINITY;
  /** The coordinates that any column has reached, so that a block need not look at the others. */
  private readonly reached: Int32Array;
  private readonly isReached: Uint8Array;
  private reachedCount = 0;

  /**
   * Keeps z = Hx. `ceiling` lies below the whole diagonal and keeps the curvature positive. The two parts of a complex
   * amplitude are two coordinates, with one entry of `diagonal`.
   */
  constructor(
    private readonly column: Column,
    private readonly x: Float64Array,
    private readonly z: Float64Array,
    private readonly diagonal: Float64Array,
    private readonly ceiling: number,
  ) {
    x.fill(0);
    z.fill(0);
    this.reached = new Int32Array(x.length);
    this.isReached = new Uint8Array(x.length);
  }

  get energy(): number {
    return this.quadraticForm / this.squaredNorm;
  }

  get norm(): number {
    return Math.sqrt(this.squaredNorm);
  }

  move(j: number, step: number): void {
    const before = this.z[j];
    this.column.load(j).addTo(this.z, step);
    this.quadraticForm += step * (before + this.z[j]);
    this.squaredNorm += step * (2 * this.x[j] + step);
    this.x[j] += step;
    this.columns++;
    const { rows, count } = this.column;
    this.reach(j);
    for (let e = 0; e < count; e++) this.reach(rows[e]);
  }

  /** Ends the descent: scales x to unit length, copies it into the zeroed `copy`, and gives its exact residual norm. */
  finish(copy: Float64Array): number {
    const { x, z, reached, energy, norm } = this;
    let squaredResidual = 0;
    for (let i = 0; i < this.reachedCount; i++) {
      const j = reached[i];
      squaredResidual += (z[j] - energy * x[j]) ** 2;
      x[j] /= norm;
      copy[j] = x[j];
    }
    return Math.sqrt(squaredResidual) / norm;
  }

  /** Takes one block of steps, stopping at `maxColumns` in all. Gives false if the energy can fall no further. */
  sweep(maxColumns: number): boolean {
    const { x, z, diagonal, threshold, ceiling } = this;
    const shift = x.length > diagonal.length ? 1 : 0;
    let energy = this.energy;
    let [largestDecrease, squaredResidual] = [0, 0];
    for (let i = 0, end = this.reachedCount; i < end; i++) {
      const j = this.reached[i];
      const residual = z[j] - energy * x[j];
      const step = -residual / (diagonal[j >> shift] - Math.min(energy, ceiling));
      const decrease = -residual * step;
      if (decrease > threshold && this.columns < maxColumns) {
        this.move(j, step);
        energy = this.energy;
      } else {
        squaredResidual += residual * residual;
        if (decrease > largestDecrease) largestDecrease = decrease;
      }
    }
    this.residualNorm = Math.sqrt(squaredResidual / this.squaredNorm);
    // A block that was cut short goes on at the same threshold.
    if (largestDecrease <= threshold) this.threshold = THRESHOLD_RATIO * largestDecrease;
    return this.threshold > 1e-14 * this.squaredNorm * Math.abs(energy);
  }

  private reach(j: number): void {
    if (this.isReached[j]) return;
    this.isReached[j] = 1;
    this.reached[this.reachedCount++] = j;
  }
}
