import { InputError } from "../../solvers/runtime/input-error.ts";
import { resumeWith } from "../tasks/resume.ts";
import { configOfFlags, type Flags } from "./flags.ts";
import { runAndPrint } from "./run-and-print.ts";
import { checkTablePath } from "./task-command.ts";

export const resumeCommand = (path: string, flags: Flags): Promise<void> =>
  runAndPrint(flags, (execution) =>
    resumeWith(path, configOfFlags(flags), execution, (config, isOfSolve) => {
      if (isOfSolve && flags.out !== undefined)
        throw new InputError(
          `--out = "${flags.out}": ${path} is of solve, which has no table; leave it out.`,
        );
      checkTablePath(flags, config, path);
    }),
  );
