import type { TaskResult } from "./task-results.ts";

type Row = Record<string, number>;

/** A list gives a column for each entry: density0, density1, … */
function withList(row: Row, name: string, values: number[]): Row {
  for (let i = 0; i < values.length; i++) row[name + i] = values[i];
  return row;
}

function* rowsOf(result: TaskResult): Generator<Row> {
  if (result.task === "thermal") yield* result.rows;
  else if (result.task === "evolve")
    for (const { density, spinDensity, ...scalars } of result.rows)
      yield withList(withList(scalars, "density", density), "spinDensity", spinDensity);
  else
    for (const { momentum = [], site, omega, values } of result.spectra)
      for (let i = 0; i < omega.length; i++) {
        const row = site === undefined ? withList({}, "momentum", momentum) : { site };
        yield Object.assign(row, { omega: omega[i], value: values[i] });
      }
}

/** The table that `--out` writes: a row for each temperature, each time, or each point of each curve. A row is made as it is read. */
export const tableRows = (result: TaskResult): Iterable<Row> => ({ [Symbol.iterator]: () => rowsOf(result) });
