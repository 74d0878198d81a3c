// The figures of a quench.

import type { Figure } from "../../figures/figure.ts";
import { curveOf, drawnRows } from "../../report/row-figures.ts";
import type { Labelled, TaskFigures } from "../../report/task-page.ts";
import type { EvolveResult, EvolveRow } from "./result.ts";

const TIME = { field: "time", label: "time" };
const timeOf = ({ time }: EvolveRow): number => time;

function quenchCurves(results: Labelled<EvolveResult>): Figure[] {
  if (results.every(({ result }) => result.rows.length === 0)) return [];
  return (["doubleOccupancy", "returnProbability", "energy"] as const).map((field) => ({
    ...curveOf(field, results),
    x: TIME,
    points: results.flatMap(({ label, result }) =>
      drawnRows(result.rows, timeOf, [(row) => row[field]]).map((row) => ({
        ...(label && { point: label }),
        time: row.time,
        [field]: row[field],
      })),
    ),
  }));
}

function quenchMaps({ rows }: EvolveResult): Figure[] {
  if (!rows[0]?.density.length) return [];
  const strips = rows[0].density.map((_, site) => ({ field: `site ${site}`, label: String(site) }));
  const mapOf = (name: "density" | "spinDensity", title: string, by: string): Figure => ({
    ...{ name, title, by, strips },
    kind: "heat",
    x: TIME,
    y: { field: "", label: "site" },
    points: drawnRows(
      rows,
      timeOf,
      strips.map((_, site) => (row) => row[name][site] ?? 0),
    ).map((row) => ({
      time: row.time,
      ...Object.fromEntries(
        strips.map(({ field }, site) => [field, Number((row[name][site] ?? 0).toFixed(6)) + 0]),
      ),
    })),
  });
  return [
    mapOf("density", "Density by site", "n(i)"),
    { ...mapOf("spinDensity", "Spin density by site", "Sz(i)"), shading: "signed" },
  ];
}

export const QUENCH_FIGURES: TaskFigures<EvolveResult> = {
  heading: "Quench",
  alone: (result) => ({
    figures: [...quenchMaps(result), ...quenchCurves([{ label: "", result }])],
    notes: [],
  }),
  overlaid: quenchCurves,
  points: ({ rows }) => rows.length,
  ofCluster: ({ input }) => (input.evolve.model ? ", before the quench" : ""),
};
