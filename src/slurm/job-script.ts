// The batch script of one job array. It holds its config, so later edits of the file do not reach it.
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Config } from "../config/config.ts";
import { bytesOf } from "../config/spellings.ts";
import { EXIT } from "../results/exit-status.ts";

const DEFAULT_REQUEUES = 20;
/** For writing the checkpoint. Slurm may send the signal up to a minute earlier still. */
const MAX_WARNING_SECONDS = 300;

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

export function jobScript({ config, folder, program, tag, offset, indices }: JobArray): string {
  const { threads, memory, maxTime } = config.solver ?? {};
  const { sbatch = [], maxRequeues = DEFAULT_REQUEUES } = config.slurm ?? {};
  const minutes = maxTime && Math.ceil(maxTime / 60);
  const options = [
    "--job-name=hubbard-fci",
    `--comment=${tag}`,
    `--array=${ranges(indices)}`,
    "--ntasks=1",
    threads && `--cpus-per-task=${threads}`,
    // sbatch refuses two ways to give the memory.
    memory &&
      !sbatch.some((option) => option.startsWith("--mem-per-")) &&
      `--mem=${Math.ceil(bytesOf(memory) / 2 ** 20)}M`,
    minutes && `--time=${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:00`,
    `--signal=B:USR1@${Math.min(MAX_WARNING_SECONDS, minutes ? 15 * minutes : 60)}`,
    "--requeue",
    `--output=${logPattern(folder)}`,
    "--open-mode=append",
    ...sbatch,
  ].filter((option) => typeof option === "string");
  const command = [...program, "sweep", "/dev/stdin", "--out", folder].map(shellWord).join(" ");
  return `#!/bin/bash
${options.map(directive).join("\n")}

late=
# SIGTERM makes the run write its checkpoint and end.
trap 'late=1; kill -TERM "$run"' USR1
trap 'kill -TERM "$run"' TERM

${command} \\
  --task "$((${offset} + SLURM_ARRAY_TASK_ID))"${threads ? "" : ` --threads "\${SLURM_CPUS_PER_TASK:-1}"`} <<'CONFIG' &
${JSON.stringify(config)}
CONFIG
run=$!

# A trap ends a wait early.
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
status=$?

if [[ ( $status = ${EXIT.outOfTime} || ( -n $late && $status != 0 ) ) && \${SLURM_RESTART_COUNT:-0} -lt ${maxRequeues} ]]; then
  scontrol requeue "\${SLURM_ARRAY_JOB_ID}_\${SLURM_ARRAY_TASK_ID}"
fi
exit "$status"
`;
}
