// The test of inertia.ts for an H whose part T off the diagonal joins only two halves. With M = diagonal - c on each,
// H - c is positive exactly if M is, and so is its Schur complement on the first half, M₀ - T M₁⁻¹ T. One step on that
// costs one product of H, and does what two steps on H - c do.
import type { Halves } from "../matrices/halves.ts";
import type { Team } from "../runtime/team.ts";
import { HalfPasses } from "./halves/passes.ts";
import {
  type InertiaQuestion,
  type Interruptions,
  levelOf,
  rangeOf,
  testPencil,
  type Verdict,
} from "./inertia.ts";
import { DIAGONAL, type RoundedVectors, type SpaceProduct, type VectorSpace } from "./vectors/space.ts";
import { TILE_STEP } from "./vectors/tile-kernels.ts";

/** Passes also write the padding of a vector, which in a shorter half would reach what lies behind it. */
export const LEAST_HALF = TILE_STEP;

/** The space must keep its memory when it is resized, and round its vectors. Gives null if it was interrupted. */
export async function testInertiaOfHalves(
  space: VectorSpace,
  halves: Halves,
  team: Team,
  question: InertiaQuestion,
  interruptions: Interruptions,
): Promise<Verdict | null> {
  const [[first, second], level] = [halves.lengths, levelOf(question)];
  // The steps need only the first half of each slot. The rest of one has room for two vectors of singles.
  space.resize(first + second, 1);
  const passes = new HalfPasses(team, space.local(1));
  const { buffer, byteOffset } = space.local(1).subarray(first);
  const [vector, metric] = [0, 1].map((i) => new Float32Array(buffer, byteOffset + 4 * i * second, second));
  space.resize(first, 1);
  const rounded = space.roundVectors?.() as RoundedVectors;
  await halves.fillDiagonal(0, level, space.local(DIAGONAL));
  await halves.fillDiagonal(1, level, metric);
  const [own, other] = [rangeOf(space.local(DIAGONAL)), rangeOf(metric)];
  const product: SpaceProduct = {
    async multiply(from, to, abandon) {
      if (!(await halves.cross(0, rounded.source(from), vector, abandon))) return false;
      product.form = -(await passes.run("divide", [metric, vector], 0))[0];
      return halves.cross(1, vector, rounded.target(to), abandon);
    },
  };
  // The product leaves out M₀, which would only add 1 to the spectrum. A Ritz value -σ² there is 1 - σ of the whole A.
  const pencil = {
    product,
    level: 0,
    range: [Math.min(own[0], other[0]), Math.max(own[1], other[1])] as const,
    edge: -1,
    onWhole: (value: number): number => 1 - Math.sqrt(Math.max(0, -value)),
  };
  try {
    return await testPencil(space, pencil, question, interruptions);
  } finally {
    passes.release();
  }
}
