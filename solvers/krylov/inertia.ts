// Shows that H has no level below a cutoff c, without finding any level. By Sylvester's law of inertia, H - c is
// positive exactly if A = M^(-1/2) (H - c) M^(-1/2) is, for any positive M. With M = diagonal - c, the spectrum of A is
// about 2 wide however far the diagonal spreads, so Lanczos' steps on A reach its lower end far sooner than those on H.
import type { Random } from "../runtime/random.ts";
import { sumOver } from "../runtime/ranks.ts";
import { weightBelow } from "../search/error-bounds.ts";
import type { Bounds } from "../search/sector-solver.ts";
import { Lanczos } from "./lanczos.ts";
import type { SectorMatrix } from "./sector-matrix.ts";
import { addNoise } from "./vectors/entries.ts";
import { DIAGONAL, type VectorSpace } from "./vectors/space.ts";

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
  /** Whether signs of the coordinates turn that part into its negative, as on a bipartite lattice. */
  isMirrored: boolean;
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

function rangeOfDiagonal(space: VectorSpace): [least: number, most: number] {
  const diagonal = space.local(DIAGONAL);
  let [least, most] = [Infinity, -Infinity];
  for (let j = 0; j < diagonal.length; j++) {
    if (diagonal[j] < least) least = diagonal[j];
    if (diagonal[j] > most) most = diagonal[j];
  }
  const all = space.gather([least, most]).flat().filter(Number.isFinite);
  return [Math.min(...all), Math.max(...all)];
}

/**
 * Half of the start's weight is spread evenly over the coordinates of A, so that every state can expect at least
 * 1 / (2 dimension) of it. The other half falls as M⁻⁶, which gives a usual low state many times that.
 */
function writeStart(space: VectorSpace, level: number, least: number, random: Random): void {
  const diagonal = space.local(DIAGONAL);
  const heights = space.local(2).subarray(0, diagonal.length);
  let sum = 0;
  for (let j = 0; j < heights.length; j++) {
    const ratio = (least - level) / (diagonal[j] - level);
    const cube = ratio * ratio * ratio;
    heights[j] = cube * cube;
    sum += heights[j];
  }
  const scale = space.dimension / sumOver(space, [sum])[0];
  for (let j = 0; j < heights.length; j++)
    heights[j] = Math.sqrt((diagonal[j] - level) / (1 + scale * heights[j]));
  space.local(1).fill(0);
  addNoise(space, 1, { heights, level: 0, normFor: () => 1 }, random);
}

/** The space holds the diagonal, and the matrix may be in single precision. Gives null if it was interrupted. */
export async function testInertia(
  space: VectorSpace,
  matrix: SectorMatrix,
  { cutoff, offDiagonalDepth, isMirrored, hiddenAmplitude, random }: InertiaQuestion,
  { abandon, pause }: Interruptions,
): Promise<Verdict | null> {
  const [least, most] = rangeOfDiagonal(space);
  const rounding = ROUNDING * (Math.abs(cutoff) + offDiagonalDepth);
  const level = cutoff + 2 * rounding;
  if (!(least > level + rounding)) return { bounds: null, steps: 0 };
  writeStart(space, level, least, random);
  const lanczos = await Lanczos.from(space, matrix, [1, 2, 3], level);
  // The spectrum of a mirrored A is symmetric about 1, and the start gives a state and its image independent amplitudes.
  // So it hides both at the square root of an amplitude as seldom as it hides one at the whole.
  const amplitude = Math.sqrt(2 * STRICTNESS) * hiddenAmplitude;
  const hiddenWeight = (isMirrored ? amplitude : amplitude ** 2) / (2 * space.components * space.dimension);
  while (lanczos.steps < MAX_STEPS && !lanczos.isComplete) {
    if (!(await lanczos.step(abandon)) || (await pause())) return null;
    const [{ alphas, betas, steps }, { values, last }] = [lanczos, lanczos.spectrum()];
    const [lowest, residualNorm] = [values[0], Math.abs(betas[steps - 1] * last[0])];
    if (!(lowest > 0) || (isMirrored && !(values[steps - 1] < 2))) break;
    const ends = isMirrored ? [alphas, alphas.map((alpha) => 2 - alpha)] : [alphas];
    const isSeenThrough = ends.every((own) => weightBelow(0, own, betas) < hiddenWeight);
    if (!(isSeenThrough && lowest > LEAST_DEPTH * residualNorm)) continue;
    // The Ritz vector x has ⟨x|M|x⟩ = 1 and ⟨x|H - c|x⟩ = θ, so its energy is c + θ / ⟨x|x⟩. The off-diagonal part
    // gives it θ - 1, which needs ⟨x|x⟩ ≥ (1 - θ) / depth.
    const leastSquare = Math.max((1 - lowest) / offDiagonalDepth || 0, 1 / (most - level));
    return { bounds: { floor: cutoff + rounding, energy: level + lowest / leastSquare + rounding }, steps };
  }
  return { bounds: null, steps: lanczos.steps };
}
