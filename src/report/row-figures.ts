// The figures of results that are rows: against temperature, or against time.
import type { Figure } from "../figures/figure.ts";
import { rangeOf } from "../figures/style.ts";
import { drawnPoints } from "../figures/thin.ts";
import { inWords } from "../results/result.ts";
import {
  type EvolveResult,
  type EvolveRow,
  THERMAL_QUANTITIES,
  type ThermalResult,
} from "../results/task-results.ts";

/** `label` tells the curves of several results apart. */
type Labelled<Own> = { label: string; result: Own }[];

const TIME = { field: "time", label: "time" };
/** More points than these are joined without marks. */
const MAX_MARKED = 40;
/** Temperatures that span this factor get a logarithmic axis. */
const WIDE = 20;

/** The rows that are enough to draw these curves over x. */
const drawnRows = <Row>(rows: Row[], x: (row: Row) => number, curves: ((row: Row) => number)[]): Row[] =>
  drawnPoints(
    rows.map(x),
    curves.map((curve) => (i) => curve(rows[i])),
  ).map((i) => rows[i]);

const timeOf = ({ time }: EvolveRow): number => time;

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
  const temperatures = results.flatMap(({ result }) => result.rows.map((row) => row.temperature));
  if (temperatures.length === 0) return [];
  const [coldest, hottest] = rangeOf(temperatures);
  const log = hottest >= WIDE * coldest;
  const rows = results.flatMap(({ label, result }) =>
    drawnRows(
      result.rows.toSorted((a, b) => a.temperature - b.temperature),
      ({ temperature }) => (log ? Math.log(temperature) : temperature),
      THERMAL_QUANTITIES.map((field) => (row) => row[field]),
    ).map((row) => ({ label, row })),
  );
  const isGrand = results.some(({ result }) => result.input.thermal.chemicalPotential !== undefined);
  return THERMAL_QUANTITIES.filter((field) => isGrand || field !== "electrons").map((field) => ({
    ...curveOf(field, results),
    x: { field: "temperature", label: "temperature", log },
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
      drawnRows(result.rows, timeOf, [(row) => row[field]]).map((row) => ({
        ...(label && { point: label }),
        time: row.time,
        [field]: row[field],
      })),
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
