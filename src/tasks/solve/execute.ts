import type { MethodUsed } from "../../../solvers/runtime/crossovers.ts";
import type { Config } from "../../config/config.ts";
import type { Result } from "../../results/result.ts";
import type { Eigenstate } from "../../run/ground/outcome.ts";
import { runTask } from "../../run/lifecycle.ts";
import type { Execution, OpenRun, Unframed } from "../../run/task.ts";
import { SOLVE } from "./task.ts";
import { runSolve } from "./work.ts";

/** Runs `solve`, and also gives the state and the methods that found it. Only with `keepsState` is that sure to be in the result's basis. */
export async function execute(
  config: Config,
  execution: Execution,
  keepsState = false,
): Promise<{ result: Result; state: Eigenstate; methodsUsed: Set<MethodUsed> }> {
  let found!: { state: Eigenstate; methodsUsed: Set<MethodUsed> };
  async function run(own: OpenRun): Promise<Unframed<Result>> {
    const { result, state } = await runSolve(own, keepsState);
    found = { state, methodsUsed: own.monitor.methodsUsed };
    return result;
  }
  const result = await runTask({ ...SOLVE, run }, config, execution);
  return { result, ...found };
}
