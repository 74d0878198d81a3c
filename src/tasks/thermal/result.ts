// The result of `thermal`. docs/thermal.md explains each field.
import type { TaskResult } from "../../results/frame.ts";

export const THERMAL_QUANTITIES = [
  "energy",
  "electrons",
  "specificHeat",
  "entropy",
  "susceptibility",
  "doubleOccupancy",
] as const;
export type ThermalQuantity = (typeof THERMAL_QUANTITIES)[number];

export type ThermalRow = Record<"temperature" | ThermalQuantity | `${ThermalQuantity}Error`, number>;

export interface ThermalFields {
  rows: ThermalRow[];
}

export type ThermalResult = TaskResult<"thermal"> & ThermalFields;
