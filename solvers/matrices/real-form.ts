// A complex sector of a real H, in which a mirror or an inversion acts together with complex conjugation. The states
// that this keeps form a real space with the same levels, on which a product costs half as much.
import type { Team } from "../runtime/team.ts";
import type { Operator } from "./operator.ts";

/** It numbers its real coordinates in its own way. It may have a few more, on which H is just its diagonal. */
export interface RealForm {
  readonly dimension: number;
  fillDiagonal(out: Float64Array): Promise<unknown>;
  /** Gives false if `abandon` cut it short. */
  apply(x: Float32Array, y: Float32Array, abandon?: () => boolean): Promise<boolean>;
  release(): void;
}

export interface HasRealForm {
  /** Null if it has none, or cannot work on that in single precision. */
  createRealForm(team: Team): RealForm | null;
}

export const realFormOf = (operator: Operator & Partial<HasRealForm>, team: Team): RealForm | null =>
  operator.createRealForm?.(team) ?? null;
