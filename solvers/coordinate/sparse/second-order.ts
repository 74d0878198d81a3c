// The Epstein-Nesbet correction -Σ r_j² / (H_jj - E) to a sparse iterate, where r = Hx - Ex for unit x.
// The entries of z give most of it. What compression has dropped is estimated from a sample.
import { Random } from "../../runtime/random.ts";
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
/** A sample that is cut short with fewer draws cannot tell its own error. */
const LEAST_DRAWS = 30;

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

/** Draws keys from column i in proportion to H_ji², from a uniform `offset`, and gives Σ_j H_ji² times the mean of what they lack. */
function lackAround(state: SparseState, i: number, offset: number): [contribution: number, square: number] {
  const { keyed } = state.read(0, state.keyRows[i], state.keyColumns[i]);
  const [total, drawn] = [keyed.sumOfPowers(2), [] as [number, number][]];
  let [passed, contribution, square] = [offset, 0, 0];
  keyed.forEach((row, column, value) => {
    for (passed += (DRAWS_PER_COLUMN * value * value) / total; passed >= 1; passed--)
      drawn.push([row, column]);
  });
  for (const key of drawn) {
    const lack = lackAt(state, ...key);
    contribution += lack[0];
    square += lack[1];
  }
  return [(total * contribution) / DRAWS_PER_COLUMN, (total * square) / DRAWS_PER_COLUMN];
}

/** Any first part of a random order is a fair sample of the whole. */
function shuffled(count: number): number[] {
  const [order, random] = [Array.from({ length: count }, (_, k) => k), new Random(count, 2)];
  for (let k = count - 1; k > 0; k--) {
    const other = random.below(k + 1);
    [order[k], order[other]] = [order[other], order[k]];
  }
  return order;
}

/**
 * It reads about so many `columns`, whose sample is drawn in proportion to |x_i|, and is unbiased. It stays so if it
 * `mustEnd` sooner, with a larger noise, and is null if too few were read.
 */
export async function secondOrderOf(
  state: SparseState,
  columns: number,
  random: Random,
  mustEnd: () => Promise<boolean>,
): Promise<SecondOrder | null> {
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
  const wanted = Math.ceil(columns / (1 + DRAWS_PER_COLUMN));
  const planned: [column: number, offset: number][] = [];
  for (let j = 0, passed = random.uniform(); j < size; j++)
    for (passed += (wanted * Math.abs(x[j])) / length; passed >= 1; passed--)
      planned.push([j, random.uniform()]);
  const lacks = new Array<[number, number] | null>(planned.length).fill(null);
  let draws = 0;
  for (const k of shuffled(planned.length)) {
    if (await mustEnd()) break;
    lacks[k] = lackAround(state, ...planned[k]);
    draws++;
  }
  if (draws < Math.min(LEAST_DRAWS, planned.length)) return null;
  let [mean, meanSquare] = [0, 0];
  for (const [contribution, square] of lacks.filter((lack) => lack !== null)) {
    mean += (length * contribution) / draws;
    meanSquare += (length * contribution) ** 2 / draws;
    squares += (length * square) / draws;
  }
  return {
    stored,
    dropped: Math.max(mean, -stored),
    noise: Math.sqrt(Math.max(0, meanSquare - mean * mean) / draws),
    residualNorm: Math.sqrt(Math.max(0, squares)),
  };
}
