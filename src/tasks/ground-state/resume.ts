import { checkConfig } from "../../config/check.ts";
import type { Config } from "../../config/config.ts";
import { override } from "../../config/override.ts";
import type { CheckpointHeader } from "../../files/checkpoint-schema.ts";
import { isTrace } from "../../files/trace.ts";
import type { Result } from "../../results/result.ts";
import { type Execution, execute, type SolveOptions } from "./execute.ts";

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

export async function resumeWith(path: string, changes: Config, execution: Execution): Promise<Result> {
  const resumed = (await import("../../files/checkpoint.ts")).openCheckpoint(path);
  try {
    const config = override(configToResume(resumed.header, path), checkConfig(changes));
    return (await execute(config, { ...execution, resumed })).result;
  } finally {
    resumed.close();
  }
}

/** Goes on with a saved run. `changes` may set other limits and outputs. */
export const resume = (
  path: string,
  changes: Config = {},
  { onProgress, signal }: SolveOptions = {},
): Promise<Result> => resumeWith(path, changes, { onProgress, signal });
