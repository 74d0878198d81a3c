// What a method is given for a run, and what it gives back.
import type { Crossovers } from "../../../solvers/runtime/crossovers.ts";
import type { Monitor } from "../../../solvers/runtime/monitor.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { SolvedState } from "../../../solvers/search/sector-solver.ts";
import type { OpenSector, Problem } from "../../problems/problem.ts";
import type { Finding, Observables, Result } from "../../results/result.ts";
import type { ObservationCost, Resources } from "./resources.ts";
import type { Checkpointer, SavedSector } from "./saved-sector.ts";

export interface Run {
  problem: Problem;
  resources: Resources;
  team: Team;
  monitor: Monitor;
  checkpointer: Checkpointer;
  crossovers: Crossovers;
  /** By sector. */
  saved: (SavedSector | undefined)[];
  /** The penalty on higher spins with which they were saved. */
  spinPenalty?: number;
}

/** A unit vector, which holds until the next state is asked for. Over several ranks, operator and vector are this rank's parts. */
export interface Eigenstate extends SolvedState {
  sector: OpenSector;
  /** Where the method has followed it. */
  leadingProjectedEnergy?: number | null;
}

/** What a method leaves behind: its numbers, and the way to its vectors. */
export interface Outcome {
  finding: Finding;
  state(): Promise<Eigenstate>;
  /** One state of each set of equivalent ones in the lowest level, the state found among them. Those of a sector follow one another. */
  multiplet: (() => Promise<Eigenstate>)[];
  /** The state of each of the finding's levels, or null if its selection was freed. One state has one function. */
  levels?: ((() => Promise<Eigenstate>) | null)[];
  /** Whether the reference is, among equals, the heaviest in the state. */
  choosesReference: boolean;
  /** c in A = cI - H, as a method of the paper has used it. */
  shift?: number;
}

/** How a run measures its observables and expectation values. */
export interface Observation extends ObservationCost {
  measure(
    run: Run,
    outcome: Outcome,
  ): Promise<
    Pick<Result, "expectations"> & {
      observables: Omit<Observables, "referenceWeight"> | null;
      warnings: string[];
    }
  >;
}

/** `read` may use the outcome's vectors, which are gone after it. */
export type Runner = <T>(run: Run, read: (outcome: Outcome) => Promise<T>) => Promise<T>;
