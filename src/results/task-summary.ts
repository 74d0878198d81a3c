// The tables of a sweep over `spectrum`, `thermal` or `evolve`.
import { TASK_NAMES, type TaskName } from "../config/config.ts";
import { gapEdges } from "./spectrum-measures.ts";
import { type Entry, type SummaryRow, valueCells } from "./summary.ts";
import type { TaskResult } from "./task-results.ts";
import { tableRows } from "./task-table.ts";

/** One task at one point. */
export interface TaskEntry extends Omit<Entry, "result"> {
  task: TaskName;
  result: TaskResult | null;
}

export type AnyEntry = Entry | TaskEntry;

export const isTaskEntry = (entry: AnyEntry): entry is TaskEntry => "task" in entry;

export const byTask = (entries: TaskEntry[]): [TaskName, TaskEntry[]][] =>
  TASK_NAMES.map((name): [TaskName, TaskEntry[]] => [
    name,
    entries.filter(({ task }) => task === name),
  ]).filter(([, own]) => own.length > 0);

/** A row for each entry, with its status. */
export function taskSummaryRows(entries: TaskEntry[]): SummaryRow[] {
  return entries.map(({ name, task, values, result, failure }) => {
    const spectrum = result?.task === "spectrum" ? result : null;
    const edges = spectrum && gapEdges(spectrum);
    return {
      ...valueCells(values),
      task,
      converged: result?.converged ?? false,
      partial: result?.partial ?? null,
      stopReason: result?.stopReason ?? (failure ? "failed" : "missing"),
      energy: spectrum?.energy ?? null,
      gap: edges && edges[1] - edges[0],
      point: name,
      failure,
    };
  });
}

/** The tables of the points, one after the other. A swept key that is also a column of theirs gives way to it. */
export const joinedTable = (entries: TaskEntry[]): Iterable<SummaryRow> => ({
  *[Symbol.iterator]() {
    for (const { values, result } of entries) {
      const cells = valueCells(values);
      for (const row of result ? tableRows(result) : []) yield Object.assign({}, cells, row);
    }
  },
});
