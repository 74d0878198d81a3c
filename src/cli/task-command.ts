import type { Config, TaskName } from "../config/config.ts";
import { checkWritable, refuseOverwriting } from "../files/output.ts";
import { runTask } from "../tasks/run-task.ts";
import { configOf, type Flags } from "./flags.ts";
import { runAndPrint } from "./run-and-print.ts";

/** Fails now if the table could not be written, or if it or the report would replace another of the run's files. */
export function checkTablePath(flags: Flags, { model, solver, output, evolve }: Config, path?: string): void {
  refuseOverwriting([["output.report", output?.report]], { "the file that was given": path });
  if (flags.out === undefined) return;
  refuseOverwriting([["--out", String(flags.out)]], {
    "the file that was given": path,
    "the Hamiltonian's file": model?.fcidump,
    "the quench's FCIDUMP": evolve?.model?.fcidump,
    "the checkpoint to start from": solver?.start,
    "the checkpoint": output?.checkpoint,
    "the report": output?.report,
  });
  checkWritable("--out", String(flags.out));
}

export function taskCommand(name: TaskName, path: string | undefined, flags: Flags): Promise<void> {
  const config = configOf(path, flags);
  checkTablePath(flags, config, path);
  return runAndPrint(flags, (execution) => runTask(name, config, execution));
}
