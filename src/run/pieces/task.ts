// A task that works in pieces, such as sectors, momenta or times. A piece that is finished is never done again.

import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Input, TaskInput, TaskName } from "../../config/config.ts";
import type { Checkpoint } from "../../files/checkpoint-schema.ts";
import type { OrbitalBasis } from "../../results/result.ts";
import type { MemoryPlan } from "../memory/plan.ts";
import type { OpenRun, SolveOptions } from "../task.ts";
import type { Filled } from "./row-identities.ts";

type Listener = SolveOptions["onProgress"];

export interface StagedRun<Understood extends Input = Input> extends OpenRun<Understood> {
  /** These hear of the progress of the search for the ground level, and of that of the pieces. */
  stages: { search: Listener; pieces: Listener };
  /** Does `work` on so many threads, and on all the ranks that the run has. */
  withTeam<T>(threads: number, work: (team: Team) => Promise<T>): Promise<T>;
}

export type TaskRun<Name extends TaskName = TaskName> = StagedRun<TaskInput<Name>>;

export interface TaskOutcome<Fields> {
  fields: Fields;
  /** It is "tolerance" if all is finished and has converged. */
  stopReason: StopReason;
  partial: boolean;
  /** The largest coupling of the H that it has worked with, by which `check` judges rounding. */
  energyScale?: number;
  /** For `check`, where its states are not those that the config's model leaves open. */
  filled?: Partial<Filled>;
  warnings: string[];
}

/** It refuses bad input, and work that does not fit the memory, before it starts any. */
export type TaskFunction<Name extends TaskName, Fields> = (
  run: TaskRun<Name>,
) => Promise<TaskOutcome<Fields>>;

/** The part of a task that only a run loads. */
export interface Work<Name extends TaskName, Fields> {
  run: TaskFunction<Name, Fields>;
  /** The very function by which `run` plans its memory. */
  plan(run: Pick<TaskRun<Name>, "input" | "crossovers" | "execution">): Promise<MemoryPlan>;
  /** The fields of a run that was stopped in its set-up. */
  nothingYet: Fields;
  /** The basis in which it will work on a lattice or a graph. By default that is the site basis. */
  basis?(input: TaskInput<Name>, resumed?: Checkpoint): OrbitalBasis;
  /** Throws if the fields break an identity that every right answer obeys. */
  check?(found: Fields & { input: TaskInput<Name> }, filled: Filled, energyScale?: number): void;
}
