// ⟨S²⟩ of a state on packed words, for an H that conserves the total spin.
import { onSharedMemory } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { zeroState } from "../../bases/basis.ts";
import { sumOf } from "../../operators/operator-sum.ts";
import { spinRaising, spinZ } from "../../operators/spin-operators.ts";
import { spinMoments, weightOfOtherSpins } from "../../spin/local-spin.ts";
import type { LevelMember } from "../expectations/means.ts";

/** With less weight of other spins than this, S(S + 1) is as near as the vector itself. */
const PURE = 1e-5;

/** A few determinants tell the spin of a state that has one. Only a mixture has S² applied, which costs many products. */
export async function spinSquaredOnWords(
  { operator: { basis }, vector }: LevelMember,
  team: Team,
): Promise<number> {
  const moments = spinMoments(basis.read({ vector }));
  const spin = Math.round(Math.sqrt(1 + 4 * Math.max(0, moments.mean)) - 1) / 2;
  if (weightOfOtherSpins(moments, spin) < PURE) return spin * (spin + 1);
  const sites = [...basis.space.names.keys()];
  const [raising, z] = [sumOf(sites.map(spinRaising)), sumOf(sites.map(spinZ))];
  const squared = raising.adjoint().times(raising).plus(z.times(z), z);
  const image = zeroState(basis);
  await basis.add(squared.monomials(), { basis, vector: onSharedMemory(vector) }, image, team);
  return image.vector.reduce((sum, value, j) => sum + value * vector[j], 0);
}
