// What is known of one sector. These are the pieces of a checkpoint, so they are part of the stored format.
import type { Sums } from "../../../solvers/krylov/traces/boltzmann.ts";

/** The first observable of the sums is the number of doubly occupied sites. Those of the expectations follow. */
export interface SectorSums {
  /** Over the levels that were taken exactly. */
  exact: Sums | null;
  /** Over the other `states`: the mean of so many random vectors. */
  sampled: Sums | null;
  samples: number;
  states: number;
  /** The highest level, roughly. */
  top: number;
  /** "survey" is one random vector without observables, which only tells how much the sector matters. */
  method: "diagonalisation" | "survey" | "lanczos";
  /** Whether every quadrature has settled. */
  isSettled: boolean;
  /** The fingerprint of the expectations that were measured, if there were any. */
  measured?: string;
}

/** Older checkpoints have one observable, as a number in place of a list. */
const withLists = (sums: Sums | null): Sums | null =>
  sums && typeof sums.moments[0].observed === "number"
    ? { ...sums, moments: sums.moments.map((own) => ({ ...own, observed: [own.observed].flat() })) }
    : sums;

/** A saved piece, unless it was made for other expectations than the `measured` ones. A survey serves for any. */
export const usableSums = (saved: SectorSums | undefined, measured?: string): SectorSums | undefined =>
  saved && (saved.method === "survey" || saved.measured === measured)
    ? { ...saved, exact: withLists(saved.exact), sampled: withLists(saved.sampled) }
    : undefined;

export const partsOf = ({ exact, sampled }: SectorSums): Sums[] =>
  [exact, sampled].filter((part) => part !== null);

export const lowestOf = (sums: SectorSums): number => Math.min(...partsOf(sums).map(({ lowest }) => lowest));

/** The largest |E|, which sets the size of rounding errors. */
export const scaleOf = (sums: SectorSums): number => Math.max(-lowestOf(sums), sums.top);
