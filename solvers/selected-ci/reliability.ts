// When the rounds of selected CI say something about the coordinates that they never reached. Second order
// sees only what lies next to the selection, so there must be a reason why nothing lower lies further out.
import type { Operator } from "../matrices/operator.ts";
import { fillEstimatedDiagonal } from "../matrices/operator-forms.ts";
import { sharedArray } from "../runtime/shared.ts";
import type { Point } from "./extrapolation.ts";

/**
 * States built on different determinants have similar correlation energies, taken here to differ by at most this
 * share. Then only those within that share of the correlation energy above the lowest on the diagonal can give the
 * lowest state: they are the references. The share is empirical. A larger one counts more references, which is
 * stricter on the first selection and more lenient on their weight.
 */
const REFERENCE_WINDOW = 0.25;
/**
 * Below this weight w on its references, a state is no longer their perturbation: the rest has √((1 - w) / w), or
 * 1.7, times their norm. It is an empirical limit, below the 1/2 of equal norms since w falls with the size of even a
 * weakly correlated system.
 */
const LEAST_WEIGHT = 0.25;

export interface References {
  count: number;
  /** Their share of the stored vector. */
  weight: number;
}

/** Among so many coordinates, with their diagonal entries and their weights in the state. */
export function referencesAmong(
  size: number,
  diagonal: (j: number) => number,
  weightOf: (j: number) => number,
  energy: number,
): References {
  let [lowest, count, weight] = [Infinity, 0, 0];
  for (let j = 0; j < size; j++) lowest = Math.min(lowest, diagonal(j));
  const top = lowest + REFERENCE_WINDOW * Math.abs(lowest - energy) + 1e-11 * Math.abs(lowest);
  for (let j = 0; j < size; j++) {
    if (diagonal(j) > top) continue;
    count++;
    weight += weightOf(j);
  }
  return { count, weight };
}

export function referencesOf(operator: Operator, vector: Float64Array, energy: number): References {
  const diagonal = fillEstimatedDiagonal(operator, sharedArray(Float64Array, operator.dimension));
  return referencesAmong(
    diagonal.length,
    (j) => diagonal[j],
    (j) => vector[j] ** 2,
    energy,
  );
}

/**
 * Why the rounds prove nothing about the rest of the sector, as a clause; null if they do.
 * The points are those of the lowest level, with the norm of Hx outside each selection.
 */
export function doubtOf(points: (Point & { residualNorm: number })[], references: References): string | null {
  const [first, last] = [points[0], points[points.length - 1]];
  if (last.correction === 0 || Math.abs(first.correction) < Number.EPSILON * Math.abs(first.energy))
    return "H does not lead out of the stored determinants";
  if (references.count >= first.stored)
    return "more determinants compete for the lowest state than the first selection held";
  // The first-order vector outside has at least the norm correction / residual.
  const weight = references.weight / (1 + (last.correction / last.residualNorm) ** 2);
  return weight < LEAST_WEIGHT
    ? `the state is strongly correlated, with only ${Math.floor(100 * weight)}% of its weight on the lowest determinants`
    : null;
}
