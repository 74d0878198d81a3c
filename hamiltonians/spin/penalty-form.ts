// What each kind of basis gives to a sector that has a penalty on higher spins.
import type { Entries } from "../../solvers/matrices/operator.ts";
import type { Team } from "../../solvers/runtime/team.ts";

export interface PenaltyProduct {
  /** Adds the penalty times x to y. Gives false if it was abandoned. */
  add(x: Float64Array, y: Float64Array, abandon?: () => boolean): Promise<boolean>;
  release(): void;
}

/** λ (S² - M(M + 1)) in one sector. Its entries are those of the column that was loaded last. */
export interface Penalty extends Entries {
  load(j: number): this;
  addDiagonal(out: Float64Array): void;
  productOn(team: Team): PenaltyProduct;
}
