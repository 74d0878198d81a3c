// The contract between the search and whatever works in one sector.
import type { Operator } from "../matrices/operator.ts";
import type { Snapshot, StopReason } from "../runtime/monitor.ts";
import type { Goal } from "./level.ts";
import type { RankedSector } from "./ranking.ts";

/** The order of the work. Cheap stages come first, since they give the intervals that spare the costly ones. */
export const STAGES = {
  /** No sector holds a vector yet. */
  firstResult: 0,
  smallSelection: 1,
  /** This stage and the next are the two time slices in single precision. */
  coarse: 2,
  lowestLevel: 4,
  furtherLevels: 5,
  largeSelection: 6,
  /** The answer's vector was freed for want of memory, and is made anew. */
  lostVector: 7,
} as const;

/** A solver's place in the queue for the next time slice. The lowest stage goes first, and within it the lowest order. */
export interface Priority {
  stage: number;
  order: number;
}

/** What is known of a sector's lowest level without a vector: it lies from `floor` to `energy`. */
export interface Bounds {
  floor: number;
  energy: number;
}

/** What a solver may know of the search. */
export interface SearchView {
  readonly goal: Goal;
  /** The sector that ranks lowest, and all that have not been dropped. */
  readonly leader: IntervalSolver;
  readonly survivors: readonly IntervalSolver[];
  /** How many sectors are done, dropped and left. */
  readonly tally: Snapshot["sectors"];
  /** A level whose interval lies above this energy is not wanted. */
  cutoff(): number;
  /** Tells the monitor that a level has changed. */
  report(): void;
}

/** What a sector's place in the queue may rest on. */
export type QueueView = Pick<SearchView, "leader" | "survivors">;

/** A unit vector. It may be a view that holds only until any solver of the search works again. */
export interface SolvedState {
  operator: Operator;
  vector: Float64Array;
  /** (Hx)_j / x_j at the reference's coordinate j. If x is complex: its real part, at the amplitude that j is a part of. */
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
  priority(search: QueueView): Priority | null;
  /** Works for one time slice. Gives null, or the limit that ends the search. */
  narrow(search: SearchView): Promise<StopReason | null>;
  /** Makes the lowest energy exact for its vector, after a limit has cut the work short. */
  certify?(): Promise<void>;
  /** Gives up the sector and its vectors. The levels stay. */
  drop(): void;
}

/** One that also hands out the states of its levels. */
export interface SectorSolver extends IntervalSolver {
  /** The states of one sector are orthonormal if no other sector's is asked for between them. It may throw `VectorLost`. */
  state(level: number, copy: number): Promise<SolvedState>;
  /** Marks the sector as the answer, after the search. Its lowest state is then never lost. */
  keep?(): void;
}

/** A vector was freed for want of memory, and a limit ended the work of finding it again. */
export class VectorLost extends Error {
  constructor(readonly stopReason: StopReason) {
    super(`A vector could not be found again (${stopReason}).`);
  }
}

/** The value of some work on states, or the limit that kept one of their vectors from being found again. */
export const unlessLost = <Value>(work: Promise<Value>): Promise<Value | StopReason> =>
  work.catch((error: unknown) => {
    if (error instanceof VectorLost) return error.stopReason;
    throw error;
  });
