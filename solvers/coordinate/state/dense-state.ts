import { Column, type Operator } from "../../matrices/operator.ts";
import { fillDiagonal } from "../../matrices/operator-forms.ts";
import { sharedArray } from "../../runtime/shared.ts";
import { type Batch, ListedBatch, StoredBatch } from "./batch.ts";
import { type ColumnNorms, DescentState } from "./state.ts";

/** Zeroed, and within reach of the operator's kernels. */
const vectorFor = ({ dense, dimension }: Operator): Float64Array =>
  dense?.borrow() ?? sharedArray(Float64Array, dimension);

/** Every coordinate is stored, under its index. */
export class DenseState extends DescentState {
  readonly batch: Batch;
  private readonly borrowed: Float64Array[] = [];

  constructor(
    readonly operator: Operator,
    shift: number,
  ) {
    super(operator, shift, vectorFor(operator), vectorFor(operator));
    const { dense, dimension } = operator;
    this.batch = dense ? new StoredBatch(dense) : new ListedBatch(operator);
    this.size = dimension;
    const diagonal = fillDiagonal(operator, this.diagonal);
    for (let j = 0; j < dimension; j++) this.setDiagonal(j, diagonal[j]);
  }

  precedes(i: number, j: number): boolean {
    return i < j;
  }

  normOf(j: number): number {
    return this.operator.normOf?.(j) ?? 1;
  }

  wholeVector(): Float64Array {
    return this.x.slice();
  }

  columnNorms(): ColumnNorms {
    return columnNormsOf(this.operator, this.shift);
  }

  override newVector(): Float64Array {
    this.borrowed.push(vectorFor(this.operator));
    return this.borrowed[this.borrowed.length - 1];
  }

  release(): void {
    this.operator.dense?.giveBack(this.x, this.rest, ...this.borrowed.splice(0));
  }

  protected inOwnOrder(vector: Float64Array): Float64Array {
    return vector;
  }
}

export function columnNormsOf(operator: Operator, shift: number): ColumnNorms {
  const column = new Column(operator);
  const merged = new Float64Array(operator.dimension);
  const norms = { one: 0, two: 0, frobenius: 0 };
  for (let j = 0; j < operator.dimension; j++) {
    const { rows, count } = column.load(j);
    column.addTo(merged, -1);
    let one = Math.abs(merged[j] + shift);
    let squares = one * one;
    merged[j] = 0;
    for (let e = 0; e < count; e++) {
      one += Math.abs(merged[rows[e]]);
      squares += merged[rows[e]] ** 2;
      merged[rows[e]] = 0;
    }
    norms.one = Math.max(norms.one, one);
    norms.two = Math.max(norms.two, Math.sqrt(squares));
    norms.frobenius += squares;
  }
  return norms;
}
