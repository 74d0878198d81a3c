// The command of each task, and `resume`.

import { InputError } from "../../solvers/runtime/input-error.ts";
import { type Config, isTaskName, tasksIn } from "../config/config.ts";
import { modelChangesIn } from "../config/couplings.ts";
import { arrayOutputs } from "../config/paths.ts";
import { checkWritable, refuseOverwriting } from "../files/output.ts";
import { runTask } from "../run/lifecycle.ts";
import type { Task } from "../run/task.ts";
import { resumeWith } from "../tasks/resume.ts";
import { configOf, configOfFlags, type Flags } from "./flags.ts";
import { runAndPrint } from "./run-and-print.ts";

/** Fails now if the table could not be written, or if it or the report would replace another of the run's files. */
function checkTablePath(flags: Flags, config: Config, path?: string): void {
  const { model, solver, output } = config;
  refuseOverwriting([["output.report", output?.report]], { "the file that was given": path });
  if (flags.out === undefined) return;
  refuseOverwriting([["--out", String(flags.out)]], {
    "the file that was given": path,
    "the Hamiltonian's file": model?.fcidump ?? model?.unitCell?.wannier90,
    "the quench's FCIDUMP": modelChangesIn(config).find((changes) => changes?.fcidump)?.fcidump,
    "the checkpoint to start from": solver?.start,
    "the checkpoint": output?.checkpoint,
    "the report": output?.report,
  });
  checkWritable("--out", String(flags.out));
}

export function taskCommand(task: Task, path: string | undefined, flags: Flags): Promise<void> {
  const config = configOf(path, flags, task.name);
  const { output = {} } = config;
  if (task.rows) checkTablePath(flags, config, path);
  else
    refuseOverwriting([["output.trace", output.trace], ...arrayOutputs(output)], { "the config file": path });
  // Whoever gives the table of a task to a command that has none may have meant that task.
  const unused = isTaskName(task.name)
    ? []
    : tasksIn(config).map((name) => `[${name}] was not used: the command ${name} runs it.`);
  return runAndPrint(flags, async (execution) => {
    const result = await runTask(task, config, execution);
    return { ...result, warnings: [...result.warnings, ...unused] };
  });
}

export const resumeCommand = (path: string, flags: Flags): Promise<void> =>
  runAndPrint(flags, (execution) =>
    resumeWith(path, configOfFlags(flags), execution, (config, { name, rows }) => {
      if (!rows && flags.out !== undefined)
        throw new InputError(
          `--out = "${flags.out}": ${path} is of ${name}, which has no table; leave it out.`,
        );
      checkTablePath(flags, config, path);
    }),
  );
