// The result of `thermal`. docs/thermal.md explains each field.

import type { Expectations } from "../../../hamiltonians/states/expectations/means.ts";
import type { TaskInput } from "../../config/config.ts";
import type { TaskResult } from "../../results/frame.ts";
import { labelledMeans } from "../../results/named-means.ts";

export const THERMAL_QUANTITIES = [
  "energy",
  "electrons",
  "specificHeat",
  "entropy",
  "susceptibility",
  "doubleOccupancy",
] as const;
export type ThermalQuantity = (typeof THERMAL_QUANTITIES)[number];

export type ThermalRow = Record<"temperature" | ThermalQuantity | `${ThermalQuantity}Error`, number> & {
  /** A molecule has none, and nor have the results of earlier versions. */
  energyPerSite?: number;
  energyPerSiteError?: number;
  expectations?: Expectations;
  expectationsError?: Expectations;
};

export interface ThermalFields {
  rows: ThermalRow[];
}

export type ThermalResult = TaskResult<"thermal"> & ThermalFields;

/** The model's own chemical potential leaves the number of electrons open only where no filling is given. */
export const isGrandCanonical = ({ model, thermal }: TaskInput<"thermal">): boolean =>
  thermal.chemicalPotential !== undefined ||
  (model.chemicalPotential !== undefined && (model.up ?? model.electrons) === undefined);

/** One real number of a row's expectations. An operator that is not Hermitian has two. */
export interface ExpectationPart {
  /** The expectation's name, and for a complex one that with ".re" or ".im". */
  label: string;
  value: number;
  error: number;
}

export function expectationParts({ expectations, expectationsError }: ThermalRow): ExpectationPart[] {
  const errors = new Map(labelledMeans(expectationsError));
  return labelledMeans(expectations).map(([label, value]) => ({
    label,
    value,
    error: errors.get(label) ?? NaN,
  }));
}
