// The figures of thermal averages.

import type { Figure } from "../../figures/figure.ts";
import { rangeOf } from "../../figures/style.ts";
import { curveOf, drawnRows, expectationCurves, type RowCurve } from "../../report/row-figures.ts";
import type { Labelled, TaskFigures } from "../../report/task-page.ts";
import type { ThermalResult, ThermalRow } from "./result.ts";
import { expectationParts, shownQuantities, THERMAL_QUANTITIES } from "./result.ts";

/** Temperatures that span this factor get a logarithmic axis. */
const WIDE = 20;
const BANDS =
  "A band is one standard error to each side. Where it cannot be seen, it is narrower than the line.";

interface Curve extends RowCurve {
  /** A result that lacks the quantity gives nothing. */
  at(row: ThermalRow): { value: number; error: number } | undefined;
}

function curvesOf(results: Labelled<ThermalResult>): Curve[] {
  const shown = new Set(results.flatMap(({ result }) => shownQuantities(result)));
  const parts = results.flatMap(({ result }) => result.rows.slice(0, 1).flatMap(expectationParts));
  const labels = parts.map(({ label }) => label);
  return [
    ...THERMAL_QUANTITIES.filter((field) => shown.has(field)).map(
      (field): Curve => ({
        ...curveOf(field, results),
        at(row) {
          const value = row[field];
          return value === null ? undefined : { value, error: row[`${field}Error`] ?? 0 };
        },
      }),
    ),
    ...expectationCurves(
      labels,
      results,
      (label) => (row: ThermalRow) => expectationParts(row).find((part) => part.label === label),
    ),
  ];
}

/** Each quantity, in a band of one standard error. */
function thermalFigures(results: Labelled<ThermalResult>): Figure[] {
  const temperatures = results.flatMap(({ result }) => result.rows.map((row) => row.temperature));
  if (temperatures.length === 0) return [];
  const [coldest, hottest] = rangeOf(temperatures);
  const [log, curves] = [hottest >= WIDE * coldest, curvesOf(results)];
  const rows = results.flatMap(({ label, result }) =>
    drawnRows(
      result.rows.toSorted((a, b) => a.temperature - b.temperature),
      ({ temperature }) => (log ? Math.log(temperature) : temperature),
      curves.map(
        ({ at }) =>
          (row) =>
            at(row)?.value ?? 0,
      ),
    ).map((row) => ({ label, row })),
  );
  return curves.map(({ at, ...curve }) => ({
    ...curve,
    x: { field: "temperature", label: "temperature", measures: "energy", log },
    error: "error",
    isBand: hottest > coldest,
    points: rows.flatMap(({ label, row }) => {
      const own = at(row);
      return own
        ? {
            ...(label && { point: label }),
            temperature: row.temperature,
            [curve.y.field]: own.value,
            error: own.error,
          }
        : [];
    }),
  }));
}

export const THERMAL_FIGURES: TaskFigures<ThermalResult> = {
  heading: "Thermal averages",
  alone: (result) => ({
    figures: thermalFigures([{ label: "", result }]),
    notes: result.rows.some(({ energyError }) => energyError > 0) ? [BANDS] : [],
  }),
  overlaid: thermalFigures,
  points: ({ rows }) => rows.length,
};
