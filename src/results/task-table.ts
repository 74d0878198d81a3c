import type { TaskResult } from "./task-results.ts";

type Row = Record<string, number>;

/** A list gives a column for each entry: density0, density1, … */
const numbered = (name: string, values: number[]): Row =>
  Object.fromEntries(values.map((value, i) => [`${name}${i}`, value]));

/** The table that `--out` writes: a row for each temperature, each time, or each point of each curve. */
export function tableOf(result: TaskResult): Row[] {
  if (result.task === "thermal") return result.rows;
  if (result.task === "evolve")
    return result.rows.map(({ density, spinDensity, ...scalars }) => ({
      ...scalars,
      ...numbered("density", density),
      ...numbered("spinDensity", spinDensity),
    }));
  return result.spectra.flatMap(({ momentum = [], site, omega, values }) => {
    const place = site === undefined ? numbered("momentum", momentum) : { site };
    return omega.map((frequency, i) => ({ ...place, omega: frequency, value: values[i] }));
  });
}
