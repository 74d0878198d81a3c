// An operator whose entries off the diagonal join only coordinates of two different halves, as hops between two
// sublattices do. A vector that lies in one half then has its image in the other, for half the work of a product.
import type { Reals } from "../runtime/shared.ts";
import type { Team } from "../runtime/team.ts";
import type { Operator } from "./operator.ts";

export type Half = 0 | 1;

/** Each half numbers its real coordinates in its own way. All vectors lie on shared memory. */
export interface Halves {
  readonly lengths: readonly [number, number];
  /** Writes the diagonal less `level`. */
  fillDiagonal(half: Half, level: number, out: Reals): Promise<void>;
  /** Sets y = T x, where T is the part off the diagonal, and x lies in the half `from`. Gives false if `abandon` cut it short. */
  cross(from: Half, x: Float32Array, y: Float32Array, abandon?: () => boolean): Promise<boolean>;
  /** Writes the operator's own vector that has these two halves. `out` must not overlap them. */
  join(vectors: Float32Array[], out: Float64Array): Promise<void>;
  release(): void;
}

export interface Halvable {
  /** Null if it has no such halves, or cannot work on them in single precision. */
  createHalves(team: Team): Halves | null;
}

export const halvesOf = (operator: Operator & Partial<Halvable>, team: Team): Halves | null =>
  operator.createHalves?.(team) ?? null;
