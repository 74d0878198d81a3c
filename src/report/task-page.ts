// The part of a report that shows the results of a task that works in pieces.

import type { Figure } from "../figures/figure.ts";
import { COLOURS } from "../figures/style.ts";
import { MAX_DRAWN } from "../figures/thin.ts";
import type { PiecedResult } from "../results/frame.ts";
import { describeValues, type Entry, type SummaryRow } from "../results/summary.ts";
import { clusterFigures } from "./cluster-figure.ts";
import { type TaskText, taskFacts } from "./describe-task.ts";
import { facts, figures, note, onlyFirst, savableTable, shortfall, table, tag } from "./frame.ts";
import { sweepFigures } from "./sweep-figures.ts";

/** Each has a colour of its own where they are overlaid. */
const MAX_POINTS = COLOURS.length;
/** The characters that fit a legend. */
const MAX_LABEL = 36;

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

function runSection<Own extends PiecedResult>(view: View<Own>, result: Own, prefix: string): string[] {
  const { figures: own, notes } = view.alone(result);
  const when = view.ofCluster?.(result) ?? "";
  return [
    ...facts(result, taskFacts(view, result)),
    figures(prefix, marked(own, result.partial), true),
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
): string[] {
  const [task, heading] = [view.name, tag("h2", view.heading)];
  const done = entries.flatMap(({ result, values, name }, i) =>
    result
      ? {
          result,
          label: describeValues(values),
          name: name ?? `result ${i + 1}`,
          prefix: `${task}-${i + 1}-`,
        }
      : [],
  );
  if (entries.length === 1 && done.length === 1)
    return [heading, ...runSection(view, done[0].result, `${task}-`)];
  // Results of one model differ only in their tables. They go by the names of their files, as do very unlike ones.
  const labels = new Set(done.map(({ label }) => label));
  const areTold =
    labels.size === done.length && [...labels].every((label) => label && label.length <= MAX_LABEL);
  const shown = done
    .slice(0, MAX_POINTS)
    .map((own, i) => ({ ...own, keys: own.label, label: areTold ? own.label : `${i + 1}: ${own.name}` }));
  const rows = summary(entries);
  const overlaid = marked(
    view.overlaid(shown),
    shown.some(({ result }) => result.partial),
  );
  const trends = sweepFigures(Object.keys(entries[0].values), rows).filter(({ points }) => points.length > 1);
  return [
    heading,
    ...shortfall(entries),
    ...(done.length > MAX_POINTS ? [note(`The curves of the first ${MAX_POINTS} points are overlaid.`)] : []),
    figures(`${task}-`, [...overlaid, ...trends], true),
    ...savableTable(`${task}-summary.csv`, rows),
    ...shown.flatMap(({ label, keys, result, prefix }) => [
      tag("h3", areTold || !keys ? label : `${label}, with ${keys}`),
      ...runSection(view, result, prefix),
    ]),
    ...onlyFirst(MAX_POINTS, done.length),
  ];
}
