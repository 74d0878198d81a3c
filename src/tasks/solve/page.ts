// The part of a report that shows ground states.

import { clusterFigures } from "../../report/cluster-figure.ts";
import { correlationFigures } from "../../report/correlation-figures.ts";
import { differences, modelValues, tiersOf } from "../../report/differences.ts";
import { facts, figures, note, savableTable, shortfall, tag } from "../../report/frame.ts";
import { labelsOf, legendLabels, sharedLabel, varyingKeys } from "../../report/labels.ts";
import { withPointSections } from "../../report/point-sections.ts";
import { isSectorKey, isSolverKey, PEAKS, sweepFigures, unheeded } from "../../report/sweep-figures.ts";
import { inUnits } from "../../report/units.ts";
import { expectationColumns } from "../../results/columns.ts";
import type { Observables, Result } from "../../results/result.ts";
import type { Study } from "../../results/summary.ts";
import { type Entry, summaryRows } from "../../results/summary.ts";
import { comparisonFigures, type Run } from "./comparison-figures.ts";
import { summaryOf } from "./describe-result.ts";
import { runFigures } from "./run-figures.ts";

/** The `others` may know its exact energy. */
function runSection(result: Result, prefix: string, others: Result[] = []): string[] {
  const { input, observables } = result;
  const cluster = clusterFigures(input.model);
  const onSites = [...cluster, ...(observables ? correlationFigures(cluster[0], observables) : [])];
  return [
    ...facts(result, summaryOf(result), others.length > 0),
    figures(prefix, onSites),
    figures(prefix, inUnits(runFigures(result, others), [input.model])),
  ];
}

const peaksOf = (observables?: Observables | null): Record<string, number> =>
  Object.fromEntries(
    Object.entries(PEAKS).flatMap(([name, column]) => {
      const values = observables?.[name as keyof typeof PEAKS];
      return values?.length ? [[column, Math.max(...values)]] : [];
    }),
  );

function comparisonSection(runs: Run[]): string[] {
  const { panels, shown } = comparisonFigures(runs);
  if (panels.flat().length === 0) return [];
  const models = runs.map(({ result }) => result.input.model);
  return [
    tag("h2", "Errors against costs"),
    ...(shown < runs.length
      ? [
          note(
            `${shown} of the ${runs.length} runs are drawn. To compare others, make a report of their files.`,
          ),
        ]
      : []),
    ...panels.map((panel) => figures("", inUnits(panel, models), true)),
  ];
}

export function groundStateSections(entries: Entry[], { against, isGathered }: Study = {}): string[] {
  const solved = entries.flatMap(({ result, ...entry }, i) =>
    result ? { ...entry, result, number: i + 1 } : [],
  );
  if (entries.length === 1 && solved.length === 1) return runSection(solved[0].result, "");
  const [values, results] = [entries.map((entry) => entry.values), solved.map(({ result }) => result)];
  const labels = labelsOf(
    isGathered
      ? differences(
          results.map(({ input }) => tiersOf(input)),
          2,
        )
      : solved.map((own) => own.values),
  );
  const names = solved.map(({ name, number }) => name ?? `result ${number}`);
  const inLegends = legendLabels(labels, names);
  const runs = solved.map(({ result, number }, i) => ({
    ...{ result, number, label: inLegends[i] },
    heading: [labels[i], names[i]].filter(Boolean).join(" — "),
  }));
  const rows = summaryRows(entries);
  const named = expectationColumns(entries).map(({ column }) => column);
  const curves = inUnits(
    sweepFigures(
      values,
      rows.map((row, i) => ({ ...row, ...peaksOf(entries[i].result?.observables) })),
      { named, against },
    ),
    results.map(({ input }) => input.model),
  );
  const keys = varyingKeys(values);
  const isCompared =
    runs.length > 1 && (isGathered || keys.some((key) => isSolverKey(key) || isSectorKey(key)));
  const comparison = isCompared ? comparisonSection(runs) : [];
  const trends = curves.length > 0 ? [tag("h2", "Results"), figures("", curves, true)] : [];
  const shared = sharedLabel(results.map(({ input }) => ({ ...modelValues(input.model), ...input.sector })));
  const overview = [
    ...(shared ? [tag("p", `All points have ${shared}.`)] : []),
    ...shortfall(entries),
    ...unheeded(values, against).map(note),
    ...(keys.some(isSolverKey) ? [...comparison, ...trends] : [...trends, ...comparison]),
    tag("h2", "Summary"),
    ...savableTable("summary.csv", rows, values),
  ];
  return withPointSections(overview, runs, ({ heading, result, number }) => [
    tag("h2", heading),
    ...runSection(result, `point-${number}-`, results),
  ]);
}
