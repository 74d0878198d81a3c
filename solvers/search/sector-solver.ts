// The contract between the search and whatever works in one sector.
import type { Operator } from "../matrices/operator.ts";
import type { StopReason } from "../runtime/monitor.ts";
import type { Goal } from "./level.ts";
import type { RankedSector } from "./ranking.ts";

/** The order of the work. Cheap stages come first, since they give the intervals that spare the dear ones. */
export const STAGES = {
  firstResult: 0,
  smallSelection: 1,
  /** And the next: the two time slices in single precision. */
  coarse: 2,
  lowestLevel: 4,
  furtherLevels: 5,
  largeSelection: 6,
  lostVector: 7,
} as const;

/** A solver's claim to the next time slice. The lowest stage goes first, and within it the lowest order. */
export interface Claim {
  stage: number;
  order: number;
}

/** What a solver may know of the search. */
export interface Standing {
  readonly goal: Goal;
  readonly leader: IntervalSolver;
  readonly survivors: readonly IntervalSolver[];
  cutoff(): number;
  /** Tells the monitor that a level has changed. */
  report(): void;
}

/** A unit vector. It may be a view that holds only until any solver of the search works again. */
export interface SolvedState {
  operator: Operator;
  vector: Float64Array;
  /** (Hx)_j / x_j at the reference's coordinate j. */
  projectedEnergyAt(j: number): number | null;
}

/** It offers energy intervals for the lowest levels of one sector, and narrows them in time slices. */
export interface IntervalSolver extends RankedSector {
  readonly dimension: number;
  /** The coordinates that it holds. */
  readonly stored: number;
  /** Whether it holds the lowest level's vector. */
  readonly hasState: boolean;
  /** Why it has given up on a level that may be wanted, or null. */
  readonly shortfall: StopReason | null;
  /** The share of its work that is done, from 0 to 1: an estimate. */
  readonly progress: number;
  readonly projectedEnergy: number | null;
  /** Null if it has nothing left to do. */
  claim(standing: Standing): Claim | null;
  /** Works for one time slice. Gives null, or the limit that ends the search. */
  narrow(standing: Standing): Promise<StopReason | null>;
  /** Makes the lowest energy exact for its vector, after a limit has cut the work short. */
  certify?(): Promise<void>;
  /** Gives up the sector and its vectors. The levels stay. */
  drop(): void;
}

/** One that also hands out the states of its levels. */
export interface SectorSolver extends IntervalSolver {
  state(level: number, copy: number): Promise<SolvedState>;
}
