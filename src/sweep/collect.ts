import { readdirSync } from "node:fs";
import { join } from "node:path";
import { csvPieces } from "../files/csv.ts";
import { writeOutput } from "../files/output.ts";
import { withFreeNames } from "../results/columns.ts";
import type { AnyResult } from "../results/frame.ts";
import { type Entry, type SummaryRow, valueCells } from "../results/summary.ts";
import type { Task } from "../run/task.ts";
import { byTask } from "../tasks/registry.ts";
import { SOLVE } from "../tasks/solve/task.ts";
import { SUMMARY } from "./folder.ts";
import { mergeSectors } from "./merge.ts";
import { isFinal, type Sweep, sectorTasks } from "./tasks.ts";

async function mergeSplitPoints(sweep: Sweep): Promise<void> {
  const { folder } = sweep;
  const split = new Set(readdirSync(folder.path).map((name) => name.split(".sector-")[0]));
  for (const point of sweep.points) {
    if (!split.has(point.name) || isFinal(point, folder.resultOf(point.name, SOLVE))) continue;
    const tasks = await sectorTasks(sweep, point);
    const parts = tasks.flatMap(({ name }) => folder.resultOf(name, SOLVE) ?? []);
    const failure = tasks.map(({ name }) => folder.failureOf(name)).find(Boolean);
    if (parts.length === tasks.length) folder.saveResult(point.name, mergeSectors(parts));
    else if (failure) folder.saveFailure(point.name, failure);
  }
}

export interface Collected {
  entries: Entry<AnyResult>[];
  rows: SummaryRow[];
  /** For each task, the tables of all points. Each is also the file TASK.csv. */
  tables: Record<string, Iterable<SummaryRow>>;
}

/** The tables of the points, one after the other. A swept key that is also a column of theirs gives way to it, and a parameter is renamed. */
const joinedTable = (rows: NonNullable<Task["rows"]>, entries: Entry<AnyResult>[]): Iterable<SummaryRow> => ({
  *[Symbol.iterator]() {
    for (const { values, result } of entries) {
      let cells: SummaryRow | undefined;
      for (const row of result ? rows(result) : []) {
        cells ??= valueCells(withFreeNames(values, (name) => Object.hasOwn(row, name)));
        yield Object.assign({}, cells, row);
      }
    }
  },
});

/** Writes the summary of what the folder holds. */
export async function collect(sweep: Sweep): Promise<Collected> {
  await mergeSplitPoints(sweep);
  const { folder } = sweep;
  const entries = folder.entries();
  const parts = byTask(entries);
  const rowOf = new Map(
    parts.flatMap(([task, own]) => task.summary(own).map((row, i) => [own[i], row] as const)),
  );
  const rows = entries.map((entry) => rowOf.get(entry) as SummaryRow);
  const tables = parts.flatMap(([task, own]) =>
    task.rows ? [[task.name, joinedTable(task.rows, own)] as const] : [],
  );
  writeOutput("--out", join(folder.path, SUMMARY), csvPieces(rows));
  for (const [task, table] of tables) writeOutput("--out", folder.fileOf(task, "csv"), csvPieces(table));
  return { entries, rows, tables: Object.fromEntries(tables) };
}
