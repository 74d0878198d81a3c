// The figures of thermal averages.

import type { Figure } from "../../figures/figure.ts";
import { rangeOf } from "../../figures/style.ts";
import { curveOf, drawnRows } from "../../report/row-figures.ts";
import type { Labelled, TaskFigures } from "../../report/task-page.ts";
import type { ThermalResult } from "./result.ts";
import { THERMAL_QUANTITIES } from "./result.ts";

/** Temperatures that span this factor get a logarithmic axis. */
const WIDE = 20;
const BANDS =
  "A band is one standard error to each side. Where it cannot be seen, it is narrower than the line.";

/** Each quantity, in a band of one standard error. */
function thermalFigures(results: Labelled<ThermalResult>): Figure[] {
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

export const THERMAL_FIGURES: TaskFigures<ThermalResult> = {
  heading: "Thermal averages",
  alone: (result) => ({
    figures: thermalFigures([{ label: "", result }]),
    notes: result.rows.some(({ energyError }) => energyError > 0) ? [BANDS] : [],
  }),
  overlaid: thermalFigures,
  points: ({ rows }) => rows.length,
};
