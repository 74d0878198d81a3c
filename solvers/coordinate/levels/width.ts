// The sizes of a descent of several levels, which a plan needs before any solver is loaded.
import { movesTogether, recipeOf } from "../catalogue.ts";
import type { DescentSettings } from "../settings.ts";

/** Columns beyond the wanted ones. With them, the last level need not be parted from a close one above it. */
export const SPARE_COLUMNS = 2;
/** Rows in a step of multi-coordinate descent, by default. */
const TOGETHER = 64;

export const levelBatch = ({ method, batch }: DescentSettings, dimension: number): number =>
  batch ?? (movesTogether(method) ? Math.min(TOGETHER, dimension) : 1);

/** What several levels take beside the vectors of one: X and R, and two more such for a step on all rows. */
export const levelVectors = (method: string, states: number): number =>
  states > 1 ? (states + SPARE_COLUMNS) * (recipeOf(method).pick === "all" ? 4 : 2) + 1 : 0;
