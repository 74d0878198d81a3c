// S⁺ and S⁻ between sectors of packed words. They keep the spatial symmetry, and change only the filling.
import { sharedArray } from "../../solvers/runtime/shared.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import { type State, zeroState } from "../bases/basis.ts";
import { Census } from "../bases/packed/census.ts";
import type { Orbits } from "../bases/packed/orbits.ts";
import { PackedBasis } from "../bases/packed/packed-basis.ts";
import type { Monomial } from "../operators/operator-sum.ts";
import { sumOf } from "../operators/operator-sum.ts";
import { spinLowering, spinRaising } from "../operators/spin-operators.ts";
import type { SiteSymmetry } from "../symmetry/site-symmetry.ts";

/** S⁺ for a `step` of 1, and S⁻ for -1. */
export const ladderOf = ({ space }: PackedBasis, step: number, factor = 1): readonly Monomial[] =>
  sumOf(space.names.map((_, site) => (step > 0 ? spinRaising(site) : spinLowering(site))))
    .times(factor)
    .monomials();

/** The sector of the same spatial symmetry with Sz + `step`, or null if it is empty. Its `orbits` may be known already. */
export function basisBeside(basis: PackedBasis, step: number, orbits?: Orbits): PackedBasis | null {
  const { space, sector } = basis;
  const filling = { up: basis.filling.up + step, down: basis.filling.down - step };
  const siteSymmetry = { ...(sector.siteSymmetry as SiteSymmetry), spinFlip: 0 };
  const { operations, characters } = siteSymmetry;
  const character = { elements: [...operations.keys()], turns: Float64Array.from(characters) };
  const dimension = new Census(space.packing).dimension(
    space.fillingsLike(filling),
    operations,
    character,
    null,
  );
  if (dimension === 0) return null;
  const labels = { ...sector.labels, spinFlip: null, dimension };
  const plan = { ...sector, labels, symmetry: { ...sector.symmetry, spinFlip: 0 }, siteSymmetry };
  return new PackedBasis(space, plan, filling, orbits ?? space.orbitsOf(filling, operations, false));
}

/** The unit vector of the same multiplet in `target`, which has the same spatial symmetry and a smaller |Sz|. */
export async function loweredOnWords(
  source: State<PackedBasis>,
  target: PackedBasis,
  team: Team,
): Promise<Float64Array> {
  const step = Math.sign(target.filling.up - source.basis.filling.up);
  const ladder = ladderOf(target, step);
  let state = source;
  while (state.basis.filling.up + step !== target.filling.up) {
    const next = zeroState(basisBeside(state.basis, step) as PackedBasis);
    await next.basis.add(ladder, state, next, team);
    state = next;
  }
  const vector = sharedArray(Float64Array, target.dimension);
  await target.add(ladder, state, { vector }, team);
  const length = Math.sqrt(vector.reduce((total, value) => total + value * value, 0));
  for (let j = 0; length > 0 && j < vector.length; j++) vector[j] /= length;
  return vector;
}
