import { InputError } from "../../solvers/runtime/input-error.ts";
import { checkConfig } from "../config/check.ts";
import type { Config } from "../config/config.ts";
import { override } from "../config/override.ts";
import type { Checkpoint, CheckpointHeader } from "../files/checkpoint-schema.ts";
import { isTrace } from "../files/trace.ts";
import type { AnyResult } from "../results/frame.ts";
import type { Result } from "../results/result.ts";
import { runTask } from "../run/lifecycle.ts";
import type { Execution, SolveOptions, Task } from "../run/task.ts";
import { taskNamed } from "./registry.ts";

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

/** Ranks hold dense vectors in the site basis, and no others. */
async function checkFitsRanks(checkpoint: Checkpoint): Promise<void> {
  const { path, header, sectors } = checkpoint;
  const { basisOf } = await import("../run/pieces/stored-level.ts");
  const isSparse =
    checkConfig(header.config).solver?.storage === "sparse" || sectors.some(({ course }) => course);
  const obstacle =
    basisOf(checkpoint) === "momentum" ? "in the momentum basis" : isSparse && "on sparse storage";
  if (obstacle)
    throw new InputError(
      `--mpi: ${path} is of a run ${obstacle}, which cannot be split over ranks; resume it without --mpi.`,
    );
}

/** `threads` and `memory` are for each process, so they hold only for as many as they were given to. Gives the notes. */
function dropResources({ solver = {} }: Config, changes: Config, before: number, now: number): string[] {
  if (before === now) return [];
  const dropped = (["threads", "memory"] as const).filter(
    (key) => solver[key] !== undefined && changes.solver?.[key] === undefined,
  );
  const whom = before === 1 ? "one process" : `each of ${before} ranks`;
  return dropped.map((key) => {
    const note = `solver.${key} = ${solver[key]} was for ${whom}, so this run took the default; --${key} sets it.`;
    delete solver[key];
    return note;
  });
}

/** `check` sees the config before any work is done. */
export async function resumeWith(
  path: string,
  changes: Config,
  execution: Execution,
  check?: (config: Config, task: Task) => void,
): Promise<AnyResult> {
  const { ranks } = execution;
  const resumed = (await import("../files/checkpoint.ts")).openCheckpoint(path, ranks);
  try {
    if (ranks) await checkFitsRanks(resumed);
    const [saved, given] = [configToResume(resumed.header, path), checkConfig(changes)];
    const notes = dropResources(saved, given, resumed.header.ranks ?? 1, ranks?.size ?? 1);
    const config = override(saved, given);
    const task = taskNamed(resumed.header.task?.name);
    check?.(config, task);
    const result = await runTask(task, config, { ...execution, resumed });
    return { ...result, warnings: [...result.warnings, ...notes] };
  } finally {
    resumed.close();
  }
}

/** Goes on with a saved run, and gives the result of the command that saved it. `changes` may set other limits and outputs. */
export const resume = <Saved extends AnyResult = Result>(
  path: string,
  changes: Config = {},
  { onProgress, signal }: SolveOptions = {},
): Promise<Saved> => resumeWith(path, changes, { onProgress, signal }) as Promise<Saved>;
