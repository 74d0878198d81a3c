import type { Progress } from "../../solvers/runtime/monitor.ts";
import { formatCount, formatDuration, formatEnergy, formatError } from "../report/table.ts";

export interface ProgressDisplay {
  show(progress: Progress): void;
  close(): void;
}

function describe({ energy, errorEstimate, remainingSeconds }: Progress): string {
  const left = remainingSeconds === null ? "" : `  about ${formatDuration(remainingSeconds)} left`;
  return `energy ${formatEnergy(energy)}  error ${formatError(errorEstimate)}${left}`;
}

/** Lines come more rarely as the run goes on, so that a log stays short. */
function plainLines(firstAt: number): ProgressDisplay {
  let due = firstAt;
  return {
    show(progress) {
      const { seconds, columnAccesses } = progress;
      if (seconds < due) return;
      due = seconds + Math.min(60, Math.max(0.5, seconds / 5));
      process.stderr.write(
        `${formatDuration(seconds)}  ${formatCount(columnAccesses)} columns  ${describe(progress)}\n`,
      );
    },
    close() {},
  };
}

async function bar(): Promise<ProgressDisplay> {
  const { SingleBar } = await import("cli-progress");
  // With `linewrap` the bar leaves the terminal's modes alone, so even a killed run cannot spoil them.
  const display = new SingleBar({
    format: "{bar} {text}",
    barsize: 16,
    clearOnComplete: true,
    linewrap: true,
    gracefulExit: false,
  });
  display.start(1, 0, { text: "starting" });
  return {
    show: (progress) => display.update(progress.fraction, { text: describe(progress) }),
    close: () => display.stop(),
  };
}

/** A log gets its first line after `firstAt` seconds. */
export async function progressDisplay(quiet: boolean, firstAt = 0): Promise<ProgressDisplay> {
  if (quiet) return { show() {}, close() {} };
  return process.stderr.isTTY ? bar() : plainLines(firstAt);
}
