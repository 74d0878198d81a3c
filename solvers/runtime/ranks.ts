// The processes over which one vector is split. Each runs the same program, and makes the same calls in the same order.
import type { Reals } from "./shared.ts";

/** Of the numbers in one array: how many belong to each rank, and where they begin. */
export interface Parcels {
  values: Reals;
  counts: Int32Array;
  starts: Int32Array;
}

/** All calls are collective: they wait until every rank has made them. Only the main thread may. */
export interface Ranks {
  readonly rank: number;
  readonly size: number;
  /** The few numbers that each rank gives, by rank. Their counts may differ. */
  gather(values: number[]): number[][];
  /** Hands each rank its parcel of `sent`, and fills `received` with theirs for this one. All have one precision. */
  exchange(sent: Parcels, received: Parcels): void;
}

/** No plan is made for more. */
export const MOST_RANKS = 2 ** 20;

/** A process by itself. */
export const ALONE: Ranks = {
  rank: 0,
  size: 1,
  gather: (values) => [values],
  exchange({ values, counts: [count], starts: [start] }, received) {
    received.values.set(values.subarray(start, start + count), received.starts[0]);
  },
};

/** Adds in the order of the ranks, so that all get the same digits. */
export const sumOver = (ranks: Pick<Ranks, "gather">, values: number[]): number[] =>
  ranks.gather(values).reduce((sums, part) => sums.map((sum, i) => sum + part[i]));

export const leastOver = (ranks: Ranks, value: number): number => Math.min(...ranks.gather([value]).flat());

export const mostOver = (ranks: Ranks, value: number): number => -leastOver(ranks, -value);

/** For a choice that rests on a clock, a signal or a file, which one rank may see before another. */
export const onAnyRank = (ranks: Ranks, isSo: boolean): boolean =>
  ranks.gather([+isSo]).some(([flag]) => flag === 1);

/** Plain data of each rank, by rank. It travels as JSON, a number for each character, so it should be small. */
export function gatherData<Data>(ranks: Ranks, data: Data): Data[] {
  if (ranks.size === 1) return [data];
  const all = ranks.gather([...Buffer.from(JSON.stringify([data]))]);
  return all.map((bytes) => JSON.parse(Buffer.from(bytes).toString())[0]);
}
