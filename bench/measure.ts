import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { commandIn } from "./builds.ts";
import type { RowTask } from "./rows.ts";

export interface Measurement {
  seconds: number;
  megabytes: number;
  energy: number;
}

/** Makes the command tell its peak resident size, in kB, on descriptor 3. */
const TELL_PEAK = `data:text/javascript,import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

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
): Promise<Measurement> {
  const folder = mkdtempSync(join(tmpdir(), "hubbard-fci-"));
  const trace = join(folder, "trace.csv");
  const name = task?.name ?? "solve";
  const words = [
    "--import",
    TELL_PEAK,
    command,
    name,
    ...flags,
    "--json",
    "--quiet",
    ...(goal ? ["--trace", trace] : []),
  ];
  const started = performance.now();
  const child = spawn(process.execPath, words, { stdio: ["ignore", "pipe", "pipe", "pipe"] });
  const watch = setInterval(
    () => goal && !child.killed && firstLineDownTo(trace, goal) && child.kill("SIGINT"),
    100,
  );
  try {
    const outputs = Promise.all([1, 2, 3].map((descriptor) => text(child.stdio[descriptor] as Readable)));
    const [status] = await once(child, "close");
    const seconds = (performance.now() - started) / 1000;
    const [stdout, stderr, peak] = await outputs;
    if (![0, 3, 130].includes(status))
      throw new Error(`${name} ${flags.join(" ")} ended with status ${status}:\n${stderr}`);
    const result = JSON.parse(stdout);
    return {
      seconds,
      energy: task ? task.energyOf(result) : result.energy,
      megabytes: Number(peak) / 1024,
      ...(goal && firstLineDownTo(trace, goal)),
    };
  } finally {
    clearInterval(watch);
    rmSync(folder, { recursive: true });
  }
}
