import { basename, dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { ModelConfig } from "../config/config.ts";
import { writeOutput } from "../files/output.ts";
import { reportPage } from "../report/page.ts";
import { checkReportPath } from "../report/report-path.ts";
import { readAnyResult } from "../results/task-result-file.ts";
import type { AnyEntry } from "../results/task-summary.ts";
import { SUMMARY, SweepFolder } from "../sweep/folder.ts";
import type { Flags } from "./flags.ts";
import { printText } from "./standard-output.ts";

function entriesAt(path: string): AnyEntry[] {
  const folder = new SweepFolder(basename(path) === SUMMARY ? dirname(path) : path);
  if (folder.isSweep) return folder.entries();
  const [result, own] = [readAnyResult(path), { name: basename(path), values: {} }];
  return ["task" in result ? { ...own, task: result.task, result } : { ...own, result }];
}

/** Results from several places form a sweep over the model keys in which they differ. */
function withDifferences(entries: AnyEntry[]): AnyEntry[] {
  const models = entries.map(({ result, values }): ModelConfig => result?.input.model ?? values);
  const solved = models.filter((_, i) => entries[i].result);
  const keys = [...new Set(solved.flatMap(Object.keys))] as (keyof ModelConfig)[];
  const differing = keys.filter((key) =>
    solved.some((model) => !isDeepStrictEqual(model[key], solved[0][key])),
  );
  return entries.map((entry, i) => ({
    ...entry,
    values: Object.fromEntries(differing.map((key) => [key, models[i][key] ?? null])),
  }));
}

export function reportCommand(paths: string[], flags: Flags): Promise<void> {
  const out = String(flags.out);
  checkReportPath("--out", out);
  const entries = paths.length === 1 ? entriesAt(paths[0]) : withDifferences(paths.flatMap(entriesAt));
  writeOutput("--out", out, reportPage(flags.title as string | undefined, entries));
  return printText(`Wrote ${out}.`);
}
