// Operators made from others.

import { sharedArray } from "../runtime/shared.ts";
import { storedOperator } from "./dense.ts";
import { Column, type Operator } from "./operator.ts";
import { productOf, upperBoundOf } from "./operator-forms.ts";

export function negated(operator: Operator): Operator {
  const { dimension, maxColumnEntries, isDiagonal, isStored, isComplex, dense } = operator;
  if (dense)
    return {
      ...storedOperator(dimension, (column, j) => column.set(dense.column(j).map((value) => -value))),
      isComplex,
    };
  return {
    dimension,
    maxColumnEntries,
    isDiagonal,
    isStored,
    isComplex,
    diagonal: (j) => -operator.diagonal(j),
    column(j, rows, values) {
      const count = operator.column(j, rows, values);
      for (let e = 0; e < count; e++) values[e] = -values[e];
      return count;
    },
    ...(operator.createProduct && {
      createProduct(team) {
        const product = productOf(operator, team);
        return {
          async apply(x, y, abandon) {
            const finished = await product.apply(x, y, abandon);
            for (let j = 0; j < dimension; j++) y[j] = -y[j];
            return finished;
          },
          release: () => product.release(),
        };
      },
    }),
  };
}

/** Hotelling's deflation: lifts known eigenpairs to just above the spectrum. The columns become full. */
export function deflated(operator: Operator, pairs: { value: number; vector: Float64Array }[]): Operator {
  const { dimension, dense } = operator;
  const highest = upperBoundOf(operator);
  const top = highest + (0.005 * (Math.abs(highest) + Math.abs(pairs[0].value)) || 0.5);
  const column = new Column(operator);
  const fill = (out: Float64Array, j: number): void => {
    column.load(j).addTo(out.fill(0), 1);
    for (const { value, vector } of pairs) {
      const scale = (top - value) * vector[j];
      for (let i = 0; i < dimension; i++) out[i] += scale * vector[i];
    }
  };
  if (dense) return { ...storedOperator(dimension, fill), upperBound: top };
  return {
    dimension,
    maxColumnEntries: dimension,
    upperBound: top,
    diagonal: (j) =>
      pairs.reduce((sum, { value, vector }) => sum + (top - value) * vector[j] ** 2, operator.diagonal(j)),
    column(j, rows, values) {
      for (let i = 0; i < dimension; i++) rows[i] = i;
      fill(values.subarray(0, dimension), j);
      return dimension;
    },
  };
}

/** An operator on some coordinates of a larger one. */
export interface Restricted extends Operator {
  whole: Operator;
  /** Rising. */
  indices: Int32Array;
  /** By index of the larger operator; -1 for those left out. */
  places: Int32Array;
}

export const isRestricted = (operator: Operator): operator is Restricted => "places" in operator;

/** The same vector on all coordinates of the larger operator. */
export function widened({ whole, indices }: Restricted, vector: Float64Array): Float64Array {
  const wide = sharedArray(Float64Array, whole.dimension);
  for (const [place, j] of indices.entries()) wide[j] = vector[place];
  return wide;
}

/** The two parts of a complex amplitude stay together. */
export function restricted(whole: Operator, chosen: Iterable<number>): Restricted {
  const places = new Int32Array(whole.dimension).fill(-1);
  for (const j of chosen) {
    places[j] = 0;
    if (whole.isComplex) places[j ^ 1] = 0;
  }
  const indices = places.map((_, j) => j).filter((j) => places[j] === 0);
  for (const [place, j] of indices.entries()) places[j] = place;
  return {
    ...onIndices(whole, indices, places),
    isStored: whole.isStored && indices.length === whole.dimension,
  };
}

/** For sets of rising indices that no entry joins. They share one table of places. */
export function diagonalBlocks(whole: Operator, blocks: Int32Array[]): Restricted[] {
  const places = new Int32Array(whole.dimension);
  for (const indices of blocks) for (const [place, j] of indices.entries()) places[j] = place;
  return blocks.map((indices) => ({ ...onIndices(whole, indices, places), isStored: whole.isStored }));
}

function onIndices(whole: Operator, indices: Int32Array, places: Int32Array): Restricted {
  return {
    whole,
    indices,
    places,
    dimension: indices.length,
    maxColumnEntries: whole.maxColumnEntries,
    isDiagonal: whole.isDiagonal,
    isComplex: whole.isComplex,
    diagonal: (j) => whole.diagonal(indices[j]),
    column(j, rows, values) {
      let kept = 0;
      for (let e = 0, count = whole.column(indices[j], rows, values); e < count; e++) {
        if (places[rows[e]] < 0 || values[e] === 0) continue;
        rows[kept] = places[rows[e]];
        values[kept++] = values[e];
      }
      return kept;
    },
  };
}
