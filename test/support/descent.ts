import { DenseState } from "../../solvers/coordinate/state/dense-state.ts";
import { operatorOf } from "./dense.ts";

/** f(x) = ‖A - xxᵀ‖² with A = cI - H, from its definition. */
export const objective = (H, shift, x) =>
  H.reduce(
    (sum, row, i) =>
      sum + row.reduce((inner, h, j) => inner + ((i === j ? shift : 0) - h - x[i] * x[j]) ** 2, 0),
    0,
  );

export function stateAt(H, shift, x, makeOperator = operatorOf) {
  const state = new DenseState(makeOperator(H), shift);
  for (const [j, value] of x.entries()) {
    state.batch.load(0, j);
    state.move(0, j, value);
  }
  return state;
}

/** The least value on [-12, 12], from ever finer grids. */
export function bruteForceMinimum(along) {
  let best = 0;
  for (let spacing = 0.04; spacing > 1e-7; spacing /= 100) {
    const points = Array.from({ length: 601 }, (_, i) => best + (i - 300) * spacing);
    const values = points.map(along);
    best = points[values.indexOf(Math.min(...values))];
  }
  return along(best);
}
