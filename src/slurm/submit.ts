// Hands the missing tasks of a sweep to Slurm.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { mapPaths } from "../config/paths.ts";
import { isDone, type Sweep, tasksOf } from "../sweep/tasks.ts";
import { type JobArray, jobScript } from "./job-script.ts";

/** Slurm's own default. */
const MAX_ARRAY_SIZE = 1001;

function call(command: string, words: string[], input?: string): string {
  const { error, status, stdout, stderr } = spawnSync(command, words, {
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if ((error as NodeJS.ErrnoException | undefined)?.code === "ENOENT")
    throw new InputError(
      `--slurm: the command ${command} is not on the PATH; run this on the cluster, or see the script with --dry-run.`,
    );
  if (status !== 0)
    throw new InputError(
      `--slurm: ${command} failed: ${stderr?.trim().replaceAll("\n", "; ") || error?.message}`,
    );
  return stdout;
}

/** Indices lie below MaxArraySize, and max_array_tasks may allow fewer of them. */
function arrayLimit(): number {
  const settings = call("scontrol", ["show", "config"]);
  const [size, tasks] = [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/].map((pattern) =>
    Number(pattern.exec(settings)?.[1] ?? Infinity),
  );
  if (size === 0)
    throw new InputError(
      "--slurm: this cluster has job arrays switched off (MaxArraySize = 0); run the sweep inside one job.",
    );
  return Math.min(size === Infinity ? MAX_ARRAY_SIZE : size, tasks);
}

/** The numbers of the tasks that wait or run. A job's comment holds the sweep's mark and the offset of its indices. */
function queuedTasks(mark: string): Set<number> {
  const lines = call("squeue", ["--noheader", "--array", "--all", "--format=%K %k"]).split("\n");
  return new Set(
    lines
      .map((line) => new RegExp(`^(\\d+) ${mark}\\+(\\d+)`).exec(line))
      .flatMap((match) => (match ? Number(match[1]) + Number(match[2]) : [])),
  );
}

/** One array for each block of tasks that is not all done or queued. A dry run asks Slurm nothing. */
export async function jobArrays(
  sweep: Sweep,
  isDryRun: boolean,
): Promise<{ arrays: JobArray[]; queued: number }> {
  const [folder, config] = [resolve(sweep.folder.path), mapPaths(sweep.config, resolve)];
  const mark = `hubbard-fci-${createHash("sha256")
    .update(`${folder} ${config.slurm?.split ?? "points"}`)
    .digest("hex")
    .slice(0, 12)}`;
  const [limit, queued] = isDryRun ? [MAX_ARRAY_SIZE, new Set<number>()] : [arrayLimit(), queuedTasks(mark)];
  const [tasks, program] = [await tasksOf(sweep), [process.execPath, realpathSync(process.argv[1])]];
  const arrays: JobArray[] = [];
  for (let offset = 1; offset <= tasks.length; offset += limit) {
    const indices = tasks
      .slice(offset - 1, offset - 1 + limit)
      .flatMap((task, index) => (queued.has(offset + index) || isDone(sweep, task) ? [] : index));
    if (indices.length > 0)
      arrays.push({ config, folder, program, tag: `${mark}+${offset}`, offset, indices });
  }
  return { arrays, queued: queued.size };
}

/** Gives the job's id. */
export const submit = (array: JobArray): string =>
  call("sbatch", ["--parsable"], jobScript(array)).trim().split(";")[0];
