// The descriptor of `thermal`.

import * as z from "zod/mini";
import type { Expectations } from "../../../hamiltonians/states/expectations/means.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { checkConfig } from "../../config/check.ts";
import type { Config, ModelConfig } from "../../config/config.ts";
import { fixed } from "../../report/describe-task.ts";
import { storedMeans } from "../../results/named-means.ts";
import { inWords } from "../../results/result.ts";
import { allOf, aNumber, numberOrNull } from "../../results/stored-fields.ts";
import { defineTask } from "../../run/pieces/define-task.ts";
import { flatRows } from "./flat-rows.ts";
import type { ThermalFields, ThermalResult } from "./result.ts";
import {
  expectationParts,
  hasFixedSz,
  isGrandCanonical,
  isSpinless,
  keepsOneSpin,
  OPTIONAL_QUANTITIES,
  shownQuantities,
  THERMAL_QUANTITIES,
} from "./result.ts";

const hasFilling = ({ up, down, electrons, fcidump, matrix }: ModelConfig): boolean =>
  (electrons ?? fcidump ?? matrix) !== undefined || (up !== undefined && down !== undefined);

/** The grand canonical ensemble has every filling, so a lattice or a graph needs none. */
function withAnyFilling(config: Config): Config {
  const { model = {}, thermal } = checkConfig(config);
  // The input splits `electrons` into up and down, which would then pass for a given Sz.
  const hasOnlyCount =
    model.kind === "heisenberg" && model.electrons !== undefined && (model.up ?? model.down) === undefined;
  if (thermal?.chemicalPotential === undefined)
    return hasOnlyCount ? { ...config, thermal: { fixedSz: false, ...config.thermal } } : config;
  if (model.kind === "heisenberg")
    throw new InputError(
      `thermal.chemicalPotential = ${thermal.chemicalPotential}: a Heisenberg model has one electron on every site; leave it out.`,
    );
  if (model.chemicalPotential)
    throw new InputError(
      `thermal.chemicalPotential = ${thermal.chemicalPotential}: model.chemicalPotential is given too; keep the model's to have -μN in the energy, or this one to leave it out.`,
    );
  if (hasFilling(model)) return config;
  // The vacuum is no filling of local spins, and H need not conserve it. A μ of zero leaves the filling open instead.
  const hasVacuum =
    (model.localSpins ?? model.terms ?? model.up ?? model.down) === undefined && !Array.isArray(model.field);
  return { ...config, model: { ...model, ...(hasVacuum ? { up: 0, down: 0 } : { chemicalPotential: 0 }) } };
}

/** A config that only `thermal` can run, as one with the same sectors that `solve` can. It is null for any other. */
export function asModelOfAllFillings(config: Config): Config | null {
  const { model = {}, thermal: { chemicalPotential } = {} } = checkConfig(config);
  return chemicalPotential === undefined || model.chemicalPotential !== undefined || hasFilling(model)
    ? null
    : { ...config, model: { ...model, chemicalPotential } };
}

function thermalFacts({ input, rows }: ThermalResult): string[][] {
  const { model, thermal } = input;
  const mu = thermal.chemicalPotential ?? model.chemicalPotential ?? 0;
  const spins = isSpinless(input)
    ? ", spinless"
    : hasFixedSz(input)
      ? ", at the given Sz"
      : keepsOneSpin(input)
        ? ", with the given electrons of one spin"
        : "";
  const perSite = rows[0]?.doubleOccupancy === null ? "" : ", but double occupancy per site";
  const includesMu = model.chemicalPotential !== undefined && thermal.chemicalPotential === undefined;
  return [
    [
      "ensemble",
      isGrandCanonical(input)
        ? `grand canonical, μ = ${mu}${spins}`
        : `canonical${spins || ", with every Sz"}`,
    ],
    ["values", `of the whole cluster${perSite}`],
    ...(includesMu ? [["energy", `includes -μN, with μ = ${mu}`]] : []),
  ];
}

/** With two digits of the error. */
function withError(value: number, error: number): string {
  if (!(error >= 5e-7)) return fixed(value, 6);
  const digits = Math.max(0, Math.min(6, 1 - Math.floor(Math.log10(error))));
  return `${fixed(value, digits)} ± ${fixed(error, digits)}`;
}

function thermalTable(result: ThermalResult): string[][] {
  const [{ rows }, shown] = [result, shownQuantities(result)];
  return [
    [
      "T",
      ...shown.map(inWords),
      ...rows
        .slice(0, 1)
        .flatMap(expectationParts)
        .map(({ label }) => `⟨${label}⟩`),
    ],
    ...rows.map((row) => [
      String(row.temperature),
      ...shown.map((name) => withError(row[name] ?? NaN, row[`${name}Error`] ?? 0)),
      ...expectationParts(row).map(({ value, error }) => withError(value, error)),
    ]),
  ];
}

/** Every row of a stored result must have the same expectations, each with an error of its shape. */
function misfit({ rows }: ThermalResult): string | null {
  const shapeOf = (values: Expectations = {}): string =>
    JSON.stringify(Object.entries(values).map(([name, value]) => [name, typeof value]));
  const shape = shapeOf(rows[0]?.expectations);
  for (const [t, row] of rows.entries())
    for (const field of ["expectations", "expectationsError"] as const)
      if (shapeOf(row[field]) !== shape) return `rows.${t}.${field}`;
  return null;
}

export const THERMAL = defineTask<"thermal", ThermalFields>({
  name: "thermal",
  help: "compute energy, specific heat, entropy and more against temperature",
  examples: `
Examples (docs/thermal.md has the formulas):
  hubbard-fci thermal --lattice 8 --electrons 8 --U 8 --temperatures 0.1,0.3,1,3 --report thermal.html
  hubbard-fci thermal --lattice 6 --electrons 6 --U 4 --temperatures 0.5,1 --chemical-potential 1 --out thermal.csv`,
  completed: withAnyFilling,
  work: async () => ({
    run: (await import("./thermal.ts")).runThermal,
    check: (await import("./identities.ts")).checkThermal,
    plan: (await import("./resources.ts")).planThermal,
    nothingYet: { rows: [] },
  }),
  storedFields: () => ({
    rows: z.array(
      z.object({
        ...allOf(aNumber, "temperature", ...THERMAL_QUANTITIES.flatMap((name) => [name, `${name}Error`])),
        ...allOf(numberOrNull, ...OPTIONAL_QUANTITIES.flatMap((name) => [name, `${name}Error`])),
        ...allOf(z.optional(aNumber), "energyPerSite", "energyPerSiteError"),
        ...allOf(z.optional(storedMeans()), "expectations", "expectationsError"),
      }),
    ),
  }),
  misfit,
  facts: thermalFacts,
  table: thermalTable,
  rows: flatRows,
  figures: async () => (await import("./figures.ts")).THERMAL_FIGURES,
});
