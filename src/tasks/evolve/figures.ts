// The figures of a quench.

import type { Figure } from "../../figures/figure.ts";
import { curveOf, drawnRows, expectationCurves, type RowCurve } from "../../report/row-figures.ts";
import type { Labelled, TaskFigures } from "../../report/task-page.ts";
import { labelledMeans } from "../../results/named-means.ts";
import type { EvolveResult, EvolveRow } from "./result.ts";

const TIME = { field: "time", label: "time", measures: "time" } as const;
const timeOf = ({ time }: EvolveRow): number => time;

type Curve = RowCurve & { at(row: EvolveRow): number | undefined };

function quenchCurves(results: Labelled<EvolveResult>): Figure[] {
  if (results.every(({ result }) => result.rows.length === 0)) return [];
  const curves = (["doubleOccupancy", "returnProbability", "energy"] as const)
    .filter((field) => results.some(({ result }) => typeof result.rows[0]?.[field] === "number"))
    .map((field): Curve => ({ ...curveOf(field, results), at: (row) => row[field] ?? undefined }));
  const labels = results.flatMap(({ result }) =>
    labelledMeans(result.rows[0]?.expectations).map(([label]) => label),
  );
  const named = expectationCurves(
    labels,
    results,
    (label) =>
      ({ expectations }: EvolveRow) =>
        labelledMeans(expectations).find(([own]) => own === label)?.[1],
  );
  return [...curves, ...named].map(({ at, ...curve }) => ({
    ...curve,
    x: TIME,
    points: results.flatMap(({ label, result }) => {
      const rows = result.rows.filter((row) => at(row) !== undefined);
      return drawnRows(rows, timeOf, [(row) => at(row) as number]).map((row) => ({
        ...(label && { point: label }),
        time: row.time,
        [curve.y.field]: at(row),
      }));
    }),
  }));
}

function quenchMaps({ rows }: EvolveResult): Figure[] {
  const bySite = rows[0]?.density ?? rows[0]?.spinDensity;
  if (!bySite?.length) return [];
  const strips = bySite.map((_, site) => ({ field: `site ${site}`, label: String(site) }));
  const mapOf = (name: "density" | "spinDensity", title: string, by: string): Figure => ({
    ...{ name, title, by, strips },
    kind: "heat",
    x: TIME,
    y: { field: "", label: "site" },
    points: drawnRows(
      rows,
      timeOf,
      strips.map((_, site) => (row) => row[name]?.[site] ?? 0),
    ).map((row) => ({
      time: row.time,
      ...Object.fromEntries(
        strips.map(({ field }, site) => [field, Number((row[name]?.[site] ?? 0).toFixed(6)) + 0]),
      ),
    })),
  });
  return [
    ...(rows[0].density ? [mapOf("density", "Density by site", "n(i)")] : []),
    ...(rows[0].spinDensity
      ? [{ ...mapOf("spinDensity", "Spin density by site", "Sz(i)"), shading: "signed" as const }]
      : []),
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
