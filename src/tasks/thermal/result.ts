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

/** They are null in an ensemble where they have no meaning. */
export const OPTIONAL_QUANTITIES = ["susceptibility", "doubleOccupancy"] as const;
type OptionalQuantity = (typeof OPTIONAL_QUANTITIES)[number];
type WithErrors<Name extends string, Value> = Record<Name | `${Name}Error`, Value>;

export type ThermalRow = WithErrors<Exclude<ThermalQuantity, OptionalQuantity>, number> &
  WithErrors<OptionalQuantity, number | null> & {
    temperature: number;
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

/** Without a μ of its own, the number of electrons is open where neither a filling, a file nor the kind of model gives it. */
export const isGrandCanonical = ({ model, thermal }: TaskInput<"thermal">): boolean =>
  thermal.chemicalPotential !== undefined ||
  (model.electrons === undefined &&
    (model.up === undefined || model.down === undefined) &&
    model.kind !== "heisenberg" &&
    (model.chemicalPotential !== undefined || model.fcidump === undefined));

/** Where only `up` or only `down` is given, that number is kept, and the other is open. */
export const keepsOneSpin = ({ model }: TaskInput<"thermal">): boolean =>
  (model.up === undefined) !== (model.down === undefined) &&
  model.kind !== "heisenberg" &&
  model.fcidump === undefined;

/** With `up` too, `down = 0` alone only tells the number of electrons. */
export const isSpinless = (input: TaskInput<"thermal">): boolean =>
  input.thermal.spinless ?? (input.model.down === 0 && keepsOneSpin(input));

/** Spins have no other filling than their Sz, so there one that is given is kept. */
export const hasFixedSz = ({ model, thermal }: TaskInput<"thermal">): boolean =>
  thermal.fixedSz ?? (model.kind === "heisenberg" && (model.up ?? model.down) !== undefined);

/** Those that its table and its figures show. */
export const shownQuantities = ({ rows, input }: ThermalResult): ThermalQuantity[] =>
  THERMAL_QUANTITIES.filter((name) =>
    name === "electrons" ? isGrandCanonical(input) : rows[0]?.[name] !== null,
  );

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
