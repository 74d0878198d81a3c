import { basename, dirname } from "node:path";
import { writeOutput } from "../files/output.ts";
import { differences, modelValues, tiersOf } from "../report/differences.ts";
import { valueAt } from "../report/labels.ts";
import { reportPage } from "../report/page.ts";
import { checkReportPath } from "../report/report-path.ts";
import type { AnyResult } from "../results/frame.ts";
import type { Entry } from "../results/summary.ts";
import { SUMMARY, SweepFolder } from "../sweep/folder.ts";
import { requireSwept } from "../sweep/points.ts";
import { readResult } from "../tasks/read-result.ts";
import { byTask } from "../tasks/registry.ts";
import type { Flags } from "./flags.ts";
import { printText } from "./standard-output.ts";

const folderAt = (path: string): SweepFolder =>
  new SweepFolder(basename(path) === SUMMARY ? dirname(path) : path);

function entriesAt(path: string): Entry<AnyResult>[] {
  const folder = folderAt(path);
  if (folder.isSweep) return folder.entries();
  const result = readResult(path);
  return [{ name: basename(path), task: result.task, values: {}, result }];
}

/** Results from several places form a sweep over the keys in which they differ: the model's, and others if those do not suffice. */
function withDifferences(entries: Entry<AnyResult>[]): Entry<AnyResult>[] {
  const valuesOf = new Map<Entry<AnyResult>, Record<string, unknown>>();
  for (const [, own] of byTask(entries)) {
    const solved = own.flatMap((entry) =>
      entry.result ? { entry, tiers: tiersOf(entry.result.input) } : [],
    );
    const found = differences(
      solved.map(({ tiers }) => tiers),
      1,
    );
    for (const entry of own) {
      const swept = modelValues(entry.values);
      valuesOf.set(
        entry,
        Object.fromEntries(Object.keys(found[0] ?? {}).map((key) => [key, valueAt(swept, key) ?? null])),
      );
    }
    for (const [i, { entry }] of solved.entries()) valuesOf.set(entry, found[i]);
  }
  return entries.map((entry) => ({ ...entry, values: valuesOf.get(entry) ?? {} }));
}

export async function reportCommand(paths: string[], flags: Flags): Promise<void> {
  const out = String(flags.out);
  checkReportPath("--out", out);
  const entries = paths.length === 1 ? entriesAt(paths[0]) : withDifferences(paths.flatMap(entriesAt));
  const given = flags.against as string | undefined;
  const keys = entries
    .flatMap(({ values }) => Object.keys(values))
    .map((key) => key.replace(/^parameters\./, ""));
  requireSwept("--against", given, [...new Set(keys)]);
  const against = given ?? paths.map(folderAt).find(({ isSweep }) => isSweep)?.against;
  const study = { against, isGathered: paths.length > 1 };
  writeOutput("--out", out, await reportPage(flags.title as string | undefined, byTask(entries), study));
  return printText(`Wrote ${out}.`);
}
