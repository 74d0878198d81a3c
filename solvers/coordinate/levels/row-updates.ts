// The paper's updates, and that of multi-coordinate descent, on rows of X.
import type { LevelState } from "./level-state.ts";
import { Rows } from "./rows.ts";
import { identity, solveInPlace } from "./small-algebra.ts";

/** Writes a row of `steps` for each picked row, all from the same X. */
export type RowUpdate = (state: LevelState, picked: Int32Array, count: number, steps: Float64Array) => void;

/** LS: the exact line search along the gradient of each row on its own. */
export const rowLineSearch: RowUpdate = ({ rows, width, diagonal }, picked, count, steps) => {
  for (let place = 0; place < count; place++) {
    const alpha = rows.search(picked[place], diagonal[picked[place]]);
    for (let k = 0; k < width; k++) steps[place * width + k] = alpha * rows.direction[k];
  }
};

/** Grad: -γ ∇_j f. */
export const rowGradient =
  (gamma: number): RowUpdate =>
  ({ rows, width }, picked, count, steps) => {
    for (let place = 0; place < count; place++) rows.slope(picked[place], rows.excess, steps, place * width);
    for (let at = 0; at < count * width; at++) steps[at] *= -4 * gamma;
  };

/** CPM: X_j becomes (AX)_j L⁻¹, for the block Rayleigh quotient L. */
export const rowPower: RowUpdate = ({ rows, width, drift }, picked, count, steps) => {
  const inverse = identity(width);
  solveInPlace(rows.withValues(drift, new Float64Array(width * width)), inverse, width);
  steps.fill(0);
  for (let place = 0; place < count; place++) {
    rows.slope(picked[place], drift, rows.direction);
    addProduct(rows.direction, -1, inverse, steps, place * width);
  }
};

function addProduct(
  row: Float64Array,
  scale: number,
  matrix: Float64Array,
  out: Float64Array,
  at: number,
): void {
  for (let l = 0; l < row.length; l++)
    for (let k = 0; k < row.length; k++) out[at + k] += scale * row[l] * matrix[l * row.length + k];
}

/** For each place, the off-diagonal entries of H that join it to other places. */
type Links = { place: number; value: number }[][];

function linker(capacity: number): (state: LevelState, picked: Int32Array, count: number) => Links {
  /** By coordinate: 1 + its place, or 0. */
  const places = new Int32Array(capacity);
  return ({ batch }, picked, count) => {
    for (let place = 0; place < count; place++) places[picked[place]] = place + 1;
    const links = batch.columns.slice(0, count).map(({ rows, values, count: entries }, own) => {
      const found: Links[number] = [];
      for (let e = 0; e < entries; e++) {
        const place = places[rows[e]] - 1;
        if (place >= 0 && place !== own) found.push({ place, value: values[e] });
      }
      return found;
    });
    for (let place = 0; place < count; place++) places[picked[place]] = 0;
    return links;
  };
}

/** vecLS: one exact line search along the picked rows of the gradient. */
export function rowsVectorLineSearch(capacity: number): RowUpdate {
  const linksOf = linker(capacity);
  return (state, picked, count, steps) => {
    const { rows, width, diagonal } = state;
    let vAv = 0;
    for (let place = 0; place < count; place++)
      vAv += diagonal[picked[place]] * rows.slope(picked[place], rows.excess, steps, place * width) ** 2;
    for (const [own, links] of linksOf(state, picked, count).entries())
      for (const { place, value } of links)
        for (let k = 0; k < width; k++) vAv -= value * steps[own * width + k] * steps[place * width + k];
    const alpha = rows.searchAlong(steps, count, (place) => picked[place], vAv);
    for (let at = 0; at < count * width; at++) steps[at] *= alpha;
  };
}

/** The sweeps end when one gains less than this share of what all have gained. */
const LEAST_GAIN = 0.02;
const MOST_SWEEPS = 50;

/**
 * MCD: the least f on XΓ + Σ e_j b_jᵀ, which is Rayleigh–Ritz in the span of X and the picked coordinates. Sweeps of
 * line searches find it, with Γ at its best before each. Only the span of X matters, so the steps are BΓ⁻¹.
 */
export function rowsTogether(capacity: number, batch: number, width: number): RowUpdate {
  const [linksOf, small, step] = [linker(capacity), new Rows(batch, width), new Float64Array(width)];
  return (state, picked, count, steps) => {
    const [links, { rows, diagonal }] = [linksOf(state, picked, count), state];
    for (const part of ["values", "excess", "coupling"] as const) small[part].set(rows[part]);
    for (let place = 0; place < count; place++)
      for (let k = 0; k < width; k++) {
        small.X[place * width + k] = rows.X[picked[place] * width + k];
        small.R[place * width + k] = rows.R[picked[place] * width + k];
      }
    const back = identity(width);
    steps.fill(0);
    for (let sweep = 0, total = 0; sweep < MOST_SWEEPS; sweep++) {
      solveInPlace(small.rotate(count), back, width);
      let gain = 0;
      for (let own = 0; own < count; own++) {
        const alpha = small.search(own, diagonal[picked[own]]);
        gain -= small.change;
        for (let k = 0; k < width; k++) step[k] = alpha * small.direction[k];
        small.move(own, diagonal[picked[own]], step, 0);
        for (const { place, value } of links[own])
          for (let k = 0; k < width; k++) small.R[place * width + k] -= value * step[k];
        addProduct(step, 1, back, steps, own * width);
      }
      total += gain;
      if (!(gain > LEAST_GAIN * total)) return;
    }
  };
}
