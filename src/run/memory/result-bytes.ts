// What the result of a task takes in the plan of memory. Its JSON and CSV are streamed, and take no more.
import type { Input } from "../../config/config.ts";
import { MAX_DRAWN } from "../../figures/thin.ts";

// These sizes were measured, and include the garbage that V8 lets lie.
/** A row's objects, its entry in the input, and its line in the printed table. */
export const ROW_BYTES = 1100;
/** A number in the result and in the sums that it comes from. A checkpoint packs it once more. */
const [NUMBER_BYTES, PACKED_BYTES] = [24, 16];
/** A number in a report: in its figure, in that figure's CSV, and in the page. */
const DRAWN_BYTES = 250;
/** The libraries that draw, beyond the room that the run has left them. */
const DRAWING_BYTES = 15 * 2 ** 20;

/** For a table with a column for each curve. */
export const resultBytes = ({ output }: Input, rows: number, columns: number): number =>
  rows * columns * (NUMBER_BYTES + (output.checkpoint === undefined ? 0 : PACKED_BYTES)) +
  (output.report === undefined ? 0 : DRAWING_BYTES + Math.min(rows, MAX_DRAWN) * columns * DRAWN_BYTES);
