// What it takes to read a vector of the site basis in plane waves.
import type { Filling } from "../../determinants/determinant.ts";
import { binomial } from "../../determinants/ranking.ts";
import { pairsInTransform } from "./fourier.ts";
import { LINE } from "./rotation-kernels.ts";

/** Each thread needs a panel over all strings, and the work is too short to pay for more of those. */
export const MOST_THREADS = 16;
/** The columns of one order. */
export const MOST_COLUMNS = 64;
/** The down strings that a pass over the rows keeps. Only very strong coupling then needs a second pass. */
export const KEPT_STRINGS = 2048;
/** For each string: its tables in both bases, and its orbit. */
const STRING_BYTES = 160;

/** For a sector whose group has so many operations. Few strings have a short orbit. */
export function waveBytes(sites: number, { up, down }: Filling, order: number, threads: number): number {
  const [ups, downs] = [binomial(sites, up), binomial(sites, down)];
  const rows = Math.min(ups, Math.ceil((1.5 * ups) / order) + order);
  const tables = [...new Set([up, down])].reduce(
    (sum, electrons) =>
      sum + 8 * pairsInTransform(sites, electrons) + STRING_BYTES * binomial(sites, electrons),
    0,
  );
  const scratch = 8 * LINE * Math.max(ups, downs) + 40 * downs;
  const columns = 16 * (rows * Math.min(downs, KEPT_STRINGS) + (MOST_COLUMNS * ups) / sites);
  return tables + columns + Math.min(threads, MOST_THREADS) * scratch;
}
