// A matrix may come in any unit, so what counts as a small energy follows from its norm.
import { InputError } from "../runtime/input-error.ts";
import type { Operator } from "./operator.ts";
import { structureOf } from "./structure.ts";

/** For energies of order 1, states this close to the lowest count as degenerate with it. */
export const DEGENERACY_WINDOW = 1e-8;

/** Residuals are squared, which must neither overflow nor vanish. */
const NORMS = { least: 1e-120, most: 1e120 };
/** The error estimates cannot fall below about this many roundings of the norm. Descent adds up more of them. */
const ROUNDINGS = { auto: 64, descent: 1024 };

/** 1e-8 times the lesser of 1 and the norm, but no less than rounding allows: the default `tol`, and the width of a level. */
export function resolutionOf(operator: Operator, method = "auto"): number {
  const norm = operator.isStored ? structureOf(operator).norm || 1 : 1;
  if (norm < NORMS.least || norm > NORMS.most)
    throw new InputError(
      `matrix: its norm is ${norm.toPrecision(3)}, too ${norm < 1 ? "small" : "large"} to square; rescale it to between ${NORMS.least} and ${NORMS.most}.`,
    );
  return Math.max(
    DEGENERACY_WINDOW * Math.min(1, norm),
    ROUNDINGS[method === "auto" ? method : "descent"] * Number.EPSILON * norm,
  );
}
