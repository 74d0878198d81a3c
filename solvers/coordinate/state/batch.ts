// The columns of H that one step works with, by their place in the batch.
import type { DenseStore } from "../../matrices/dense-store.ts";
import { Column, type Entries, type Operator } from "../../matrices/operator.ts";

export interface Batch {
  load(place: number, j: number): void;
  addTo(place: number, y: Float64Array, scale: number): void;
  /** vᵀHv for the vector with weights[place] at picked[place]. */
  form(picked: Int32Array, weights: Float64Array, count: number): number;
}

/** A batch that lists the coordinates that each of its columns touches. */
export interface ColumnBatch extends Batch {
  readonly columns: Entries[];
}

/** `scattered` is zero before and after. */
export function formOf(
  columns: Entries[],
  scattered: Float64Array,
  picked: Int32Array,
  weights: Float64Array,
  count: number,
): number {
  let sum = 0;
  for (let place = 0; place < count; place++) scattered[picked[place]] = weights[place];
  for (let place = 0; place < count; place++) sum += weights[place] * columns[place].dot(scattered);
  for (let place = 0; place < count; place++) scattered[picked[place]] = 0;
  return sum;
}

export class ListedBatch implements ColumnBatch {
  readonly columns: Column[] = [];
  private scattered: Float64Array | null = null;

  constructor(private readonly operator: Operator) {}

  load(place: number, j: number): void {
    this.columns[place] ??= new Column(this.operator);
    this.columns[place].load(j);
  }

  addTo(place: number, y: Float64Array, scale: number): void {
    this.columns[place].addTo(y, scale);
  }

  form(picked: Int32Array, weights: Float64Array, count: number): number {
    this.scattered ??= new Float64Array(this.operator.dimension);
    return formOf(this.columns, this.scattered, picked, weights, count);
  }
}

export class StoredBatch implements Batch {
  private readonly loaded: number[] = [];

  constructor(private readonly store: DenseStore) {}

  load(place: number, j: number): void {
    this.loaded[place] = j;
  }

  addTo(place: number, y: Float64Array, scale: number): void {
    this.store.addColumn(y, this.loaded[place], scale);
  }

  form(picked: Int32Array, weights: Float64Array, count: number): number {
    let sum = 0;
    for (let a = 0; a < count; a++)
      for (let b = 0; b <= a; b++)
        sum += (a === b ? 1 : 2) * weights[a] * weights[b] * this.store.entry(picked[b], picked[a]);
    return sum;
  }
}
