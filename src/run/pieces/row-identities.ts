// The means to check the identities that the rows of a result obey.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import type { Occupancy } from "../../../hamiltonians/models/local-space.ts";
import { checkIdentity } from "../../../solvers/runtime/identity.ts";

/** The electrons and the orbitals outside a frozen core. */
export interface Filled extends Filling {
  orbitals: number;
  /** Where the config leaves the filling open: all that a state may have. */
  fillings?: Filling[];
  /** What H conserves. By default it is both. */
  keeps?: Record<"electrons" | "Sz", boolean>;
  /** What each site may hold. By default that is any electrons. */
  occupancies?: readonly Occupancy[];
  /** Whether H treats up and down alike, as is assumed unless this is false. */
  areSpinsAlike?: boolean;
}

/** What rounding may add to a number of the size 1, with much room. */
export const ROUNDING = 1e-6;

/** `at` names the row. NaN lies within no bounds. */
export const boundsAt =
  (at: string, slack: number) =>
  (identity: string, value: number, low: number, high = low, ownSlack = slack): void =>
    checkIdentity(
      value >= low - ownSlack && value <= high + ownSlack,
      identity,
      () => `at ${at} it is ${value}, and not ${low === high ? low : `from ${low} to ${high}`}`,
    );
