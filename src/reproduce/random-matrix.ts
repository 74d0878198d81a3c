import { storedOperator } from "../../solvers/matrices/dense.ts";
import type { Operator } from "../../solvers/matrices/operator.ts";
import { Random } from "../../solvers/runtime/random.ts";

/** Each round halves what is left of the start's structure, so far fewer would do. */
const ROUNDS = 48;

/** Rotates the plane of each pair (order[2p], order[2p + 1]), on both sides of the matrix. */
function rotatePairs(columns: Float64Array[], order: Int32Array, angles: Float64Array): void {
  const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
  const rotateWithin = (column: Float64Array): void => {
    for (let p = 0; p < angles.length; p++) {
      const a = column[order[2 * p]];
      const b = column[order[2 * p + 1]];
      column[order[2 * p]] = cosines[p] * a - sines[p] * b;
      column[order[2 * p + 1]] = sines[p] * a + cosines[p] * b;
    }
  };
  for (let p = 0; p < angles.length; p++) {
    const [left, right, cosine, sine] = [
      columns[order[2 * p]],
      columns[order[2 * p + 1]],
      cosines[p],
      sines[p],
    ];
    for (let i = 0; i < left.length; i++) {
      const a = left[i];
      left[i] = cosine * a - sine * right[i];
      right[i] = sine * a + cosine * right[i];
    }
    rotateWithin(left);
    rotateWithin(right);
  }
  if (order.length % 2 === 1) rotateWithin(columns[order[order.length - 1]]);
}

/**
 * Q diag(values) Qᵀ for a random orthogonal Q. Kac's walk of random plane rotations tends to the
 * distribution that the paper gets from a QR factorisation, at a cost of n² for each round and not n³.
 */
export function withSpectrum(values: number[], seed: number): Operator {
  const random = new Random(seed);
  const columns: Float64Array[] = [];
  const operator = storedOperator(values.length, (column, j) => {
    column[j] = values[j];
    columns.push(column);
  });
  const order = Int32Array.from(values.keys());
  for (let round = 0; round < ROUNDS; round++) {
    for (let i = order.length - 1; i > 0; i--) {
      const other = random.below(i + 1);
      [order[i], order[other]] = [order[other], order[i]];
    }
    rotatePairs(
      columns,
      order,
      Float64Array.from({ length: order.length >> 1 }, () => 2 * Math.PI * random.uniform()),
    );
  }
  return operator;
}
