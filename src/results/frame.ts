// What the results of all tasks have in common.

import type { StopReason } from "../../solvers/runtime/monitor.ts";
import type { Input, TaskInput, TaskName } from "../config/config.ts";

export interface AnyResult {
  /** A result of `solve` has none. */
  task?: string;
  converged: boolean;
  stopReason: StopReason;
  /** A full product H·x counts as one access for each column. */
  columnAccesses: number;
  seconds: number;
  /** With --mpi: the processes over which each vector was split. */
  ranks?: number;
  /** What a user should know about this result, as sentences. */
  warnings: string[];
  input: Input;
  version: string;
  format: number;
}

/** The result of a task that works in pieces. */
export interface PiecedResult extends AnyResult {
  /** The basis that a lattice or a graph was worked in, and that its checkpoint is in. Older results do not have it. */
  basis?: "momentum" | "site";
  /** Whether some of what was asked for is missing. */
  partial: boolean;
}

export interface TaskResult<Name extends TaskName> extends PiecedResult {
  task: Name;
  input: TaskInput<Name>;
}
