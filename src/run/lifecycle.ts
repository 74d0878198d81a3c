// The life of every run: its config and outputs are checked, its task works under one set of limits and one
// checkpoint, and its result is framed and reported.

import { collectGarbage, holdYoungGeneration } from "../../solvers/runtime/collect.ts";
import { CROSSOVERS } from "../../solvers/runtime/crossovers.ts";
import { Monitor } from "../../solvers/runtime/monitor.ts";
import { ALONE } from "../../solvers/runtime/ranks.ts";
import type { Config } from "../config/config.ts";
import { onFirstRank } from "../files/shared-files.ts";
import type { AnyResult } from "../results/frame.ts";
import { RESULT_FORMAT } from "../results/result.ts";
import { VERSION } from "../results/version.ts";
import { checkOutputs } from "./outputs.ts";
import { SavedWork } from "./saved-work.ts";
import type { Execution, Task } from "./task.ts";

const UNUSED_SWEEP =
  "[sweep] was not used: this is the one point of [model]. The command sweep runs them all.";

/** With so much `memory`, a library's caller keeps V8's settings as they are. */
const AMPLE_BYTES = 2 ** 31;

export async function runTask<Own extends AnyResult>(
  task: Task<Own>,
  config: Config,
  execution: Execution = {},
): Promise<Own> {
  const { startedAt = performance.now(), resumed, signal, ranks } = execution;
  const input = task.understand(config, execution);
  using _hold = input.solver.memory < AMPLE_BYTES ? holdYoungGeneration() : null;
  onFirstRank(ranks ?? ALONE, () => checkOutputs(input, resumed));
  const { maxTime, maxColumns } = input.solver;
  const monitor = new Monitor({ maxTime, maxColumns, signal }, startedAt, ranks);
  monitor.columnAccesses = resumed?.header.columnAccesses ?? 0;
  monitor.iterations = resumed?.header.iterations ?? 0;
  const saved = new SavedWork(input.output, monitor, resumed);
  const crossovers = { ...CROSSOVERS, ...execution.crossovers };
  const {
    warnings,
    input: used,
    ...fields
  } = await task.run({ config, input, monitor, saved, crossovers, execution });
  saved.finish((fields as Pick<Own, "stopReason">).stopReason);
  const result = {
    ...fields,
    columnAccesses: monitor.columnAccesses,
    seconds: monitor.seconds,
    ...(ranks && { ranks: ranks.size }),
    warnings: [...new Set([...(config.sweep ? [UNUSED_SWEEP] : []), ...warnings, ...saved.warnings])],
    input: used,
    version: VERSION,
    format: RESULT_FORMAT,
  } as unknown as Own;
  const { report, title } = input.output;
  if (report === undefined || monitor.ranks.rank > 0) return result;
  // Drawing takes the room that the vectors had.
  collectGarbage();
  const { saveReport } = await import("../report/page.ts");
  const failures = await saveReport(report, title, [[task, [{ task: result.task, values: {}, result }]]]);
  return { ...result, warnings: [...result.warnings, ...failures] };
}
