// The part of a report that shows ground states.

import { clusterFigures } from "../../report/cluster-figure.ts";
import { summaryOf } from "../../report/describe-result.ts";
import { facts, figures, onlyFirst, savableTable, shortfall, tag } from "../../report/frame.ts";
import { runFigures } from "../../report/run-figures.ts";
import { sweepFigures } from "../../report/sweep-figures.ts";
import { expectationColumns } from "../../results/columns.ts";
import type { Result } from "../../results/result.ts";
import type { Entry } from "../../results/summary.ts";
import { describeValues, summaryRows } from "../../results/summary.ts";

/** Beyond so many points, only the summary is shown, and this many. */
const MAX_SECTIONS = 50;

const runSection = (result: Result, prefix: string): string[] => [
  ...facts(result, summaryOf(result)),
  figures(prefix, [...clusterFigures(result.input.model), ...runFigures(result)]),
];

export function groundStateSections(entries: Entry[]): string[] {
  const solved = entries.flatMap(({ result, ...entry }, i) =>
    result ? { ...entry, result, number: i + 1 } : [],
  );
  if (entries.length === 1 && solved.length === 1) return runSection(solved[0].result, "");
  const rows = summaryRows(entries);
  const named = expectationColumns(entries).map(({ column }) => column);
  return [
    ...shortfall(entries),
    figures("", sweepFigures(Object.keys(entries[0].values), rows, named)),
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
