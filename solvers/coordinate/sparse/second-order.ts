// The Epstein-Nesbet correction -Σ r_j² / (H_jj - E) to a sparse iterate, where r = Hx - Ex for unit x.
// The entries of z give most of it. What compression has dropped is estimated from a sample.
import type { Random } from "../../runtime/random.ts";
import { pt2Contribution } from "../../search/error-bounds.ts";
import type { SparseState } from "./sparse-state.ts";

export interface SecondOrder {
  /** The sizes of the correction from the entries of z, and from what they lack. */
  stored: number;
  dropped: number;
  /** The standard error of `dropped`. */
  noise: number;
  residualNorm: number;
}

/** Coordinates drawn from one column. */
const DRAWS_PER_COLUMN = 3;

/** r_j as z has it. */
const storedResidual = (state: SparseState, j: number): number =>
  state.slope(j, state.rayleighQuotient) / Math.sqrt(state.nu);

const storedContribution = (state: SparseState, j: number, residual: number): number =>
  residual === 0 ? 0 : pt2Contribution(residual, state.rayleighQuotient - state.diagonal[j]);

/** What the entries of z lack of a key's contribution and of its r², each over the weight Σ_k |x_k| H_jk². */
function lackAt(state: SparseState, row: number, column: number): [contribution: number, square: number] {
  const j = state.table.find(row, column);
  if (j >= 0 && state.x[j] !== 0) return [0, 0];
  const { rows, values, count } = state.read(0, row, column);
  let [image, weight] = [0, 0];
  for (let e = 0; e < count; e++) {
    const term = values[e] * state.x[rows[e]];
    image += term;
    weight += Math.abs(term * values[e]);
  }
  const exact = image / Math.sqrt(state.nu);
  const stored = j < 0 ? 0 : storedResidual(state, j);
  const contribution =
    exact === 0 ? 0 : pt2Contribution(exact, state.operator.diagonal(row, column) - state.energy);
  return [
    (contribution - storedContribution(state, j, stored)) / weight,
    (exact * exact - stored * stored) / weight,
  ];
}

/** Draws keys from column i in proportion to H_ji², and gives Σ_j H_ji² times the mean of what they lack. */
function lackAround(state: SparseState, i: number, random: Random): [contribution: number, square: number] {
  const { keyed, keyedCount } = state.read(0, state.keyRows[i], state.keyColumns[i]);
  let [total, contribution, square] = [0, 0, 0];
  for (let e = 0; e < keyedCount; e++) total += keyed.values[e] ** 2;
  const drawn: [number, number][] = [];
  for (let e = 0, passed = random.uniform(); e < keyedCount && total > 0; e++)
    for (passed += (DRAWS_PER_COLUMN * keyed.values[e] ** 2) / total; passed >= 1; passed--)
      drawn.push([keyed.rows[e], keyed.columns[e]]);
  for (const key of drawn) {
    const lack = lackAt(state, ...key);
    contribution += lack[0];
    square += lack[1];
  }
  return [(total * contribution) / DRAWS_PER_COLUMN, (total * square) / DRAWS_PER_COLUMN];
}

/** It reads about so many `columns`, whose sample is drawn in proportion to |x_i|, and is unbiased. */
export function secondOrderOf(state: SparseState, columns: number, random: Random): SecondOrder {
  const { x, size, rayleighQuotient, diagonal } = state;
  const scale = 1 / Math.sqrt(state.nu);
  let [stored, squares, length] = [0, 0, 0];
  for (let j = 0; j < size; j++) {
    const residual = scale * state.slope(j, rayleighQuotient);
    // Along a coordinate that holds much of x, the second-order formula does not apply; a step there gains about r² / ρ.
    const distance = rayleighQuotient - diagonal[j] + 2 * x[j] * x[j];
    if (residual !== 0) stored += pt2Contribution(residual, distance);
    squares += residual * residual;
    length += Math.abs(x[j]);
  }
  if (state.droppedNorm === 0) return { stored, dropped: 0, noise: 0, residualNorm: Math.sqrt(squares) };
  const draws = Math.ceil(columns / (1 + DRAWS_PER_COLUMN));
  let [mean, meanSquare] = [0, 0];
  for (let j = 0, passed = random.uniform(); j < size; j++) {
    for (passed += (draws * Math.abs(x[j])) / length; passed >= 1; passed--) {
      const [contribution, square] = lackAround(state, j, random);
      mean += (length * contribution) / draws;
      meanSquare += (length * contribution) ** 2 / draws;
      squares += (length * square) / draws;
    }
  }
  return {
    stored,
    dropped: Math.max(mean, -stored),
    noise: Math.sqrt(Math.max(0, meanSquare - mean * mean) / draws),
    residualNorm: Math.sqrt(Math.max(0, squares)),
  };
}
