import { checkConfig } from "../config/check.ts";
import { type Config, isTaskName } from "../config/config.ts";
import { override } from "../config/override.ts";
import type { CheckpointHeader } from "../files/checkpoint-schema.ts";
import { isTrace } from "../files/trace.ts";
import type { Result } from "../results/result.ts";
import type { TaskResult } from "../results/task-results.ts";
import { type Execution, execute, type SolveOptions } from "./ground-state/execute.ts";

/** The limit that ended the run is lifted, and its trace goes on if it is still there. */
function configToResume({ config, stopReason }: CheckpointHeader, path: string): Config {
  const { solver = {}, output: { trace, ...output } = {}, ...rest } = checkConfig(config);
  if (stopReason === "max-time") delete solver.maxTime;
  if (stopReason === "max-columns") delete solver.maxColumns;
  return {
    ...rest,
    solver,
    output: { ...output, checkpoint: path, ...(trace && isTrace(trace) && { trace }) },
  };
}

/** `check` sees the config before any work is done. */
export async function resumeWith(
  path: string,
  changes: Config,
  execution: Execution,
  check?: (config: Config, isOfSolve: boolean) => void,
): Promise<Result | TaskResult> {
  const resumed = (await import("../files/checkpoint.ts")).openCheckpoint(path);
  try {
    const config = override(configToResume(resumed.header, path), checkConfig(changes));
    const task = resumed.header.task?.name ?? "solve";
    check?.(config, !isTaskName(task));
    if (!isTaskName(task)) return (await execute(config, { ...execution, resumed })).result;
    return await (await import("./run-task.ts")).runTask(task, config, { ...execution, resumed });
  } finally {
    resumed.close();
  }
}

/** Goes on with a saved run, and gives the result of the command that saved it. `changes` may set other limits and outputs. */
export const resume = <Saved extends Result | TaskResult = Result>(
  path: string,
  changes: Config = {},
  { onProgress, signal }: SolveOptions = {},
): Promise<Saved> => resumeWith(path, changes, { onProgress, signal }) as Promise<Saved>;
