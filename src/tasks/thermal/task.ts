// The descriptor of `thermal`.

import * as z from "zod/mini";
import { checkConfig } from "../../config/check.ts";
import type { Config } from "../../config/config.ts";
import { fixed } from "../../report/describe-task.ts";
import { inWords } from "../../results/result.ts";
import { allOf, aNumber } from "../../results/stored-fields.ts";
import { defineTask } from "../../run/pieces/define-task.ts";
import type { ThermalFields, ThermalResult } from "./result.ts";
import { THERMAL_QUANTITIES } from "./result.ts";

/** The grand canonical ensemble has every filling, so a lattice or a graph needs none. */
function withAnyFilling(config: Config): Config {
  const { model = {}, thermal } = checkConfig(config);
  const isGiven = (model.up ?? model.down ?? model.electrons ?? model.fcidump ?? model.matrix) !== undefined;
  return isGiven || thermal?.chemicalPotential === undefined
    ? config
    : { ...config, model: { ...model, up: 0, down: 0 } };
}

function thermalFacts({ input: { thermal } }: ThermalResult): string[][] {
  const { chemicalPotential } = thermal;
  return [
    [
      "ensemble",
      chemicalPotential === undefined
        ? "canonical, with every Sz"
        : `grand canonical, μ = ${chemicalPotential}`,
    ],
    ["values", "of the whole cluster, but double occupancy per site"],
  ];
}

/** With two digits of the error. */
function withError(value: number, error: number): string {
  if (!(error >= 5e-7)) return fixed(value, 6);
  const digits = Math.max(0, Math.min(6, 1 - Math.floor(Math.log10(error))));
  return `${fixed(value, digits)} ± ${fixed(error, digits)}`;
}

function thermalTable({ rows, input }: ThermalResult): string[][] {
  const shown = THERMAL_QUANTITIES.filter(
    (name) => name !== "electrons" || input.thermal.chemicalPotential !== undefined,
  );
  return [
    ["T", ...shown.map(inWords)],
    ...rows.map((row) => [
      String(row.temperature),
      ...shown.map((name) => withError(row[name], row[`${name}Error`])),
    ]),
  ];
}

export const THERMAL = defineTask<"thermal", ThermalFields>({
  name: "thermal",
  help: "compute energy, specific heat, entropy and more against temperature",
  examples: `
Examples (docs/thermal.md has the formulas):
  hubbard-fci thermal --lattice 8 --electrons 8 --U 8 --temperatures 0.1,0.3,1,3 --report thermal.html
  hubbard-fci thermal --lattice 6 --electrons 6 --U 4 --temperatures 0.5,1 --chemical-potential 1 --out thermal.csv`,
  required: ["temperatures"],
  sumsAllSectors: true,
  completed: withAnyFilling,
  work: async () => ({
    run: (await import("./thermal.ts")).runThermal,
    check: (await import("./identities.ts")).checkThermal,
    plan: (await import("./resources.ts")).planThermal,
    nothingYet: { rows: [] },
  }),
  storedFields: () => ({
    rows: z.array(
      z.object(
        allOf(aNumber, "temperature", ...THERMAL_QUANTITIES.flatMap((name) => [name, `${name}Error`])),
      ),
    ),
  }),
  facts: thermalFacts,
  table: thermalTable,
  rows: ({ rows }) => rows,
  figures: async () => (await import("./figures.ts")).THERMAL_FIGURES,
});
