// What `spectrum`, `thermal` and `evolve` are given for a run, and what they give back. Each does its work in pieces,
// such as sectors, momenta or times, and a piece that is finished is never done again.
import type { Crossovers } from "../../../solvers/runtime/crossovers.ts";
import type { Monitor, StopReason } from "../../../solvers/runtime/monitor.ts";
import type { TaskInput, TaskName } from "../../config/config.ts";
import type { TaskFields } from "../../results/task-results.ts";
import type { Execution } from "../ground/execute.ts";
import type { SavedWork } from "./saved-work.ts";

export interface TaskRun<Name extends TaskName = TaskName> {
  name: Name;
  input: TaskInput<Name>;
  monitor: Monitor;
  saved: SavedWork;
  crossovers: Crossovers;
  execution: Execution;
}

export interface TaskOutcome<Name extends TaskName> {
  fields: TaskFields[Name];
  /** "tolerance" if all is finished and has converged. */
  stopReason: StopReason;
  partial: boolean;
  warnings: string[];
}

/** It refuses bad input, and work that does not fit the memory, before it starts any. */
export type Task<Name extends TaskName> = (run: TaskRun<Name>) => Promise<TaskOutcome<Name>>;
