import { readdirSync } from "node:fs";
import { join } from "node:path";
import { formatCsv } from "../files/csv.ts";
import { writeOutput } from "../files/output.ts";
import { type Entry, type SummaryRow, summaryRows } from "../results/summary.ts";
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

/** Writes the summary of what the folder holds. */
export async function collect(sweep: Sweep): Promise<{ entries: Entry[]; rows: SummaryRow[] }> {
  await mergeSplitPoints(sweep);
  const entries = sweep.folder.entries();
  const rows = summaryRows(entries);
  writeOutput("--out", join(sweep.folder.path, SUMMARY), formatCsv(rows));
  return { entries, rows };
}
