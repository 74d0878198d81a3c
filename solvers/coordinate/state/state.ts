import type { DenseStore } from "../../matrices/dense-store.ts";
import type { Operator } from "../../matrices/operator.ts";
import { projectedEnergy } from "../../runtime/monitor.ts";
import type { Batch } from "./batch.ts";
import { LeadingCoordinate } from "./leading.ts";
import { deltaF, lineSearch } from "./line-search.ts";
import { RunningSum } from "./running-sum.ts";

/** Over the columns of A: the largest 1-norm and 2-norm, and the sum of squares. */
export interface ColumnNorms {
  one: number;
  two: number;
  frobenius: number;
}

/** What every method of the paper works on: x, z = Ax and ν = ‖x‖², for A = cI - H. */
export abstract class DescentState {
  /** Of H, however many coordinates are stored. */
  readonly dimension: number;
  readonly maxColumnEntries: number;
  readonly dense: DenseStore | undefined;
  /** The coordinates that are stored, which may grow up to the length of the vectors; and those where x is not zero. */
  size = 0;
  storedX = 0;
  /** No less than the norm of what z lacks. */
  droppedNorm = 0;
  /** How often a coordinate was picked, but kept out of x. */
  refusals = 0;
  anchor = 0;
  highestDiagonal = Number.NEGATIVE_INFINITY;
  abstract readonly batch: Batch;
  private readonly leading = new LeadingCoordinate(this);
  private readonly squaredNorm = new RunningSum();
  private readonly quadraticForm = new RunningSum();
  private readonly overlaps: { vector: Float64Array; sum: RunningSum }[] = [];

  /** `rest` is z - anchor · x. With the anchor near ν this is nearly the gradient, and a pick seldom needs to read x. */
  constructor(
    { dimension, maxColumnEntries, dense }: Pick<Operator, "dimension" | "maxColumnEntries" | "dense">,
    readonly shift: number,
    readonly x: Float64Array,
    readonly rest: Float64Array,
    /** Of A. */
    readonly diagonal: Float64Array = new Float64Array(x.length),
  ) {
    this.dimension = dimension;
    this.maxColumnEntries = maxColumnEntries;
    this.dense = dense;
  }

  /** Whether coordinate i wins against j with an equal score. */
  abstract precedes(i: number, j: number): boolean;
  /** A copy of x, by the indices of H. */
  abstract wholeVector(): Float64Array;
  /** The amplitude of each determinant of a unit coordinate. */
  abstract normOf(j: number): number;
  abstract columnNorms(): ColumnNorms;
  /** A vector that is given by the indices of H, on the stored coordinates. */
  protected abstract inOwnOrder(vector: Float64Array): Float64Array;

  get nu(): number {
    return this.squaredNorm.value;
  }

  /** Σ x_j². With several levels, that is more than `nu`. */
  get squaredLength(): number {
    return this.nu;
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

  /** Against the determinant of largest weight. */
  leadingProjectedEnergy(): number | null {
    return this.projectedEnergy(this.leading.find());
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
    this.moveWith(this.batch, place, j, step);
  }

  /** The same with other columns. */
  moveWith(columns: Pick<Batch, "addTo">, place: number, j: number, step: number): void {
    this.squaredNorm.add(step * (2 * this.x[j] + step));
    this.quadraticForm.add(step * (2 * this.z(j) + step * this.diagonal[j]));
    for (const { vector, sum } of this.overlaps) sum.add(step * vector[j]);
    this.storedX += +(this.x[j] === 0) - +(this.x[j] === -step);
    this.x[j] += step;
    this.leading.note(j, this.x[j]);
    columns.addTo(place, this.rest, -step);
    this.rest[j] += step * (this.shift - this.anchor);
  }

  /** For a lazy pick, which can bear an anchor that lags. */
  get isAnchorWorthMoving(): boolean {
    return true;
  }

  moveAnchor(anchor: number): void {
    const { x, rest, size } = this;
    const change = anchor - this.anchor;
    for (let j = 0; j < size; j++) rest[j] -= change * x[j];
    this.anchor = anchor;
  }

  /** Keeps x · vector up to date from now on. */
  follow(whole: Float64Array): RunningSum {
    const [sum, vector] = [new RunningSum(), this.inOwnOrder(whole)];
    sum.setToDot(this.x, vector, this.size);
    this.overlaps.push({ vector, sum });
    return sum;
  }

  /** Computes the running sums anew. */
  refresh(): void {
    const { x, size } = this;
    this.squaredNorm.setToDot(x, x, size);
    this.quadraticForm.setToDot(x, this.rest, size);
    this.quadraticForm.add(this.anchor * this.nu);
    for (const { vector, sum } of this.overlaps) sum.setToDot(x, vector, size);
    let count = 0;
    for (let j = 0; j < size; j++) count += +(x[j] !== 0);
    this.storedX = count;
    this.leading.forget();
  }

  scale(factor: number): void {
    for (const entries of [this.x, this.rest]) for (let j = 0; j < this.size; j++) entries[j] *= factor;
    this.droppedNorm *= factor;
    this.refresh();
  }

  /** To where f is least along x. */
  scaleToBestLength(): void {
    this.refresh();
    this.scale(Math.sqrt(Math.abs(this.rayleighQuotient) / this.nu));
  }

  /** Zeroed, as long as x, and within reach of any kernels that read x. */
  newVector(): Float64Array {
    return new Float64Array(this.x.length);
  }

  /** From H_jj. */
  protected setDiagonal(j: number, energy: number): void {
    this.diagonal[j] = this.shift - energy;
    if (this.diagonal[j] > this.highestDiagonal) this.highestDiagonal = this.diagonal[j];
  }

  /** The paper's c_j. */
  private curvature(j: number): number {
    return this.nu + 2 * this.x[j] * this.x[j] - this.diagonal[j];
  }
}
