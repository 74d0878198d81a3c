// The figures of results that are rows: against temperature, or against time.
import type { Figure } from "../figures/figure.ts";
import { rangeOf } from "../figures/style.ts";
import { inWords } from "../results/result.ts";
import { type EvolveResult, THERMAL_QUANTITIES, type ThermalResult } from "../results/task-results.ts";

/** `label` tells the curves of several results apart. */
type Labelled<Own> = { label: string; result: Own }[];

const TIME = { field: "time", label: "time" };
/** More points than these are joined without marks. */
const MAX_MARKED = 40;
/** Temperatures that span this factor get a logarithmic axis. */
const WIDE = 20;

function curveOf(
  field: string,
  results: Labelled<{ rows: unknown[] }>,
): Pick<Figure, "name" | "title" | "kind" | "y" | "by"> {
  const words = inWords(field);
  return {
    name: field,
    title: words[0].toUpperCase() + words.slice(1),
    kind: results.some(({ result }) => result.rows.length > MAX_MARKED) ? "curves" : "marked",
    y: { field, label: field === "doubleOccupancy" ? `${words} per site` : words, leastSpan: 0.01 },
    by: "point",
  };
}

/** Each quantity, in a band of one standard error. */
export function thermalFigures(results: Labelled<ThermalResult>): Figure[] {
  const rows = results.flatMap(({ label, result }) =>
    result.rows.toSorted((a, b) => a.temperature - b.temperature).map((row) => ({ label, row })),
  );
  if (rows.length === 0) return [];
  const [coldest, hottest] = rangeOf(rows.map(({ row }) => row.temperature));
  const isGrand = results.some(({ result }) => result.input.thermal.chemicalPotential !== undefined);
  return THERMAL_QUANTITIES.filter((field) => isGrand || field !== "electrons").map((field) => ({
    ...curveOf(field, results),
    x: { field: "temperature", label: "temperature", log: hottest >= WIDE * coldest },
    error: "error",
    isBand: hottest > coldest,
    points: rows.map(({ label, row }) => ({
      ...(label && { point: label }),
      temperature: row.temperature,
      [field]: row[field],
      error: row[`${field}Error`],
    })),
  }));
}

export function quenchCurves(results: Labelled<EvolveResult>): Figure[] {
  if (results.every(({ result }) => result.rows.length === 0)) return [];
  return (["doubleOccupancy", "returnProbability", "energy"] as const).map((field) => ({
    ...curveOf(field, results),
    x: TIME,
    points: results.flatMap(({ label, result }) =>
      result.rows.map((row) => ({ ...(label && { point: label }), time: row.time, [field]: row[field] })),
    ),
  }));
}

export function quenchMaps({ rows }: EvolveResult): Figure[] {
  if (!rows[0]?.density.length) return [];
  const strips = rows[0].density.map((_, site) => ({ field: `site ${site}`, label: String(site) }));
  const mapOf = (name: "density" | "spinDensity", title: string, by: string): Figure => ({
    ...{ name, title, by, strips },
    kind: "heat",
    x: TIME,
    y: { field: "", label: "site" },
    points: rows.map((row) => ({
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
