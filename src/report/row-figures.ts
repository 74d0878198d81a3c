// What the figures of all results that are rows share, be they against temperature or against time.

import type { Figure } from "../figures/figure.ts";
import { drawnPoints } from "../figures/thin.ts";
import { inWords } from "../results/result.ts";
import type { Labelled } from "./task-page.ts";

/** More points than these are joined without marks. */
const MAX_MARKED = 40;

/** The rows that are enough to draw these curves over x. */
export const drawnRows = <Row>(
  rows: Row[],
  x: (row: Row) => number,
  curves: ((row: Row) => number)[],
): Row[] =>
  drawnPoints(
    rows.map(x),
    curves.map((curve) => (i) => curve(rows[i])),
  ).map((i) => rows[i]);

export type RowCurve = Pick<Figure, "name" | "title" | "kind" | "y" | "by">;

export function curveOf(field: string, results: Labelled<{ rows: unknown[] }>): RowCurve {
  const words = inWords(field);
  return {
    name: field,
    title: words[0].toUpperCase() + words.slice(1),
    kind: results.some(({ result }) => result.rows.length > MAX_MARKED) ? "curves" : "marked",
    y: {
      field,
      label: field === "doubleOccupancy" ? `${words} per site` : words,
      leastSpan: 0.01,
      ...(/energy$/i.test(field) && { measures: "energy" }),
    },
    by: "point",
  };
}

/** One for each different label. The user's name for an expectation is only shown, and names no file and no column. */
export function expectationCurves<At>(
  labels: string[],
  results: Labelled<{ rows: unknown[] }>,
  readerOf: (label: string) => At,
): (RowCurve & { at: At })[] {
  const curve = curveOf("expectation", results);
  return [...new Set(labels)].map((label, k) => ({
    ...curve,
    name: `expectation-${k + 1}`,
    title: `Expectation of ${label}`,
    y: { ...curve.y, label },
    at: readerOf(label),
  }));
}
