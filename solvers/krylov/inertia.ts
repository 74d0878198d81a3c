// Shows that H has no level below a cutoff c, without finding any level. By Sylvester's law of inertia, H - c is
// positive exactly if A = M^(-1/2) (H - c) M^(-1/2) is, for any positive M. With M = diagonal - c, the spectrum of A is
// about 2 wide however far the diagonal spreads, so Lanczos' steps on A reach its lower end far sooner than those on H.
import type { Random } from "../runtime/random.ts";
import { sumOver } from "../runtime/ranks.ts";
import type { Reals } from "../runtime/shared.ts";
import { weightBelow } from "../search/error-bounds.ts";
import type { Bounds } from "../search/sector-solver.ts";
import { Lanczos } from "./lanczos.ts";
import { addNoise } from "./vectors/entries.ts";
import { DIAGONAL, type SpaceProduct, type VectorSpace } from "./vectors/space.ts";

/** The diagonal, and the three vectors of the recurrence. */
export const INERTIA_SLOTS = 4;
/** A sector that is not dropped within so many steps is left to the search. */
const MAX_STEPS = 250;
/** Products in single precision move an energy by less than this share of the size of H. */
const ROUNDING = 2e-6;
/** The lowest Ritz value must lie so many times its residual above zero, as the energy interval of any sector must. */
const LEAST_DEPTH = 3;
/**
 * A state is looked for down to this share of the weight η² / dimension. The energy interval says less of A than of H,
 * and with this share a state right at the cutoff is missed about as seldom as by both tests on H.
 */
const STRICTNESS = 1 / 40;

export interface InertiaQuestion {
  cutoff: number;
  /** No eigenvalue of H minus its diagonal lies further below zero than this. */
  offDiagonalDepth: number;
  /** The η of `hiddenDepth`. */
  hiddenAmplitude: number;
  random: Random;
}

/** How the steps learn of a limit. Over ranks, both give all the same answer. */
export interface Interruptions {
  abandon(): boolean;
  /** It comes between two steps, and gives true to end them. */
  pause(): Promise<boolean>;
}

export interface Verdict {
  /** Null unless the sector lies above the cutoff. */
  bounds: Bounds | null;
  steps: number;
}

/** What Lanczos' steps run on: M⁻¹ (product - level), with M = the space's diagonal - level. */
export interface Pencil {
  product: SpaceProduct;
  level: number;
  /** The least and the largest entry of M, on all coordinates of H. */
  range: readonly [number, number];
  /** H lies above the cutoff exactly if the spectrum lies above this. */
  edge: number;
  /** The Ritz value of A that one of this matrix stands for. */
  onWhole(value: number): number;
}

const roundingOf = ({ cutoff, offDiagonalDepth }: InertiaQuestion): number =>
  ROUNDING * (Math.abs(cutoff) + offDiagonalDepth);

/** The c of the test. */
export const levelOf = (question: InertiaQuestion): number => question.cutoff + 2 * roundingOf(question);

export function rangeOf(values: Reals): [least: number, most: number] {
  let least = Infinity;
  let most = -Infinity;
  for (let j = 0; j < values.length; j++) {
    if (values[j] < least) least = values[j];
    if (values[j] > most) most = values[j];
  }
  return [least, most];
}

// Each long loop has a function to itself, which V8 then compiles once for all sectors.

/** Writes (least / M)⁶, and gives its sum. */
function writeFavours(diagonal: Float64Array, level: number, least: number, out: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < out.length; j++) {
    const ratio = least / (diagonal[j] - level);
    const cube = ratio * ratio * ratio;
    out[j] = cube * cube;
    sum += out[j];
  }
  return sum;
}

/** Noise that falls as 1 / height then has the weight 1 + scale · favour in A. */
function turnIntoHeights(favours: Float64Array, scale: number, diagonal: Float64Array, level: number): void {
  for (let j = 0; j < favours.length; j++)
    favours[j] = Math.sqrt((diagonal[j] - level) / (1 + scale * favours[j]));
}

/**
 * Half of the start's weight is spread evenly over the coordinates of A, so that every state can expect at least
 * 1 / (2 dimension) of it. The other half falls as M⁻⁶, which gives a usual low state many times that.
 */
function writeStart(space: VectorSpace, level: number, least: number, random: Random): void {
  const diagonal = space.local(DIAGONAL);
  const heights = space.local(2).subarray(0, diagonal.length);
  const scale = space.dimension / sumOver(space, [writeFavours(diagonal, level, least, heights)])[0];
  turnIntoHeights(heights, scale, diagonal, level);
  space.local(1).fill(0);
  addNoise(space, 1, { heights, level: 0, normFor: () => 1 }, random);
}

/** The space holds the diagonal, and the product may be in single precision. Gives null if it was interrupted. */
export function testInertia(
  space: VectorSpace,
  product: SpaceProduct,
  question: InertiaQuestion,
  interruptions: Interruptions,
): Promise<Verdict | null> {
  const [all, level] = [
    space
      .gather(rangeOf(space.local(DIAGONAL)))
      .flat()
      .filter(Number.isFinite),
    levelOf(question),
  ];
  const range = [Math.min(...all) - level, Math.max(...all) - level] as const;
  return testPencil(
    space,
    { product, level, range, edge: 0, onWhole: (value) => value },
    question,
    interruptions,
  );
}

export async function testPencil(
  space: VectorSpace,
  { product, level, range: [least, most], edge, onWhole }: Pencil,
  question: InertiaQuestion,
  { abandon, pause }: Interruptions,
): Promise<Verdict | null> {
  const [{ cutoff, offDiagonalDepth, hiddenAmplitude, random }, rounding] = [question, roundingOf(question)];
  if (!(least > rounding)) return { bounds: null, steps: 0 };
  writeStart(space, level, least, random);
  const lanczos = await Lanczos.from(space, product, [1, 2, 3], level);
  const hiddenWeight = (STRICTNESS * hiddenAmplitude ** 2) / (space.components * space.dimension);
  while (lanczos.steps < MAX_STEPS && !lanczos.isComplete) {
    if (!(await lanczos.step(abandon)) || (await pause())) return null;
    const [{ alphas, betas, steps }, { values, last }] = [lanczos, lanczos.spectrum()];
    const [margin, residualNorm] = [values[0] - edge, Math.abs(betas[steps - 1] * last[0])];
    if (!(margin > 0)) break;
    if (!(weightBelow(edge, alphas, betas) < hiddenWeight && margin > LEAST_DEPTH * residualNorm)) continue;
    // The Ritz vector x has ⟨x|M|x⟩ = 1 and ⟨x|H - c|x⟩ = θ, so its energy is c + θ / ⟨x|x⟩. The off-diagonal part
    // gives it θ - 1, which needs ⟨x|x⟩ ≥ (1 - θ) / depth.
    const lowest = onWhole(values[0]);
    const leastSquare = Math.max((1 - lowest) / offDiagonalDepth || 0, 1 / most);
    const energy = levelOf(question) + lowest / leastSquare + rounding;
    return { bounds: { floor: cutoff + rounding, energy }, steps };
  }
  return { bounds: null, steps: lanczos.steps };
}
