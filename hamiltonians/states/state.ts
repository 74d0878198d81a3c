import type { Basis } from "../bases/basis.ts";

/** A basis and a vector on it, of any length. Neither changes. */
export interface State {
  readonly basis: Basis;
  readonly vector: Float64Array;
  /** Of a complex state, whose real part is `vector`. */
  readonly imaginary?: Float64Array;
}
