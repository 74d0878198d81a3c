import { basename, dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { ModelConfig } from "../config/config.ts";
import { writeOutput } from "../files/output.ts";
import { reportPage } from "../report/page.ts";
import { checkReportPath } from "../report/report-path.ts";
import { withFreeNames } from "../results/columns.ts";
import type { AnyResult } from "../results/frame.ts";
import type { Entry } from "../results/summary.ts";
import { SUMMARY, SweepFolder } from "../sweep/folder.ts";
import { readResult } from "../tasks/read-result.ts";
import { byTask } from "../tasks/registry.ts";
import type { Flags } from "./flags.ts";
import { printText } from "./standard-output.ts";

function entriesAt(path: string): Entry<AnyResult>[] {
  const folder = new SweepFolder(basename(path) === SUMMARY ? dirname(path) : path);
  if (folder.isSweep) return folder.entries();
  const result = readResult(path);
  return [{ name: basename(path), task: result.task, values: {}, result }];
}

/** Results from several places form a sweep over the model keys and parameters in which they differ. */
function withDifferences(entries: Entry<AnyResult>[]): Entry<AnyResult>[] {
  const models = entries.map(({ result, values }): ModelConfig => {
    const { parameters, ...keys } = result?.input.model ?? values;
    return { ...withFreeNames(parameters ?? {}), ...keys };
  });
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

export async function reportCommand(paths: string[], flags: Flags): Promise<void> {
  const out = String(flags.out);
  checkReportPath("--out", out);
  const entries = paths.length === 1 ? entriesAt(paths[0]) : withDifferences(paths.flatMap(entriesAt));
  writeOutput("--out", out, await reportPage(flags.title as string | undefined, byTask(entries)));
  return printText(`Wrote ${out}.`);
}
