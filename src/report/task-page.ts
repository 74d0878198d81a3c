// The part of a report that shows spectra, thermal averages or quenches.
import type { TaskName } from "../config/config.ts";
import type { Figure } from "../figures/figure.ts";
import { COLOURS } from "../figures/style.ts";
import { MAX_DRAWN } from "../figures/thin.ts";
import { describeValues } from "../results/summary.ts";
import type { ResultOf, TaskResult } from "../results/task-results.ts";
import { type TaskEntry, taskSummaryRows } from "../results/task-summary.ts";
import { clusterFigures } from "./cluster-figure.ts";
import { taskFacts, taskTable } from "./describe-task.ts";
import { facts, figures, note, onlyFirst, savableTable, shortfall, table, tag } from "./frame.ts";
import { quenchCurves, quenchMaps, thermalFigures } from "./row-figures.ts";
import { meanFigure, spectrumFigures } from "./spectrum-figures.ts";
import { sweepFigures } from "./sweep-figures.ts";

/** Each has a colour of its own where they are overlaid. */
const MAX_POINTS = COLOURS.length;
/** The characters that fit a legend. */
const MAX_LABEL = 36;
const HEADINGS: Record<TaskName, string> = {
  spectrum: "Spectra",
  thermal: "Thermal averages",
  evolve: "Quench",
};
const BANDS =
  "A band is one standard error to each side. Where it cannot be seen, it is narrower than the line.";

const THINNED =
  "The figures and their CSV files have only the points that can be told apart. The option --out writes them all.";
const MAX_TABLE_ROWS = 1000;

type Labelled = { label: string; result: TaskResult }[];

function overlays(results: Labelled): Figure[] {
  const of = <Name extends TaskName>(name: Name): { label: string; result: ResultOf<Name> }[] =>
    results.flatMap(({ label, result }) =>
      result.task === name ? { label, result: result as ResultOf<Name> } : [],
    );
  return [...meanFigure(of("spectrum")), ...thermalFigures(of("thermal")), ...quenchCurves(of("evolve"))];
}

function figuresOf(result: TaskResult): { figures: Figure[]; notes: string[] } {
  if (result.task === "spectrum") return spectrumFigures(result);
  const curves = overlays([{ label: "", result }]);
  if (result.task === "evolve") return { figures: [...quenchMaps(result), ...curves], notes: [] };
  return { figures: curves, notes: result.rows.some(({ energyError }) => energyError > 0) ? [BANDS] : [] };
}

/** A figure that is saved by itself must still say so. */
const marked = (list: Figure[], isPartial: boolean): Figure[] =>
  isPartial ? list.map((figure) => ({ ...figure, title: `${figure.title} (partial)` })) : list;

/** A long table shows evenly spaced rows, and the last. */
function tableSection(result: TaskResult): string[] {
  const count = "rows" in result ? result.rows.length : 0;
  const stride = Math.ceil(count / MAX_TABLE_ROWS);
  const shown = "rows" in result && result.rows.filter((_, i) => i % stride === 0 || i === count - 1);
  const [header, ...rows] = taskTable(shown ? ({ ...result, rows: shown } as TaskResult) : result);
  return [
    ...(stride > 1 ? [tag("p", `The table shows ${rows.length} of the ${count} rows.`)] : []),
    ...(rows.length > 0 ? [table(rows, header)] : []),
  ];
}

function runSection(result: TaskResult, prefix: string): string[] {
  const { figures: own, notes } = figuresOf(result);
  const points = "rows" in result ? result.rows.length : (result.spectra[0]?.omega.length ?? 0);
  const when = result.task === "evolve" && result.input.evolve.model ? ", before the quench" : "";
  return [
    ...facts(result, taskFacts(result)),
    figures(prefix, marked(own, result.partial), true),
    ...[...notes, ...(points > MAX_DRAWN ? [THINNED] : [])].map((text) => tag("p", text)),
    ...tableSection(result),
    figures(
      prefix,
      clusterFigures(result.input.model).map((figure) => ({ ...figure, title: figure.title + when })),
    ),
  ];
}

/** The entries are all of one task. */
export function taskSections(task: TaskName, entries: TaskEntry[]): string[] {
  const heading = tag("h2", HEADINGS[task]);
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
  if (entries.length === 1 && done.length === 1) return [heading, ...runSection(done[0].result, `${task}-`)];
  // Results of one model differ only in their tables. They go by the names of their files, as do very unlike ones.
  const labels = new Set(done.map(({ label }) => label));
  const areTold =
    labels.size === done.length && [...labels].every((label) => label && label.length <= MAX_LABEL);
  const shown = done
    .slice(0, MAX_POINTS)
    .map((own, i) => ({ ...own, keys: own.label, label: areTold ? own.label : `${i + 1}: ${own.name}` }));
  const rows = taskSummaryRows(entries);
  const overlaid = marked(
    overlays(shown),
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
      ...runSection(result, prefix),
    ]),
    ...onlyFirst(MAX_POINTS, done.length),
  ];
}
