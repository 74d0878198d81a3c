import { holdYoungGeneration } from "../../solvers/runtime/collect.ts";
import type { Progress } from "../../solvers/runtime/monitor.ts";
import { csvPieces } from "../files/csv.ts";
import { writeOutput } from "../files/output.ts";
import { EXIT } from "../results/exit-status.ts";
import type { AnyResult } from "../results/frame.ts";
import type { SummaryRow } from "../results/summary.ts";
import type { Execution } from "../run/task.ts";
import { taskNamed } from "../tasks/registry.ts";
import type { Flags } from "./flags.ts";
import { progressDisplay } from "./progress.ts";
import { withRanks } from "./ranks.ts";
import { catchSignals } from "./signals.ts";
import { printJson, printText } from "./standard-output.ts";

function saveTable(rows: () => Iterable<SummaryRow>, path: string): void {
  const table = { [Symbol.iterator]: () => rows()[Symbol.iterator]() };
  const [first] = table;
  // An empty table would only replace that of an earlier run.
  if (first) writeOutput("--out", path, csvPieces(table));
  else console.error(`Note: nothing was finished, so ${path} was not written.`);
}

async function print(result: AnyResult, flags: Flags): Promise<void> {
  const { describe, rows } = taskNamed(result.task);
  for (const warning of result.warnings) console.error(`Note: ${warning}`);
  try {
    await (flags.json ? printJson(result) : printText(describe(result)));
  } finally {
    // The table may have room where standard output had none.
    if (rows && flags.out !== undefined) saveTable(() => rows(result), String(flags.out));
  }
}

/** Shows the progress, prints the result, writes a task's table, and sets the exit status. Of several ranks, the first prints. */
export function runAndPrint(flags: Flags, run: (execution: Execution) => Promise<AnyResult>): Promise<void> {
  const { signal, status } = catchSignals();
  return withRanks(flags, async (ranks) => {
    const speaks = !ranks?.rank;
    const display = await progressDisplay(flags.quiet === true || !speaks);
    // A set-up is faster with a large young generation, so it is held from the first progress to the end of the process.
    let isHeld = false;
    const hold = (): void => {
      if (!isHeld) holdYoungGeneration();
      isHeld = true;
    };
    const onProgress = (progress: Progress): void => {
      hold();
      display.show(progress);
    };
    const onWarning = (warning: string): void => display.print(`Note: ${warning}`);
    const result = await run({ startedAt: 0, signal, onProgress, onWarning, ranks }).finally(display.close);
    hold();
    if (speaks) await print(result, flags);
    process.exitCode = status() ?? (result.converged ? EXIT.converged : EXIT.stoppedShort);
  });
}
