// The rigid motions of an infinite crystal, in units of its primitive vectors. They are only candidates, which the terms
// must confirm, so lengths are compared loosely: users type 0.866 and 0.333.
import type { Crystal } from "../../lattices/crystal.ts";
import {
  adjugate,
  apply,
  determinant,
  type Matrix,
  multiply,
  transpose,
} from "../../lattices/integer-matrix.ts";
import { orderOfMatrix, type Rotation, rotationOfAxes } from "../mulliken.ts";

const TOLERANCE = 0.01;
/** Of the ways to permute orbitals that share a place. */
const MAX_MATCHINGS = 120;

/** x → matrix · x + shift. */
export interface Motion {
  rotation: Rotation;
  shift: number[];
}

export const plus = (a: number[], b: number[]): number[] => a.map((value, i) => value + b[i]);
export const minus = (a: number[], b: number[], times = 1): number[] =>
  a.map((value, i) => value - times * b[i]);
export const dot = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const moved = ({ rotation, shift }: Motion, x: number[]): number[] =>
  plus(apply(rotation.matrix, x), shift);
export const isNearlyWhole = (vector: number[]): boolean =>
  vector.every((value) => Math.abs(value - Math.round(value)) < TOLERANCE);

const metricOf = ({ vectors }: Crystal): Matrix => vectors.map((a) => vectors.map((b) => dot(a, b)));

export const isRectangular = (crystal: Crystal): boolean =>
  metricOf(crystal).every((row, i) => row.every((value, j) => i === j || Math.abs(value) < 1e-9 * row[i]));

/** The lattice vectors with entries up to `reach`, along the axes that carry bonds. */
export function stepsWithin({ vectors, axes }: Crystal, reach: number): number[][] {
  const range = Array.from({ length: 2 * reach + 1 }, (_, i) => reach - i);
  return vectors.reduce<number[][]>(
    (steps, _, axis) => steps.flatMap((step) => (axes.includes(axis) ? range : [0]).map((n) => [...step, n])),
    [[]],
  );
}

/** Its columns are the vectors, turned so that the first lies along x and the second in the xy plane (Cholesky). */
function frameOf(metric: Matrix): Matrix {
  const columns: Matrix = [];
  for (const [j, row] of metric.entries()) {
    const column = row.map(() => 0);
    for (let i = 0; i < j; i++) column[i] = (row[i] - dot(columns[i], column)) / columns[i][i];
    columns.push(column.with(j, Math.sqrt(row[j] - dot(column, column))));
  }
  return transpose(columns);
}

/** The point group of the Bravais lattice, with the identity first. */
export function rotationsOf(crystal: Crystal): Rotation[] {
  const metric = metricOf(crystal);
  const fits = (a: number[], b: number[], i: number, j: number): boolean =>
    Math.abs(dot(a, apply(metric, b)) - metric[i][j]) < TOLERANCE * Math.sqrt(metric[i][i] * metric[j][j]);
  const isPlain = isRectangular(crystal);
  const steps = stepsWithin(crystal, isPlain ? 1 : 3);
  const images = metric.map((row, i) => {
    const own = row.map((_, j) => Number(i === j));
    const others = steps.filter((step) => fits(step, step, i, i) && String(step) !== String(own));
    return crystal.axes.includes(i) ? [own, ...others] : [own];
  });
  const matrices = images
    .reduce<Matrix[]>(
      (partial, choices, i) =>
        partial.flatMap((columns) =>
          choices.filter((b) => columns.every((a, j) => fits(a, b, i, j))).map((b) => [...columns, b]),
        ),
      [[]],
    )
    .map(transpose)
    .filter((matrix) => Number.isFinite(orderOfMatrix(matrix)));
  if (isPlain) return matrices.map(rotationOfAxes);
  const frame = frameOf(metric);
  const inverse = adjugate(frame).map((row) => row.map((value) => value / determinant(frame)));
  return matrices.map((matrix) => ({
    matrix,
    cartesian: multiply(multiply(frame, matrix), inverse),
    isAlongBonds: images[0].some((bond) => String(apply(matrix, bond)) === String(bond)),
  }));
}

/** The ways in which a motion can take each orbital of the unit cell to one at its new place. */
export function matchingsOf({ positions }: Crystal, motion: Motion): number[][] {
  let matchings: number[][] = [[]];
  for (const position of positions) {
    const place = moved(motion, position);
    const there = [...positions.keys()].filter((b) => isNearlyWhole(minus(place, positions[b])));
    matchings = matchings
      .flatMap((taken) => there.filter((b) => !taken.includes(b)).map((b) => [...taken, b]))
      .slice(0, MAX_MATCHINGS);
    if (matchings.length === 0) break;
  }
  return matchings;
}

/** The lattice of translations that may follow a motion: some short ones, and a test for any. */
export interface Shifts {
  short: number[][];
  has(step: number[]): boolean;
}

/** Whether some translation takes the point back after the motion. */
export function keepsPoint(motion: Motion, point: number[], shifts: Shifts): boolean {
  const step = minus(point, moved(motion, point));
  return isNearlyWhole(step) && shifts.has(step.map(Math.round));
}

/** A point that most rotations keep: the first such of `preferred`, or else the nearest to the first of those. */
export function centreOf(
  crystal: Crystal,
  motions: Motion[],
  shifts: Shifts,
  preferred: number[][],
): number[] {
  const count = (chosen: Motion[]): number => new Set(chosen.map(({ rotation }) => rotation)).size;
  const scoreOf = (point: number[]): number => count(motions.filter((g) => keepsPoint(g, point, shifts)));
  const perfect = preferred.find((point) => scoreOf(point) === count(motions));
  if (perfect) return perfect;
  const [seed, metric] = [preferred[0], metricOf(crystal)];
  const distance = (point: number[]): number =>
    Math.round((1e6 * dot(minus(point, seed), apply(metric, minus(point, seed)))) / metric[0][0]);
  // A rotation keeps the mean of an orbit.
  const means = motions.flatMap(({ rotation, shift }) => {
    const order = orderOfMatrix(rotation.matrix);
    return shifts.short.map((step) => {
      let [point, sum] = [seed, seed];
      for (let i = 1; i < order; i++) {
        point = moved({ rotation, shift: plus(shift, step) }, point);
        sum = plus(sum, point);
      }
      return sum.map((value) => value / order);
    });
  });
  const distinct = [
    ...new Map(means.map((point) => [String(point.map((x) => Math.round(1e3 * x))), point])).values(),
  ];
  let [best, most] = [seed, 0];
  for (const point of [...preferred, ...distinct.sort((a, b) => distance(a) - distance(b))]) {
    const score = scoreOf(point);
    if (score > most) [best, most] = [point, score];
    if (most === count(motions)) break;
  }
  return best;
}

/** The point of highest symmetry among the positions alone: an orbital's if that is as good as any. */
export function crystalCentre(crystal: Crystal, rotations: Rotation[]): number[] {
  const { positions } = crystal;
  const motions = rotations
    .flatMap((rotation) =>
      positions.map((position) => ({
        rotation,
        shift: minus(position, apply(rotation.matrix, positions[0])),
      })),
    )
    .filter((motion) => matchingsOf(crystal, motion).length > 0);
  return centreOf(crystal, motions, { short: stepsWithin(crystal, 1), has: () => true }, positions);
}
