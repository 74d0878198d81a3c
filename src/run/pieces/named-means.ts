// What the results of spectrum and evolve tell of `[output] expectations` and of the filling.
import * as z from "zod/mini";
import type { Expectations } from "../../../hamiltonians/states/expectations/means.ts";
import type { Input } from "../../config/config.ts";
import { KEYS } from "../../config/keys.ts";
import { allOf, aNumber } from "../../results/stored-fields.ts";
import type { SummaryRow } from "../../results/summary.ts";

/** With the electrons of a frozen core. They are null if the level was not found, and older results lack them. */
export interface FoundFilling {
  up?: number | null;
  down?: number | null;
}

export const storedFilling = (): Record<string, z.ZodMiniType> => allOf(z.nullish(aNumber), "up", "down");

export const storedExpectations = (): z.ZodMiniType =>
  z.nullish(z.record(z.string(), z.union([aNumber, z.tuple([aNumber, aNumber])])));

/** Only a filling that the config has left open is worth a line. */
export const fillingRows = ({ up, down, input: { model } }: FoundFilling & { input: Input }): string[][] =>
  typeof up === "number" && (model.up ?? model.fcidump) === undefined
    ? [["filling", `${up} up, ${down} down`]]
    : [];

/** The real numbers under their labels: NAME, or NAME.re and NAME.im. */
export const labelledMeans = (expectations?: Expectations | null): [label: string, value: number][] =>
  Object.entries(expectations ?? {}).flatMap(([name, mean]): [string, number][] =>
    typeof mean === "number"
      ? [[name, mean]]
      : [
          [`${name}.re`, mean[0]],
          [`${name}.im`, mean[1]],
        ],
  );

/** A label that a table has as its `own` column, or that a sweep may have, becomes expectations.LABEL. */
export function meanCells(
  expectations: Expectations | null | undefined,
  { model }: Input,
  own: RegExp,
): SummaryRow {
  const cells: SummaryRow = {};
  // A whole number as a key would move its column to the front.
  const isTaken = (column: string): boolean =>
    [own, /^(\d+|point|totalSpin)$/].some((names) => names.test(column)) ||
    [cells, KEYS.model, model.parameters ?? {}].some((names) => column in names);
  for (let [column, value] of labelledMeans(expectations)) {
    while (isTaken(column)) column = `expectations.${column}`;
    cells[column] = value;
  }
  return cells;
}
