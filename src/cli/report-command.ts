import { basename, dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { ModelConfig } from "../config/config.ts";
import { writeOutput } from "../files/output.ts";
import { reportPage } from "../report/page.ts";
import { checkReportPath } from "../report/report-path.ts";
import { readResult } from "../results/result-file.ts";
import type { Entry } from "../results/summary.ts";
import { SUMMARY, SweepFolder } from "../sweep/folder.ts";
import type { Flags } from "./flags.ts";

function entriesAt(path: string): Entry[] {
  const folder = new SweepFolder(basename(path) === SUMMARY ? dirname(path) : path);
  return folder.isSweep ? folder.entries() : [{ name: basename(path), values: {}, result: readResult(path) }];
}

/** Results from several places form a sweep over the model keys in which they differ. */
function withDifferences(entries: Entry[]): Entry[] {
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

export function reportCommand(paths: string[], flags: Flags): void {
  const out = String(flags.out);
  checkReportPath("--out", out);
  const entries = paths.length === 1 ? entriesAt(paths[0]) : withDifferences(paths.flatMap(entriesAt));
  writeOutput("--out", out, reportPage(flags.title as string | undefined, entries));
  console.log(`Wrote ${out}.`);
}
