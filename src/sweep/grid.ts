// The lists of a sweep, and the order in which their values joined it.
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Config } from "../config/config.ts";

const MAX_POINTS = 100_000;

/** The grid as it once was: for each swept key, the places that its values then have in today's list. */
export type Stage = number[][];

/** Every choice of one item from each list, with the last list running fastest. */
export function product<T>(lists: T[][]): T[][] {
  return lists.reduce(
    (choices: T[][], list) => choices.flatMap((choice) => list.map((item) => [...choice, item])),
    [[]],
  );
}

/** The ranges of a checked config are written out. */
type Values = unknown[] | { grid: number[] };

const countOf = (values: Values): number =>
  "grid" in values ? values.grid.reduce((count, side) => count * side) : values.length;

const listOf = (values: Values): unknown[] =>
  "grid" in values
    ? product(values.grid.map((count) => Array.from({ length: count }, (_, i) => i / count)))
    : values;

/** The values of each swept key. */
export function listsOf({ sweep = {} }: Config): unknown[][] {
  const lists = Object.values(sweep) as Values[];
  const count = lists.reduce((total, values) => total * countOf(values), 1);
  if (count > MAX_POINTS) throw new InputError(`[sweep] has ${count} points: give at most ${MAX_POINTS}.`);
  return lists.map(listOf);
}

export const wholeStage = (lists: unknown[][]): Stage => lists.map((list) => [...list.keys()]);
