import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { commandIn } from "./builds.ts";
import type { RowTask } from "./rows.ts";

export interface Measurement {
  seconds: number;
  megabytes: number;
  energy: number;
}

/** Makes each process of the command add a line to a file, with its peak resident size in kB. */
const tellingPeak = (path: string): string =>
  `data:text/javascript,${encodeURIComponent(`import { appendFileSync } from "node:fs";
  process.on("exit", () => appendFileSync(${JSON.stringify(path)}, \`\${process.resourceUsage().maxRSS}\\n\`));`)}`;

/** Open MPI wants to be told twice that root may run it, as in a container. */
const AS_ROOT = { OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1" };

function firstLineDownTo(trace: string, goal: number): Omit<Measurement, "megabytes"> | undefined {
  const lines = existsSync(trace) ? readFileSync(trace, "utf8").split("\n").slice(1, -1) : [];
  return lines
    .map((line) => line.split(",").map(Number))
    .map(([, energy, , , seconds]) => ({ energy, seconds }))
    .find(({ energy }) => energy <= goal);
}

/** Times a built `command`, start-up included: to its end or, given a `goal`, until its trace reaches that energy. */
export async function measure(
  flags: string[],
  goal?: number,
  command: string = commandIn("."),
  task?: RowTask,
  launcher: string[] = [],
): Promise<Measurement> {
  const folder = mkdtempSync(join(tmpdir(), "hubbard-fci-"));
  const [trace, peaks] = [join(folder, "trace.csv"), join(folder, "peaks")];
  const name = task?.name ?? "solve";
  const [program, ...words] = [
    ...launcher,
    process.execPath,
    "--import",
    tellingPeak(peaks),
    command,
    name,
    ...flags,
    "--json",
    "--quiet",
    ...(goal ? ["--trace", trace] : []),
  ];
  const started = performance.now();
  const child = spawn(program, words, {
    stdio: ["ignore", "pipe", "pipe"],
    env: { ...process.env, ...AS_ROOT },
  });
  const watch = setInterval(
    () => goal && !child.killed && firstLineDownTo(trace, goal) && child.kill("SIGINT"),
    100,
  );
  try {
    const outputs = Promise.all([text(child.stdout), text(child.stderr)]);
    const [status] = await once(child, "close");
    const seconds = (performance.now() - started) / 1000;
    const [stdout, stderr] = await outputs;
    if (![0, 3, 130].includes(status))
      throw new Error(`${name} ${flags.join(" ")} ended with status ${status}:\n${stderr}`);
    const result = JSON.parse(stdout);
    return {
      seconds,
      energy: task ? task.energyOf(result) : result.energy,
      megabytes: readFileSync(peaks, "utf8")
        .split("\n")
        .reduce((sum, line) => sum + Number(line) / 1024, 0),
      ...(goal && firstLineDownTo(trace, goal)),
    };
  } finally {
    clearInterval(watch);
    rmSync(folder, { recursive: true });
  }
}
