import { arrayOutputs } from "../config/paths.ts";
import { refuseOverwriting } from "../files/output.ts";
import { describeResult } from "../report/describe-result.ts";
import { EXIT } from "../results/exit-status.ts";
import type { Result } from "../results/result.ts";
import { type Execution, execute } from "../tasks/ground-state/execute.ts";
import { resumeWith } from "../tasks/ground-state/resume.ts";
import { configOf, configOfFlags, type Flags } from "./flags.ts";
import { progressDisplay } from "./progress.ts";
import { catchSignals } from "./signals.ts";

async function runAndPrint(flags: Flags, run: (execution: Execution) => Promise<Result>): Promise<void> {
  const { signal, status } = catchSignals();
  const display = await progressDisplay(flags.quiet === true);
  const result = await run({ startedAt: 0, signal, onProgress: display.show }).finally(display.close);
  for (const warning of result.warnings) console.error(`Note: ${warning}`);
  console.log(flags.json ? JSON.stringify(result) : describeResult(result));
  process.exitCode = status() ?? (result.converged ? EXIT.converged : EXIT.stoppedShort);
}

export function solveCommand(path: string | undefined, flags: Flags): Promise<void> {
  const config = configOf(path, flags);
  const { output = {} } = config;
  refuseOverwriting([["output.trace", output.trace], ...arrayOutputs(output)], { "the config file": path });
  return runAndPrint(flags, async (execution) => (await execute(config, execution)).result);
}

export const resumeCommand = (path: string, flags: Flags): Promise<void> =>
  runAndPrint(flags, (execution) => resumeWith(path, configOfFlags(flags), execution));
