// Hands the missing tasks of a sweep to Slurm.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Config } from "../config/config.ts";
import { mapPaths } from "../config/paths.ts";
import { isDone, type Sweep, tasksOf } from "../sweep/tasks.ts";
import { type JobArray, jobScript, sbatchOptions, wordsOf } from "./job-script.ts";

/** Slurm's own default. */
const MAX_ARRAY_SIZE = 1001;

/**
 * SQUEUE_* would hide queued tasks. The others describe a job from within which this one is submitted, and would
 * reach the tasks as if they were their own.
 */
const MISLEADING = /^(SQUEUE_|SLURM_(MEM_PER_|CPUS_PER_TASK|TRES_PER_TASK|CPU_BIND|RESTART_COUNT|STEP_))/;

function call(command: string, words: string[], input?: string): string {
  const { error, status, stdout, stderr } = spawnSync(command, words, {
    input,
    env: Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING.test(name))),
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
function queuedTasks(marks: string[], { slurm: { sbatch = [] } = {} }: Config): Set<number> {
  const clusters =
    sbatch.map((option) => /^(?:--clusters?[= ]|-M ?)(.+)/.exec(option)?.[1]).findLast(Boolean) ??
    process.env.SBATCH_CLUSTERS;
  const words = [
    "--noheader",
    "--array",
    "--all",
    "--format=%K %k",
    ...(clusters ? [`--clusters=${clusters}`] : []),
  ];
  const lines = call("squeue", words).split("\n");
  return new Set(
    lines
      .map((line) => new RegExp(`^(\\d+) (?:${marks.join("|")})\\+(\\d+)`).exec(line))
      .flatMap((match) => (match ? Number(match[1]) + Number(match[2]) : [])),
  );
}

/** Without links. The folder need not exist yet. */
const realPathOf = (path: string): string =>
  existsSync(path) || dirname(path) === path
    ? realpathSync(path)
    : join(realPathOf(dirname(path)), basename(path));

/** One array for each block of tasks that is not all done or queued. A dry run asks Slurm nothing. */
export async function jobArrays(
  sweep: Sweep,
  isDryRun: boolean,
): Promise<{ arrays: JobArray[]; queued: number }> {
  const [folder, config] = [resolve(sweep.folder.path), mapPaths(sweep.config, resolve)];
  // Tasks that version 0.1 has queued bear the mark of the path as it was given.
  const marks = [realPathOf(folder), folder].map(
    (path) =>
      `hubbard-fci-${createHash("sha256")
        .update(`${path} ${config.slurm?.split ?? "points"}`)
        .digest("hex")
        .slice(0, 12)}`,
  );
  const [limit, queued] = isDryRun
    ? [MAX_ARRAY_SIZE, new Set<number>()]
    : [arrayLimit(), queuedTasks(marks, config)];
  const [tasks, program] = [await tasksOf(sweep), [process.execPath, realpathSync(process.argv[1])]];
  const arrays: JobArray[] = [];
  for (let offset = 1; offset <= tasks.length; offset += limit) {
    const indices = tasks
      .slice(offset - 1, offset - 1 + limit)
      .flatMap((task, index) => (queued.has(offset + index) || isDone(sweep, task) ? [] : index));
    if (indices.length > 0)
      arrays.push({ config, folder, program, tag: `${marks[0]}+${offset}`, offset, indices });
  }
  return { arrays, queued: queued.size };
}

/** Gives the job's id. SBATCH_* variables override a script's options, and only the command line overrides them. */
export const submit = (array: JobArray): string =>
  call("sbatch", ["--parsable", ...sbatchOptions(array).flatMap(wordsOf)], jobScript(array))
    .trim()
    .split(";")[0];
