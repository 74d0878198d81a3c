import type { Operator } from "../../solvers/matrices/operator.ts";
import type { Ranks } from "../../solvers/runtime/ranks.ts";
import type { DeterminantBasis } from "../bases/determinant-basis.ts";
import type { Determinant } from "../determinants/determinant.ts";

/** H in one sector, in any kind of basis. */
export interface OpenedSector extends Operator {
  readonly basis: DeterminantBasis;
  /** It gives ⟨determinant|H|determinant⟩ from the determinant's indices. */
  readonly hamiltonian: { energy(up: number, down: number): number };
  /**
   * Re[(Hx)_ref / x_ref], where the reference's amplitude is not just a multiple of one coordinate. It is null unless
   * the coordinates that hold the reference exceed `least`.
   */
  projectedEnergy?(x: Float64Array, reference: Determinant, least: number, ranks: Ranks): number | null;
}

/** A matrix that was read from a file has no basis. */
export const hasBasis = (operator: Operator): operator is OpenedSector => "basis" in operator;

/** The solvers hand back a plain `Operator`. This is the one way from there to the sector that they were given. */
export function openedSector(operator: Operator): OpenedSector {
  if (!hasBasis(operator)) throw new RangeError("This operator is no sector of a model.");
  return operator;
}
