import { readdirSync } from "node:fs";
import { join } from "node:path";
import { csvPieces } from "../files/csv.ts";
import { writeOutput } from "../files/output.ts";
import { type Entry, type SummaryRow, summaryRows } from "../results/summary.ts";
import { type AnyEntry, byTask, isTaskEntry, joinedTable, taskSummaryRows } from "../results/task-summary.ts";
import { SUMMARY } from "./folder.ts";
import { mergeSectors } from "./merge.ts";
import { isFinal, type Sweep, sectorTasks } from "./tasks.ts";

async function mergeSplitPoints(sweep: Sweep): Promise<void> {
  const { folder } = sweep;
  const split = new Set(readdirSync(folder.path).map((name) => name.split(".sector-")[0]));
  for (const point of sweep.points) {
    if (!split.has(point.name) || isFinal(sweep, folder.resultOf(point.name))) continue;
    const tasks = await sectorTasks(sweep, point);
    const parts = tasks.flatMap(({ name }) => folder.resultOf(name) ?? []);
    const failure = tasks.map(({ name }) => folder.failureOf(name)).find(Boolean);
    if (parts.length === tasks.length) folder.saveResult(point.name, mergeSectors(parts));
    else if (failure) folder.saveFailure(point.name, failure);
  }
}

export interface Collected {
  entries: AnyEntry[];
  rows: SummaryRow[];
  /** By task: the tables of all points. Each is also the file TASK.csv. */
  tables: Record<string, Iterable<SummaryRow>>;
}

/** Writes the summary of what the folder holds. */
export async function collect(sweep: Sweep): Promise<Collected> {
  await mergeSplitPoints(sweep);
  const { folder } = sweep;
  const entries = folder.entries();
  const ofTasks = entries.filter(isTaskEntry);
  const rows = ofTasks.length > 0 ? taskSummaryRows(ofTasks) : summaryRows(entries as Entry[]);
  const tables = byTask(ofTasks).map(([task, own]) => [task, joinedTable(own)] as const);
  writeOutput("--out", join(folder.path, SUMMARY), csvPieces(rows));
  for (const [task, table] of tables) writeOutput("--out", folder.fileOf(task, "csv"), csvPieces(table));
  return { entries, rows, tables: Object.fromEntries(tables) };
}
