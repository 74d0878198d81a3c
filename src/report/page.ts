// The report of any results.
import { causeOf } from "../files/file-error.ts";
import { replaceFile } from "../files/output.ts";
import type { Result } from "../results/result.ts";
import { describeValues, type Entry, summaryRows } from "../results/summary.ts";
import { type AnyEntry, byTask, isTaskEntry } from "../results/task-summary.ts";
import { clusterFigures } from "./cluster-figure.ts";
import { summaryOf } from "./describe-result.ts";
import { facts, figures, onlyFirst, pageOf, savableTable, shortfall, tag } from "./frame.ts";
import { runFigures } from "./run-figures.ts";
import { sweepFigures } from "./sweep-figures.ts";
import { taskSections } from "./task-page.ts";

/** Beyond so many points, only the summary is shown, and this many. */
const MAX_SECTIONS = 50;

const runSection = (result: Result, prefix: string): string[] => [
  ...facts(result, summaryOf(result)),
  figures(prefix, [...clusterFigures(result.input.model), ...runFigures(result)]),
];

function groundStateSections(entries: Entry[]): string[] {
  const solved = entries.flatMap(({ result, ...entry }, i) =>
    result ? { ...entry, result, number: i + 1 } : [],
  );
  if (entries.length === 1 && solved.length === 1) return runSection(solved[0].result, "");
  const rows = summaryRows(entries);
  return [
    ...shortfall(entries),
    figures("", sweepFigures(Object.keys(entries[0].values), rows)),
    ...savableTable("summary.csv", rows),
    ...solved
      .slice(0, MAX_SECTIONS)
      .flatMap(({ name, values, result, number }) => [
        tag("h2", describeValues(values) || (name ?? "")),
        ...runSection(result, `point-${number}-`),
      ]),
    ...onlyFirst(MAX_SECTIONS, solved.length),
  ];
}

export function reportPage(givenTitle: string | undefined, entries: AnyEntry[]): string {
  const title =
    givenTitle ?? entries.find(({ result }) => result)?.result?.input.output.title ?? "hubbard-fci report";
  const ofSolve = entries.filter((entry): entry is Entry => !isTaskEntry(entry));
  return pageOf(title, [
    ...(ofSolve.length > 0 ? groundStateSections(ofSolve) : []),
    ...byTask(entries.filter(isTaskEntry)).flatMap(([task, own]) => taskSections(task, own)),
  ]);
}

/** Gives a warning if it fails, since the results must still be printed. */
export function saveReport(path: string, title: string | undefined, entries: AnyEntry[]): string[] {
  try {
    replaceFile(path, reportPage(title, entries));
    return [];
  } catch (error) {
    return [`The report ${path} could not be written (${causeOf(error)}).`];
  }
}
