import type { Operator } from "../../matrices/operator.ts";
import { fillDiagonal } from "../../matrices/operator-forms.ts";
import { projectedEnergy } from "../../runtime/monitor.ts";
import { sharedArray } from "../../runtime/shared.ts";
import { type Batch, ListedBatch, StoredBatch } from "./batch.ts";
import { deltaF, lineSearch } from "./line-search.ts";
import { RunningSum } from "./running-sum.ts";

/** What every method of the paper works on: x, z = Ax and ν = ‖x‖², for A = cI - H. */
export class DescentState {
  readonly x: Float64Array;
  /** z - anchor · x. With the anchor near ν this is nearly the gradient, and a pick seldom needs to read x. */
  readonly rest: Float64Array;
  anchor = 0;
  /** Of A. */
  readonly diagonal: Float64Array;
  readonly batch: Batch;
  private readonly borrowed: Float64Array[] = [];
  private readonly squaredNorm = new RunningSum();
  private readonly quadraticForm = new RunningSum();
  private readonly overlaps: { vector: Float64Array; sum: RunningSum }[] = [];

  constructor(
    readonly operator: Operator,
    readonly shift: number,
  ) {
    this.x = this.newVector();
    this.rest = this.newVector();
    this.batch = operator.dense ? new StoredBatch(operator.dense) : new ListedBatch(operator);
    this.diagonal = fillDiagonal(operator, new Float64Array(operator.dimension));
    for (let j = 0; j < operator.dimension; j++) this.diagonal[j] = shift - this.diagonal[j];
  }

  get nu(): number {
    return this.squaredNorm.value;
  }

  /** Of A. */
  get rayleighQuotient(): number {
    return this.quadraticForm.value / this.nu;
  }

  /** Of H. */
  get energy(): number {
    return this.shift - this.rayleighQuotient;
  }

  z(j: number): number {
    return this.rest[j] + this.anchor * this.x[j];
  }

  projectedEnergy(reference: number): number | null {
    const ofA = projectedEnergy(this.z(reference), this.x[reference], Math.sqrt(this.nu));
    return ofA === null ? null : this.shift - ofA;
  }

  /** level · x_j - z_j. */
  slope(j: number, level: number): number {
    return (level - this.anchor) * this.x[j] - this.rest[j];
  }

  /** The paper's d_j, a quarter of the gradient of f. */
  gradient(j: number): number {
    return this.slope(j, this.nu);
  }

  /** The paper's α_j. */
  exactStep(j: number): number {
    return lineSearch(3 * this.x[j], this.curvature(j), this.gradient(j));
  }

  /** The paper's Δf_j. */
  exactChange(j: number): number {
    return deltaF(this.exactStep(j), 3 * this.x[j], this.curvature(j), this.gradient(j));
  }

  /** x_j += step, for the column j that the batch has at `place`. */
  move(place: number, j: number, step: number): void {
    this.squaredNorm.add(step * (2 * this.x[j] + step));
    this.quadraticForm.add(step * (2 * this.z(j) + step * this.diagonal[j]));
    for (const { vector, sum } of this.overlaps) sum.add(step * vector[j]);
    this.x[j] += step;
    this.batch.addTo(place, this.rest, -step);
    this.rest[j] += step * (this.shift - this.anchor);
  }

  moveAnchor(anchor: number): void {
    const { x, rest } = this;
    const change = anchor - this.anchor;
    for (let j = 0; j < x.length; j++) rest[j] -= change * x[j];
    this.anchor = anchor;
  }

  /** Keeps x · vector up to date from now on. */
  follow(vector: Float64Array): RunningSum {
    const sum = new RunningSum();
    sum.setToDot(this.x, vector);
    this.overlaps.push({ vector, sum });
    return sum;
  }

  /** Computes the running sums anew. */
  refresh(): void {
    this.squaredNorm.setToDot(this.x, this.x);
    this.quadraticForm.setToDot(this.x, this.rest);
    this.quadraticForm.add(this.anchor * this.nu);
    for (const { vector, sum } of this.overlaps) sum.setToDot(this.x, vector);
  }

  /** Zeroed, within reach of the operator's kernels, and valid until `release`. */
  newVector(): Float64Array {
    const { dense, dimension } = this.operator;
    if (!dense) return sharedArray(Float64Array, dimension);
    this.borrowed.push(dense.borrow());
    return this.borrowed[this.borrowed.length - 1];
  }

  release(): void {
    this.operator.dense?.giveBack(...this.borrowed.splice(0));
  }

  /** The paper's c_j. */
  private curvature(j: number): number {
    return this.nu + 2 * this.x[j] * this.x[j] - this.diagonal[j];
  }
}
