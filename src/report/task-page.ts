// The part of a report that shows the results of a task that works in pieces.

import type { Figure } from "../figures/figure.ts";
import { COLOURS } from "../figures/style.ts";
import { MAX_DRAWN, spreadOver } from "../figures/thin.ts";
import type { PiecedResult } from "../results/frame.ts";
import type { Entry, Study, SummaryRow } from "../results/summary.ts";
import { clusterFigures } from "./cluster-figure.ts";
import { type TaskText, taskFacts } from "./describe-task.ts";
import { facts, figures, note, savableTable, shortfall, table, tag } from "./frame.ts";
import { labelsOf, legendLabels } from "./labels.ts";
import { withPointSections } from "./point-sections.ts";
import { sweepFigures, unheeded } from "./sweep-figures.ts";
import { inUnits } from "./units.ts";

/** Each has a colour of its own where they are overlaid. */
const MAX_POINTS = COLOURS.length;

const THINNED =
  "The figures and their CSV files have only the points that can be told apart. The option --out writes them all.";
const MAX_TABLE_ROWS = 1000;

/** `label` tells the curves of several results apart. */
export type Labelled<Own> = { label: string; result: Own }[];

/** The part of a task that only a report loads. */
export interface TaskFigures<Own> {
  heading: string;
  /** The figures of one result, and sentences that explain them. */
  alone(result: Own): { figures: Figure[]; notes: string[] };
  /** The curves of several results, drawn together. */
  overlaid(results: Labelled<Own>): Figure[];
  /** How many points each curve has. */
  points(result: Own): number;
  /** What follows the title of the cluster's picture. */
  ofCluster?(result: Own): string;
}

type View<Own> = TaskFigures<Own> & TaskText<Own> & { name: string };

/** A figure that is saved by itself must still say so. */
const marked = (list: Figure[], isPartial: boolean): Figure[] =>
  isPartial ? list.map((figure) => ({ ...figure, title: `${figure.title} (partial)` })) : list;

/** A long table shows evenly spaced rows, and the last. */
function tableSection([header, ...all]: string[][]): string[] {
  const count = all.length;
  const stride = Math.ceil(count / MAX_TABLE_ROWS);
  const rows = all.filter((_, i) => i % stride === 0 || i === count - 1);
  return [
    ...(stride > 1 ? [tag("p", `The table shows ${rows.length} of the ${count} rows.`)] : []),
    ...(rows.length > 0 ? [table(rows, header)] : []),
  ];
}

function runSection<Own extends PiecedResult>(
  view: View<Own>,
  result: Own,
  prefix: string,
  isFolded = false,
): string[] {
  const { figures: own, notes } = view.alone(result);
  const when = view.ofCluster?.(result) ?? "";
  return [
    ...facts(result, taskFacts(view, result), isFolded),
    figures(prefix, inUnits(marked(own, result.partial), [result.input.model]), true),
    ...[...notes, ...(view.points(result) > MAX_DRAWN ? [THINNED] : [])].map((text) => tag("p", text)),
    ...tableSection(view.table(result)),
    figures(
      prefix,
      clusterFigures(result.input.model).map((figure) => ({ ...figure, title: figure.title + when })),
    ),
  ];
}

/** The entries are all of one task. */
export function taskSections<Own extends PiecedResult>(
  view: View<Own>,
  entries: Entry<Own>[],
  summary: (entries: Entry<Own>[]) => SummaryRow[],
  { against }: Study = {},
): string[] {
  const [task, heading] = [view.name, tag("h2", view.heading)];
  const done = entries.flatMap(({ result, values, name }, i) =>
    result
      ? {
          result,
          values,
          name: name ?? `result ${i + 1}`,
          prefix: `${task}-${i + 1}-`,
        }
      : [],
  );
  if (entries.length === 1 && done.length === 1)
    return [heading, ...runSection(view, done[0].result, `${task}-`)];
  // Results of one model differ only in their tables. They go by the names of their files, as do very unlike ones.
  const keys = labelsOf(done.map(({ values }) => values));
  const labels = legendLabels(
    keys,
    done.map(({ name }) => name),
  );
  const points = done.map((own, i) => ({ ...own, keys: keys[i], label: labels[i] }));
  const shown = spreadOver(points, MAX_POINTS);
  const [rows, values] = [summary(entries), entries.map((entry) => entry.values)];
  const overlaid = marked(
    view.overlaid(shown),
    shown.some(({ result }) => result.partial),
  );
  const trends = sweepFigures(values, rows, { against }).filter(({ points }) => points.length > 1);
  const models = done.map(({ result }) => result.input.model);
  const overview = [
    heading,
    ...shortfall(entries),
    ...unheeded(values, against).map(note),
    ...(done.length > MAX_POINTS
      ? [note(`The curves of ${MAX_POINTS} of the ${done.length} points are overlaid.`)]
      : []),
    figures(`${task}-`, inUnits([...overlaid, ...trends], models), true),
    ...savableTable(`${task}-summary.csv`, rows, values),
  ];
  return withPointSections(overview, points, ({ label, keys, result, prefix }) => [
    tag("h3", label === keys || !keys ? label : `${label}, with ${keys}`),
    ...runSection(view, result, prefix, true),
  ]);
}
