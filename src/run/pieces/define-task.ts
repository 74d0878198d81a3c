// Makes the descriptor of a task that works in pieces from what is its own.

import * as z from "zod/mini";
import type { Config, TaskName } from "../../config/config.ts";
import { understandTask } from "../../config/understand-task.ts";
import { describeInTables, type TaskText } from "../../report/describe-task.ts";
import type { TaskFigures } from "../../report/task-page.ts";
import type { TaskResult } from "../../results/frame.ts";
import { type Entry, type SummaryRow, valueCells } from "../../results/summary.ts";
import type { Task } from "../task.ts";
import type { Work } from "./task.ts";

export interface TaskInPieces<
  Name extends TaskName,
  Fields,
  Own extends TaskResult<Name> = TaskResult<Name> & Fields,
> extends TaskText<Own>,
    Pick<Task<Own>, "help" | "examples" | "storedFields" | "misfit"> {
  /** Its table of a config has this name in `TASK_TABLES`. */
  name: Name;
  /** Supplies the keys of other tables that this task can do without. */
  completed?(config: Config): Config;
  work(): Promise<Work<Name, Fields>>;
  rows(result: Own): Iterable<SummaryRow>;
  /** What it adds to its row of a sweep's summary. */
  cells?(result: Own): SummaryRow;
  figures(): Promise<TaskFigures<Own>>;
}

export function defineTask<Name extends TaskName, Fields>(
  own: TaskInPieces<Name, Fields>,
): Task<TaskResult<Name> & Fields> {
  type Own = TaskResult<Name> & Fields;
  const summary = (entries: Entry<Own>[]): SummaryRow[] =>
    entries.map(({ name, values, result, failure }) => ({
      ...valueCells(values),
      task: own.name,
      converged: result?.converged ?? false,
      partial: result?.partial ?? null,
      stopReason: result?.stopReason ?? (failure ? "failed" : "missing"),
      // The tasks of one sweep share their columns.
      energy: null,
      gap: null,
      ...(result && own.cells?.(result)),
      point: name,
      failure,
    }));
  return {
    ...own,
    understand: (config, execution) =>
      understandTask(own.name, own.completed?.(config) ?? config, execution?.ranks) as Own["input"],
    run: async (run) => (await import("./in-pieces.ts")).runInPieces(own.name, await own.work(), run),
    plan: async (input, execution) =>
      (await import("./in-pieces.ts")).planInPieces(await own.work(), input, execution),
    storedFields: () => ({ partial: z.boolean(), ...own.storedFields() }),
    restore: (stored, input) => ({ ...stored, input }),
    describe: (result) => describeInTables(own, result),
    summary,
    async sections(entries, study) {
      const { taskSections } = await import("../../report/task-page.ts");
      return taskSections({ ...own, ...(await own.figures()) }, entries, summary, study);
    },
  };
}
