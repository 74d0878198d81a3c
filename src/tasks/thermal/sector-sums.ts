// What is known of one sector. These are the pieces of a checkpoint, so they are part of the stored format.
import type { Sums } from "../../../solvers/krylov/traces/boltzmann.ts";

/** The observable of the sums is the number of doubly occupied sites. */
export interface SectorSums {
  /** Over the levels that were taken exactly. */
  exact: Sums | null;
  /** Over the other `states`: the mean of so many random vectors. */
  sampled: Sums | null;
  samples: number;
  states: number;
  /** The highest level, roughly. */
  top: number;
  /** "survey" is one random vector without the observable, which only tells how much the sector matters. */
  method: "diagonalisation" | "survey" | "lanczos";
  /** Whether every quadrature has settled. */
  isSettled: boolean;
}

export const partsOf = ({ exact, sampled }: SectorSums): Sums[] =>
  [exact, sampled].filter((part) => part !== null);

export const lowestOf = (sums: SectorSums): number => Math.min(...partsOf(sums).map(({ lowest }) => lowest));

/** The largest |E|, which sets the size of rounding errors. */
export const scaleOf = (sums: SectorSums): number => Math.max(-lowestOf(sums), sums.top);
