// The batch script of one job array. It holds its config, so later edits of the file do not reach it.
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Config } from "../config/config.ts";
import { bytesOf } from "../config/spellings.ts";
import { EXIT } from "../results/exit-status.ts";
import { timeLimitOf } from "./time-limit.ts";

const DEFAULT_REQUEUES = 20;
/** For writing the checkpoint. Slurm may send the signal up to a minute earlier still. */
const MAX_WARNING_SECONDS = 300;
/** The cluster's default limit may be only a few minutes, and a longer warning would then come at the start. */
const WARNING_SECONDS_BY_DEFAULT = 60;
/** Slurm counts more against a job than our process: its step daemons, the shell, srun and the kernel's page tables. */
const MEMORY_ROOM = { megabytes: 128, share: 0.02 };

export interface JobArray {
  /** With absolute paths. */
  config: Config;
  folder: string;
  /** The words that run this program. */
  program: string[];
  /** Tells this array's tasks in the queue. */
  tag: string;
  /** Index i is the task `offset` + i, and tasks count from 1. */
  offset: number;
  indices: number[];
}

export const shellWord = (text: string): string =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** sbatch splits a directive at spaces and ends it at #, outside quotes. It expands nothing. */
function directive(option: string): string {
  const [, name, separator, value] = /^([^= ]+)([= ]?)(.*)$/s.exec(option) as string[];
  return `#SBATCH ${name}${separator}${/[\s"'#\\]/.test(value) ? `"${value.replace(/["\\]/g, "\\$&")}"` : value}`;
}

/** Slurm replaces % all along the path, but nowhere once there is a backslash. The tasks then share one log. */
function logPattern(folder: string): string {
  if (/\p{Cc}/u.test(folder))
    throw new InputError(
      `--out = ${JSON.stringify(folder)}: sbatch takes no control character in a path; give another folder.`,
    );
  return folder.includes("\\")
    ? `${folder.replaceAll("\\", "\\\\")}/slurm.log`
    : `${folder.replaceAll("%", "%%")}/slurm-%A_%a.log`;
}

/** [0, 1, 2, 5] gives "0-2,5". */
function ranges(indices: number[]): string {
  const follows = (i: number): boolean => indices[i] === indices[i - 1] + 1;
  return indices
    .map((index, i) => (!follows(i) ? `${i > 0 ? "," : ""}${index}` : follows(i + 1) ? "" : `-${index}`))
    .join("");
}

/** An option as a program's arguments: "-p short" is two. */
export const wordsOf = (option: string): string[] => /^([^= ]+) (.*)$/s.exec(option)?.slice(1) ?? [option];

/** All tasks of an array get the same, so a swept `threads` or `memory` counts with its largest value. */
function needsOf({ solver = {}, sweep = {} }: Config): { threads?: number; memory?: number } {
  const most = (key: "threads" | "memory"): number | undefined =>
    [sweep[key] ?? solver[key] ?? []].flat().reduce<number>((a, b) => Math.max(a, bytesOf(b)), 0) ||
    undefined;
  return { threads: most("threads"), memory: most("memory") };
}

/** `--mem` is for a whole node, and the number of ranks on one is Slurm's choice. */
function memoryOption(config: Config): string | null {
  const [{ memory, threads = 1 }, { sbatch = [], ranks }] = [needsOf(config), config.slurm ?? {}];
  // sbatch refuses two ways to give the memory.
  if (!memory || sbatch.some((option) => (ranks ? /^--mem([= ]|-per-)/ : /^--mem-per-/).test(option)))
    return null;
  const megabytes = (memory / 2 ** 20) * (1 + MEMORY_ROOM.share) + MEMORY_ROOM.megabytes;
  return ranks ? `--mem-per-cpu=${Math.ceil(megabytes / threads)}M` : `--mem=${Math.ceil(megabytes)}M`;
}

export function sbatchOptions({ config, folder, tag, indices }: JobArray): string[] {
  const [{ threads }, { maxTime }] = [needsOf(config), config.solver ?? {}];
  const { sbatch = [], ranks = 1 } = config.slurm ?? {};
  const minutes = maxTime && Math.ceil(maxTime / 60);
  const time = minutes
    ? [`--time=${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:00`]
    : [];
  const limit = timeLimitOf([...time, ...sbatch].flatMap(wordsOf), process.env);
  return [
    "--job-name=hubbard-fci",
    `--comment=${tag}`,
    `--array=${ranges(indices)}`,
    `--ntasks=${ranks}`,
    threads && `--cpus-per-task=${threads}`,
    memoryOption(config),
    ...time,
    `--signal=B:USR1@${limit ? Math.min(MAX_WARNING_SECONDS, 15 * limit) : WARNING_SECONDS_BY_DEFAULT}`,
    "--requeue",
    `--output=${logPattern(folder)}`,
    "--open-mode=append",
    ...sbatch,
  ].filter((option) => typeof option === "string");
}

const THIS_TASK = `\${SLURM_ARRAY_JOB_ID}_\${SLURM_ARRAY_TASK_ID}`;
const CORES = `"\${SLURM_CPUS_PER_TASK:-1}"`;

function sweepLine({ config, folder, program, offset }: JobArray, configPath: string): string {
  return `${program.map(shellWord).join(" ")} sweep ${configPath} --out ${shellWord(folder)} \\
  --task "$((${offset} + SLURM_ARRAY_TASK_ID))"${needsOf(config).threads ? "" : ` --threads ${CORES}`}`;
}

const startAlone = (array: JobArray): string => `# SIGTERM makes the run write its checkpoint and end.
trap 'late=1; kill -TERM "$run"' USR1
trap 'kill -TERM "$run"' TERM

${sweepLine(array, "/dev/stdin")} <<'CONFIG' &
${JSON.stringify(array.config)}
CONFIG`;

/** srun does not take over the cores for a task from sbatch. */
function startRanks(array: JobArray): string {
  const options = (array.config.slurm?.srun ?? []).flatMap(wordsOf).map(shellWord);
  return `# SIGTERM makes the ranks write their checkpoint and end. Slurm must bring it, since srun would kill them.
unset "\${!SCANCEL_@}"
trap 'late=1; scancel --signal=TERM "${THIS_TASK}" || kill -TERM "$run"' USR1
trap : TERM

config=${shellWord(array.folder)}/"slurm-${THIS_TASK}.config.json"
trap 'rm -f "$config"' EXIT
cat > "$config" <<'CONFIG' || exit ${EXIT.badInput}
${JSON.stringify(array.config)}
CONFIG

${["srun", "--kill-on-bad-exit", "--export=ALL", `--cpus-per-task=${CORES}`, ...options].join(" ")} \\
  ${sweepLine(array, '"$config"')} --mpi &`;
}

export function jobScript(array: JobArray): string {
  const { ranks, maxRequeues = DEFAULT_REQUEUES } = array.config.slurm ?? {};
  return `#!/bin/bash
${sbatchOptions(array).map(directive).join("\n")}

late=
${ranks ? startRanks(array) : startAlone(array)}
run=$!

# A trap ends a wait early.
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
status=$?

if [[ ( $status = ${EXIT.outOfTime} || ( -n $late && $status != 0 ) ) && \${SLURM_RESTART_COUNT:-0} -lt ${maxRequeues} ]]; then
  scontrol requeue "${THIS_TASK}"
fi
exit "$status"
`;
}
