// The first X. Descent only reaches what H connects to it, and lingers at a saddle where it lacks a level of another
// symmetry. So X starts with a random amplitude on every coordinate that the store has.
import { diagonalise } from "../../matrices/small-matrices.ts";
import { InputError } from "../../runtime/input-error.ts";
import type { Random } from "../../runtime/random.ts";
import { valueOfRank } from "../multi/candidates.ts";
import type { ColumnBatch } from "../state/batch.ts";
import type { DescentState } from "../state/state.ts";
import type { LevelState } from "./level-state.ts";
import { SPARE_COLUMNS } from "./width.ts";

/** H is diagonalised among so many of the lowest coordinates, or four for each column. */
const LOW_COORDINATES = 64;
/** The norm of the random part of a unit column. */
const NOISE = 0.1;

export interface LowSpace {
  coordinates: number[];
  /** As many as X has columns. */
  vectors: number[][];
}

export const lowCount = (states: number): number => Math.max(LOW_COORDINATES, 4 * (states + SPARE_COLUMNS));

/** The lowest states among the store's lowest coordinates. It reads their columns through `read`. */
export function lowSpaceOf(
  { diagonal, size, shift }: DescentState,
  states: number,
  read: (j: number) => ColumnBatch["columns"][number],
): LowSpace {
  const count = Math.min(size, lowCount(states));
  const least = valueOfRank(diagonal.slice(0, size), size, count);
  const coordinates: number[] = [];
  for (let j = 0; j < size; j++) if (diagonal[j] > least) coordinates.push(j);
  for (let j = 0; j < size && coordinates.length < count; j++) if (diagonal[j] === least) coordinates.push(j);
  const places = new Map(coordinates.map((j, place) => [j, place]));
  const matrix = coordinates.map((j, own) => {
    const [{ rows, values, count: entries }, row] = [read(j), coordinates.map(() => 0)];
    for (let e = 0; e < entries; e++) {
      const place = places.get(rows[e]);
      if (place !== undefined) row[place] += values[e];
    }
    row[own] = shift - diagonal[j];
    return row;
  });
  const { values, vectors } = diagonalise(matrix.map((row, i) => row.map((v, l) => (v + matrix[l][i]) / 2)));
  // These energies bound the levels from above.
  if (!(shift > values[states - 1]))
    throw new InputError(
      `shift = ${shift}: it must exceed all ${states} levels, which may reach ${values[states - 1]}; leave it out for a safe one.`,
    );
  const width = Math.min(states + SPARE_COLUMNS, values.filter((value) => value < shift).length);
  return { coordinates, vectors: vectors.slice(0, width) };
}

/** The rows that get a random part: all that are stored, those of the low space, those that are still empty, or none. */
export type NoiseScope = "all" | "low" | "empty" | "none";

/** Fills the columns of X from `first` on from the low space, and adds the random part to all. */
export function fillStart(
  state: LevelState,
  low: LowSpace,
  first: number,
  scope: NoiseScope,
  random: Random,
): void {
  const { width, size } = state;
  const { X } = state.rows;
  const amplitude = NOISE * Math.sqrt(12 / (scope === "low" ? low.coordinates.length : size));
  const stir = (j: number): void => {
    for (let k = 0; k < width; k++) X[j * width + k] += amplitude * (random.uniform() - 0.5);
  };
  if (scope === "low") low.coordinates.forEach(stir);
  else if (scope !== "none")
    for (let j = 0; j < size; j++)
      if (scope === "all" || !X.subarray(j * width, (j + 1) * width).some(Boolean)) stir(j);
  for (let k = first; k < width; k++)
    for (const [place, j] of low.coordinates.entries()) X[j * width + k] += low.vectors[k][place];
}
