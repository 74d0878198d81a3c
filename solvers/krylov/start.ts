// Where `auto` starts. An iteration never leaves the symmetry of its start, and H conserves more
// than its sectors name, so every start here overlaps every class of states.
import { Column, componentsIn, type Operator, placesOf } from "../matrices/operator.ts";
import { combination, diagonaliseOver } from "../matrices/small-matrices.ts";
import type { Random } from "../runtime/random.ts";
import { addEntries } from "./vectors/entries.ts";
import { DIAGONAL, type Slot, type SpaceProduct, type VectorSpace } from "./vectors/space.ts";

const LOW_COORDINATES = 192;
const MAX_REFERENCES = 64;
/** The norm of the random part on the low coordinates, beside 1 for the best combination of references. */
const LOW_ADMIXTURE = 0.15;

/** How much of a cold start goes into a vector from another problem. */
export const COLD_SHARE = 0.1;
/** The norm of the noise that is added to a cold start of norm 1. */
export const START_NOISE = { least: 0.01, most: 0.5 };

export interface Start {
  /** The lowest coordinates on the diagonal, rising, and their diagonal entries. */
  low: number[];
  lowDiagonal: number[];
  /** The first so many are equally low: the references of an open shell. */
  references: number;
  /** Of the start: a scalar for each low coordinate. */
  amplitudes: number[];
  /** The lowest eigenvalue among the references. */
  referenceLevel: number;
  /** The root mean square of the references' off-diagonal norms. */
  couplingScale: number;
}

/** Lies below the whole diagonal, so that diagonal - level is a safe divisor. */
export function preconditionerLevel({ lowDiagonal, couplingScale }: Start, energy: number): number {
  const [lowest] = lowDiagonal;
  const margin = 0.1 * couplingScale || 0.1 * (lowDiagonal[lowDiagonal.length - 1] - lowest) || 1;
  return Math.min(energy, lowest - Math.max(margin, 1e-12 * Math.abs(lowest)));
}

/** H on the given coordinates, and the squared norm of their columns' off-diagonal entries. */
export function submatrix(
  column: Column,
  coordinates: number[],
): { matrix: number[][]; squaredCoupling: number } {
  const place = new Map(coordinates.map((j, i) => [j, i]));
  let squaredCoupling = 0;
  const matrix = coordinates.map((j) => {
    const row = new Array<number>(coordinates.length).fill(0);
    const { rows, values, count } = column.load(j);
    for (let e = 0; e < count; e++) {
      const i = place.get(rows[e]);
      if (i !== undefined) row[i] += values[e];
      if (rows[e] !== j) squaredCoupling += values[e] ** 2;
    }
    return row;
  });
  return { matrix, squaredCoupling };
}

export function lowestCoordinates(diagonal: Float64Array, count: number): number[] {
  const keepLowest = (found: number[]): number[] =>
    found.sort((a, b) => diagonal[a] - diagonal[b] || a - b).slice(0, count);
  let found: number[] = [];
  let cut = Number.POSITIVE_INFINITY;
  for (let j = 0; j < diagonal.length; j++) {
    if (diagonal[j] >= cut || found.push(j) < 4 * count) continue;
    found = keepLowest(found);
    cut = diagonal[found[count - 1]];
  }
  return keepLowest(found);
}

/** A random unit vector whose entries fall off slowly with their rank. */
export function rankedNoise(length: number, random: Random): number[] {
  const noise = Array.from({ length }, (_, rank) => random.awayFromZero() / Math.sqrt(rank + 4));
  const norm = Math.hypot(...noise);
  return noise.map((value) => value / norm);
}

/** Diagonalises among the references, and mixes the other combinations and some low coordinates into the best. */
export function startFromColumns(
  operator: Operator,
  diagonal: Float64Array,
  random: Random,
  maxColumns: number,
): Start {
  const low = lowestCoordinates(diagonal, LOW_COORDINATES);
  const components = componentsIn(operator);
  const ceiling =
    diagonal[low[0]] +
    1e-9 * (Math.abs(diagonal[low[0]]) + Math.min(1, diagonal[low[low.length - 1]] - diagonal[low[0]]));
  const references = low
    .slice(0, Math.max(1, Math.min(MAX_REFERENCES, maxColumns)))
    .filter((j) => diagonal[j] <= ceiling);
  const { matrix, squaredCoupling } = submatrix(new Column(operator), placesOf(references, components));
  const { values, vectors } = diagonaliseOver(components, matrix);
  // The order of the combinations is right only to first order in the coupling.
  const weights = vectors.map((_, rank) =>
    rank === 0 ? 1 : (0.6 * random.awayFromZero()) / (1 + rank) ** 0.7,
  );
  const amplitudes = combination(
    [...vectors, rankedNoise(components * low.length, random)],
    [...weights, LOW_ADMIXTURE],
    components * low.length,
  );
  return {
    low,
    lowDiagonal: low.map((j) => diagonal[j]),
    references: references.length,
    amplitudes,
    referenceLevel: values[0],
    couplingScale: Math.sqrt(squaredCoupling / matrix.length),
  };
}

/**
 * For an H without columns: random amplitudes on the low coordinates, with the lowest as the one reference. It takes
 * one product, in the two slots given, for the column of that reference.
 */
export async function startFromProduct(
  space: VectorSpace,
  product: SpaceProduct,
  [unit, image]: [Slot, Slot],
  random: Random,
  diagonal = space.local(DIAGONAL),
): Promise<Start> {
  const own = lowestCoordinates(diagonal, LOW_COORDINATES);
  const coordinates = space.gather(own.map((j) => space.offset + j)).flat();
  const entries = space.gather(own.map((j) => diagonal[j])).flat();
  const order = lowestCoordinates(Float64Array.from(entries), LOW_COORDINATES);
  const low = order.map((i) => coordinates[i]);
  space.local(unit).fill(0);
  addEntries(space, unit, [low[0]], [1, 0]);
  await product.multiply(unit, image);
  const [referenceLevel] = await space.run({ dots: [[unit, image]] });
  addEntries(space, image, [low[0]], [-referenceLevel, 0]);
  const [squaredCoupling] = await space.run({ dots: [[image, image]] });
  return {
    low,
    lowDiagonal: order.map((i) => entries[i]),
    references: 1,
    amplitudes: rankedNoise(space.components * low.length, random),
    referenceLevel,
    couplingScale: Math.sqrt(squaredCoupling),
  };
}
