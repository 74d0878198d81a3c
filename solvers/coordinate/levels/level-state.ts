// X and AX for several levels, after Wang, Zhang, Lu and Li, J. Chem. Theory Comput. (2023). A coordinate is a row.
//
// The picks see it as one vector: x_j and rest_j are the norms of row j of X and of R, the anchor is the least Ritz
// value, and the level lies below that by the norm of the drift. So every bound of theirs holds for the rows.
import type { Entries } from "../../matrices/operator.ts";
import { projectedEnergy } from "../../runtime/monitor.ts";
import { SparseState } from "../sparse/sparse-state.ts";
import type { ColumnBatch } from "../state/batch.ts";
import { type ColumnNorms, DescentState } from "../state/state.ts";
import { Rows } from "./rows.ts";

function normOf(entries: Float64Array, from: number, length: number): number {
  let squares = 0;
  for (let at = from; at < from + length; at++) squares += entries[at] * entries[at];
  return Math.sqrt(squares);
}

export class LevelState extends DescentState {
  readonly rows: Rows;
  readonly batch: ColumnBatch;
  /** The store, if it grows. */
  readonly sparse: SparseState | null;
  /** What the level of a score has beyond Θ: XᵀX or, for a method that is scale-free, the block Rayleigh quotient. */
  drift: Float64Array;
  private driftNorm = 0;
  private entriesSinceRotation = 0;
  /** The row whose determinants weighed most in the lowest level, at the last measurement. */
  private leader = 0;
  private readonly scratch: Float64Array;

  /** The `store` numbers the coordinates, and reads columns as lists. Its own two vectors hold the norms. */
  constructor(
    private readonly store: DescentState,
    readonly width: number,
    private readonly scaleFree: boolean,
  ) {
    super(store, store.shift, store.x, store.rest, store.diagonal);
    this.rows = new Rows(store.x.length, width);
    this.batch = store.batch as ColumnBatch;
    this.sparse = store instanceof SparseState ? store : null;
    this.drift = this.rows.excess;
    this.scratch = new Float64Array(width);
    this.settle();
  }

  override get nu(): number {
    return this.anchor - this.driftNorm;
  }

  override get rayleighQuotient(): number {
    return this.nu;
  }

  override get squaredLength(): number {
    const { values, excess } = this.rows;
    return values.reduce((sum, value, k) => sum + value + excess[k * this.width + k], 0);
  }

  /** Of the lowest level, at the last rotation. */
  override get energy(): number {
    return this.shift - this.rows.values[0];
  }

  override projectedEnergy(reference: number): number | null {
    const { X, R, values } = this.rows;
    const at = reference * this.width;
    const beyond = projectedEnergy(R[at], X[at], Math.sqrt(Math.abs(values[0])));
    return beyond === null ? null : this.energy - beyond;
  }

  override leadingProjectedEnergy(): number | null {
    return this.projectedEnergy(this.leader);
  }

  override slope(j: number): number {
    return this.rows.slope(j, this.drift, this.scratch);
  }

  override exactChange(j: number): number {
    this.rows.search(j, this.diagonal[j]);
    return this.rows.change;
  }

  /** A rotation costs as much as `width` entries of a column for each row. */
  override get isAnchorWorthMoving(): boolean {
    return this.entriesSinceRotation > 2 * this.width * this.size;
  }

  /** Rotates X to its Ritz vectors, after which nothing drifts. */
  override moveAnchor(): void {
    const { rows, width, size, x, rest } = this;
    rows.rotate(size);
    this.entriesSinceRotation = 0;
    for (let j = 0; j < size; j++) {
      x[j] = normOf(rows.X, j * width, width);
      rest[j] = normOf(rows.R, j * width, width);
    }
    this.anchor = rows.values[width - 1];
    this.settle();
  }

  override refresh(): void {
    this.settle();
    this.rows.refresh(this.size);
    this.moveAnchor();
    this.storedX = 0;
    for (let j = 0, largest = 0; j < this.size; j++) {
      this.storedX += +(this.x[j] !== 0);
      const size = Math.abs(this.rows.X[j * this.width]);
      if (size > largest && size * this.normOf(j) > largest)
        [this.leader, largest] = [j, size * this.normOf(j)];
    }
  }

  /** After the moves of a step. */
  settle(): void {
    const { store, rows } = this;
    this.size = store.size;
    this.droppedNorm = store.droppedNorm;
    this.refusals = store.refusals;
    this.highestDiagonal = store.highestDiagonal;
    if (this.scaleFree && this.anchor !== 0) this.drift = rows.rayleighExcess();
    this.driftNorm = normOf(this.drift, 0, this.drift.length);
  }

  /** Reads column j, once for all levels. */
  read(place: number, j: number): Entries {
    if (this.sparse) return this.sparse.readStored(place, j);
    this.batch.load(place, j);
    return this.batch.columns[place];
  }

  /** Keeps those of the picked rows that may move, reads their columns, and gives their number. */
  load(picked: Int32Array, count: number): number {
    const { sparse, x, width } = this;
    const { X, R, values } = this.rows;
    let kept = 0;
    for (let place = 0, entering = 0; place < count; place++) {
      const j = picked[place];
      const isNew = x[j] === 0;
      const level = { nu: this.anchor, energy: this.shift - values[width - 1], storedX: this.storedX };
      if (isNew && sparse?.refuses(j, entering, level)) {
        R.fill(0, j * width, (j + 1) * width);
        continue;
      }
      entering += +isNew;
      const column = this.read(kept, j);
      picked[kept++] = j;
      if (!isNew || !sparse?.droppedNorm) continue;
      // Its row of R may lack what was dropped before it was created.
      for (let k = 0; k < width; k++) {
        let sum = 0;
        for (let e = 0; e < column.count; e++) sum -= column.values[e] * X[column.rows[e] * width + k];
        R[j * width + k] = sum;
      }
    }
    return kept;
  }

  /** Adds row `place` of `steps` to row j of X, whose column is loaded there. */
  moveRow(place: number, j: number, steps: Float64Array): void {
    const { rows, width, x } = this;
    const at = place * width;
    rows.move(j, this.diagonal[j], steps, at);
    this.addColumn(place, j, steps, at, false);
    const norm = normOf(rows.X, j * width, width);
    this.storedX += +(norm !== 0) - +(x[j] !== 0);
    x[j] = norm;
    this.rest[j] = normOf(rows.R, j * width, width);
  }

  /** Adds the off-diagonal part of column j, times its row of X, to R: everywhere, or only where X is zero. */
  spread(j: number, isOutsideOnly: boolean): void {
    this.read(0, j);
    this.addColumn(0, j, this.rows.X, j * this.width, isOutsideOnly);
  }

  precedes(i: number, j: number): boolean {
    return this.store.precedes(i, j);
  }

  normOf(j: number): number {
    return this.store.normOf(j);
  }

  /** The norms of the rows. */
  wholeVector(): Float64Array {
    return this.store.wholeVector();
  }

  columnNorms(): ColumnNorms {
    return this.store.columnNorms();
  }

  protected inOwnOrder(): never {
    throw new Error("The paper's measures are those of one level.");
  }

  private addColumn(place: number, j: number, steps: Float64Array, at: number, isOutsideOnly: boolean): void {
    const { width, rest, x } = this;
    const { R } = this.rows;
    this.sparse?.reach(place, normOf(steps, at, width));
    const { rows, values, count } = this.batch.columns[place];
    this.entriesSinceRotation += count;
    for (let e = 0; e < count; e++) {
      const i = rows[e];
      if (i === j || (isOutsideOnly && x[i] !== 0)) continue;
      const value = values[e];
      let squares = 0;
      for (let k = 0, row = i * width; k < width; k++) {
        const entry = R[row + k] - value * steps[at + k];
        R[row + k] = entry;
        squares += entry * entry;
      }
      rest[i] = Math.sqrt(squares);
    }
  }
}
