import { InputError } from "../../solvers/runtime/input-error.ts";
import { abridged } from "../config/spellings.ts";
import { EXIT } from "../results/exit-status.ts";

/** Prints what went wrong, and gives the exit status. */
export function reportFailure(error: unknown, who = ""): number {
  if (error instanceof InputError) {
    console.error(`error: ${who}${abridged(error.message)}`);
    return EXIT.badInput;
  }
  console.error(`${who}hubbard-fci failed through a fault of its own:`, error);
  return EXIT.fault;
}
