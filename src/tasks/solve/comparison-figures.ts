// The errors of several runs against their costs, one line for each run.
import type { Axis, Figure } from "../../figures/figure.ts";
import { COLOURS } from "../../figures/style.ts";
import { spreadOver } from "../../figures/thin.ts";
import { COLUMN_ACCESSES, distanceAxis, LEADING, projectedHistory } from "../../report/cost-figures.ts";
import type { HistoryPoint, Result } from "../../results/result.ts";
import { type Baseline, baselineOf, isSameModel } from "./baselines.ts";

export interface Run {
  label: string;
  result: Result;
}

/** A panel is one set of figures, in which each run has a colour of its own. */
const MAX_PANELS = 2;
/** The points of all lines in a figure. */
const MAX_POINTS = 720;
const COSTS = [
  { ...COLUMN_ACCESSES, field: "columnAccesses", log: true },
  { field: "seconds", label: "seconds", log: true },
  { field: "stored", label: "stored entries", log: true },
] as const satisfies Axis[];

const SOURCES: Record<Baseline["kind"], string> = {
  exact: "the exact energy",
  extrapolated: "the extrapolated energy",
  lowest: "the lowest energy of the runs",
  last: "the run's own last energy",
};

/** Runs of one model stay together where there are too many for one panel. */
function panelsOf(runs: Run[]): Run[][] {
  if (runs.length <= COLOURS.length) return [runs];
  const models = Map.groupBy(runs, (run) => runs.find(({ result }) => isSameModel(result, run.result)));
  const groups = [...models.values()];
  if (groups.length > 1 && groups.every(({ length }) => length > 1))
    return spreadOver(groups, MAX_PANELS).map((group) => spreadOver(group, COLOURS.length));
  const shown = spreadOver(runs, MAX_PANELS * COLOURS.length);
  const half = Math.ceil(shown.length / MAX_PANELS);
  return [shown.slice(0, half), shown.slice(half)];
}

function baselineNotes(baselines: Baseline[]): string[] {
  const kinds = [...new Set(baselines.map(({ kind }) => kind))];
  const [{ energy, kind, isOfRun }] = baselines;
  if (kinds.length > 1)
    return kinds.map(
      (own) => `${own === "exact" ? "Unmarked" : `(${own})`}: from ${SOURCES[own]} of its model and sector.`,
    );
  const unknown =
    kind !== "exact" ? " The exact one is unknown." : isOfRun ? " A converged run gave it." : "";
  return baselines.every((own) => own.energy === energy)
    ? [`From ${SOURCES[kind]}, ${energy.toFixed(8)}.${unknown}`]
    : [`From ${SOURCES[kind]}, for each model and sector apart.`];
}

function panelFigures(runs: Run[], all: Result[], suffix: string): Figure[] {
  const baselines = runs.map(({ result }) => baselineOf(result, all));
  const isMixed = baselines.some(({ kind }) => kind !== baselines[0].kind);
  const y = distanceAxis(isMixed ? "reference" : baselines[0].kind);
  const figures = (["variational", "projected"] as const).flatMap((estimate) => {
    const lines = runs.map(({ label, result }, i) => {
      const { history, isLeading } = projectedHistory(result);
      const { energy: baseline, kind, error } = baselines[i];
      const energyAt = (point: HistoryPoint): number | null =>
        estimate === "variational" ? point.energy : point.projectedEnergy;
      const isMarked = isLeading && estimate === "projected";
      const steps = history
        .map((point) => ({ point, distance: Math.abs((energyAt(point) ?? Number.NaN) - baseline) }))
        .filter(({ distance }) => distance > error);
      const run = `${label}${isMixed && kind !== "exact" ? ` (${kind})` : ""}${isMarked ? " *" : ""}`;
      return { run, isMarked, steps: spreadOver(steps, Math.floor(MAX_POINTS / runs.length)) };
    });
    return COSTS.flatMap((x): Figure[] => {
      const points = lines.flatMap(({ run, steps }) =>
        steps.flatMap(({ point: { [x.field]: cost }, distance }) =>
          cost
            ? {
                run,
                [x.field]: x.field === "seconds" ? Number(cost.toPrecision(5)) : cost,
                distance: Number(distance.toPrecision(5)),
              }
            : [],
        ),
      );
      if (new Set(points.map((point) => point[x.field])).size < 2) return [];
      const absent = runs.length - new Set(points.map(({ run }) => run)).size;
      const notes = [
        ...baselineNotes(baselines),
        ...(lines.some(({ isMarked }) => isMarked) ? [`* ${LEADING}`] : []),
        ...(absent > 0
          ? [`No line for ${absent} of ${runs.length} runs, which recorded no such error or cost.`]
          : []),
      ];
      return [
        {
          name: `${estimate}-${x.field}${suffix}`,
          title: `${estimate === "variational" ? "Variational" : "Projected"} error against ${x.label}`,
          ...{ kind: "curves", marksEnds: true, by: "run", x, y, notes, points },
          series: lines.map(({ run }) => run),
        },
      ];
    });
  });
  // The two energies stand side by side.
  return COSTS.flatMap(({ field }) => figures.filter(({ x }) => x.field === field));
}

/** The figures of each panel, and how many of the runs they show. */
export function comparisonFigures(runs: Run[]): { panels: Figure[][]; shown: number } {
  const [panels, all] = [panelsOf(runs), runs.map(({ result }) => result)];
  return {
    panels: panels.map((own, i) => panelFigures(own, all, panels.length > 1 ? `-${i + 1}` : "")),
    shown: panels.flat().length,
  };
}
