import { tasksIn } from "../config/config.ts";
import { arrayOutputs } from "../config/paths.ts";
import { refuseOverwriting } from "../files/output.ts";
import { execute } from "../run/ground/execute.ts";
import { configOf, type Flags } from "./flags.ts";
import { runAndPrint } from "./run-and-print.ts";

export function solveCommand(path: string | undefined, flags: Flags): Promise<void> {
  const config = configOf(path, flags);
  const { output = {} } = config;
  refuseOverwriting([["output.trace", output.trace], ...arrayOutputs(output)], { "the config file": path });
  const unused = tasksIn(config).map((name) => `[${name}] was not used: the command ${name} runs it.`);
  return runAndPrint(flags, async (execution) => {
    const { result } = await execute(config, execution);
    return { ...result, warnings: [...result.warnings, ...unused] };
  });
}
