// What results tell of `[output] expectations` and of the filling.
import * as z from "zod/mini";
import type { Expectations } from "../../hamiltonians/states/expectations/means.ts";
import type { Input } from "../config/config.ts";
import { KEYS } from "../config/keys.ts";
import { allOf, aNumber } from "./stored-fields.ts";

/** With the electrons of a frozen core. They are null if the level was not found, and older results lack them. */
export interface FoundFilling {
  up?: number | null;
  down?: number | null;
}

export const storedFilling = (): Record<string, z.ZodMiniType> => allOf(z.nullish(aNumber), "up", "down");

export const storedMeans = (): z.ZodMiniType =>
  z.record(z.string(), z.union([aNumber, z.tuple([aNumber, aNumber])]));

export const storedExpectations = (): z.ZodMiniType => z.nullish(storedMeans());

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

/** The label, with "expectations." before it while it `isTaken`. A whole number as a key would move its column to the front. */
export function freeColumn(label: string, isTaken: (column: string) => boolean): string {
  let column = label;
  while (/^\d+$/.test(column) || isTaken(column)) column = `expectations.${column}`;
  return column;
}

/** A label that a table has as its `own` column, or that a sweep may have, becomes expectations.LABEL. */
export function meanCells(
  expectations: Expectations | null | undefined,
  { model }: Input,
  own: RegExp,
): Record<string, number> {
  const cells: Record<string, number> = {};
  const isTaken = (column: string): boolean =>
    [own, /^(point|totalSpin)$/].some((names) => names.test(column)) ||
    [cells, KEYS.model, model.parameters ?? {}].some((names) => column in names);
  for (const [label, value] of labelledMeans(expectations)) cells[freeColumn(label, isTaken)] = value;
  return cells;
}
