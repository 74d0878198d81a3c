import { vectorLineSearch } from "./state/line-search.ts";
import type { DescentState } from "./state/state.ts";

/** The paper's coordinate-update: writes a step for each picked coordinate, all from the same x. */
export type Update = (state: DescentState, picked: Int32Array, count: number, steps: Float64Array) => void;

/** LS: the exact line search along each coordinate on its own. */
export const lineSearchUpdate: Update = (state, picked, count, steps) => {
  for (let place = 0; place < count; place++) steps[place] = state.exactStep(picked[place]);
};

/** Grad: -γ ∇_j f. */
export const gradientUpdate =
  (gamma: number): Update =>
  (state, picked, count, steps) => {
    for (let place = 0; place < count; place++) steps[place] = -4 * gamma * state.gradient(picked[place]);
  };

/** vecLS: one exact line search along the picked part of the gradient. */
export const vectorLineSearchUpdate: Update = (state, picked, count, steps) => {
  let [vv, vx] = [0, 0];
  for (let place = 0; place < count; place++) {
    steps[place] = state.gradient(picked[place]);
    vv += steps[place] ** 2;
    vx += steps[place] * state.x[picked[place]];
  }
  const vAv = state.shift * vv - state.batch.form(picked, steps, count);
  const alpha = vectorLineSearch(state.nu, vv, vx, vv, vAv);
  for (let place = 0; place < count; place++) steps[place] *= alpha;
};

/** CPM: x_j becomes z_j / (xᵀz) for unit x. Dividing by the Rayleigh quotient does that at any length. */
export const powerUpdate: Update = (state, picked, count, steps) => {
  const level = state.rayleighQuotient;
  for (let place = 0; place < count; place++) steps[place] = -state.slope(picked[place], level) / level;
};

/** Divides the steps by the batch's size k. */
export const damped =
  (update: Update): Update =>
  (state, picked, count, steps) => {
    update(state, picked, count, steps);
    for (let place = 0; place < count; place++) steps[place] /= picked.length;
  };
