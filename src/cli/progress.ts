import type { Progress } from "../../solvers/runtime/monitor.ts";
import { formatCount, formatDuration, formatError, TINY_ENERGY } from "../report/table.ts";

export interface ProgressDisplay {
  show(progress: Progress): void;
  /** Writes a line that stays, even if the progress is hidden. */
  print(line: string): void;
  close(): void;
}

/** An estimate has no fractions of a second. */
function timeLeft(
  { remainingSeconds: seconds, isUntilLimit }: Progress,
  about: string,
  atMost: string,
): string | null {
  if (seconds === null) return null;
  return `${isUntilLimit ? atMost : about}${seconds < 10 ? `${Math.ceil(seconds)} s` : formatDuration(seconds)}`;
}

const sectorCounts = ({ sectors }: Progress): string | null =>
  sectors && sectors.done + sectors.dropped + sectors.left > 1
    ? `${sectors.done} done, ${sectors.dropped} dropped, ${sectors.left} left`
    : null;

const pieceCount = ({ pieces }: Progress): string | null =>
  pieces ? `${pieces.done} of ${pieces.total} ${pieces.name}` : null;

const withDigits = (energy: number, decimals: number): string =>
  energy !== 0 && Math.abs(energy) < TINY_ENERGY
    ? energy.toExponential(Math.ceil(decimals / 2))
    : energy.toFixed(decimals);

const workingLevel = ({ workingEnergy, energy }: Progress, digits: number): string | null =>
  workingEnergy === undefined || workingEnergy === energy ? null : `now ${withDigits(workingEnergy, digits)}`;

const joined = (parts: (string | null | false)[]): string => parts.filter(Boolean).join("  ");

export function logLine(progress: Progress): string {
  const { seconds, columnAccesses, energy, errorEstimate, isScreening, isUntilLimit } = progress;
  const [counts, time] = [sectorCounts(progress), timeLeft(progress, "about ", "at most ")];
  if (progress.pieces) return joined([formatDuration(seconds), pieceCount(progress), time && `${time} left`]);
  return joined([
    formatDuration(seconds),
    isScreening ? "screening" : `${formatCount(columnAccesses)} columns`,
    `energy ${withDigits(energy, 10)}`,
    !isScreening && `error ${formatError(errorEstimate)}`,
    workingLevel(progress, 6),
    counts && `sectors ${counts}`,
    time && `${time}${isScreening && !isUntilLimit ? " of screening" : ""} left`,
  ]);
}

/** It is terse, to fit beside the bar in 80 columns. */
export function barText(progress: Progress): string {
  const { energy, errorEstimate, isScreening = false } = progress;
  if (progress.pieces) return joined([pieceCount(progress), timeLeft(progress, "~", "≤")]);
  return joined([
    isScreening && "screening",
    `${withDigits(energy, 6)}${errorEstimate === null ? "" : `±${errorEstimate.toExponential(0)}`}`,
    workingLevel(progress, 3),
    sectorCounts(progress),
    timeLeft(progress, "~", "≤"),
  ]);
}

/** Lines come more rarely as the run goes on, so that a log stays short. */
function plainLines(firstAt: number): ProgressDisplay {
  let due = firstAt;
  return {
    show(progress) {
      const { seconds } = progress;
      if (seconds < due) return;
      due = seconds + Math.min(60, Math.max(0.5, seconds / 5));
      process.stderr.write(`${logLine(progress)}\n`);
    },
    print: console.error,
    close() {},
  };
}

async function bar(): Promise<ProgressDisplay> {
  const { SingleBar } = await import("cli-progress");
  // With `linewrap` the bar leaves the terminal's modes alone, so even a killed run cannot spoil them.
  const display = new SingleBar({
    format: "{bar} {text}",
    barsize: 10,
    clearOnComplete: true,
    linewrap: true,
    gracefulExit: false,
  });
  display.start(1, 0, { text: "starting" });
  return {
    show: (progress) => display.update(progress.fraction, { text: barText(progress) }),
    print(line) {
      display.stop();
      console.error(line);
      display.start(1, 0, { text: "starting" });
    },
    close: () => display.stop(),
  };
}

/** A log gets its first line after `firstAt` seconds. */
export async function progressDisplay(quiet: boolean, firstAt = 0): Promise<ProgressDisplay> {
  if (quiet) return { show() {}, print: console.error, close() {} };
  return process.stderr.isTTY ? bar() : plainLines(firstAt);
}
