// The descriptor of `evolve`.

import * as z from "zod/mini";
import { fixed, levelRows } from "../../report/describe-task.ts";
import {
  fillingRows,
  labelledMeans,
  meanCells,
  storedExpectations,
  storedFilling,
} from "../../results/named-means.ts";
import { inWords } from "../../results/result.ts";
import { allOf, aNumber, numberList, numberOrNull } from "../../results/stored-fields.ts";
import { describeValues, withList } from "../../results/summary.ts";
import { defineTask } from "../../run/pieces/define-task.ts";
import type { EvolveFields, EvolveResult } from "./result.ts";

const OWN_COLUMNS =
  /^(time|energy|energyPerSite|doubleOccupancy|returnProbability|(density|spinDensity)\d+)$/;

/** The input has the values of all parameters, also of those that stay. */
function describeChanges({ model, evolve }: EvolveResult["input"]): string {
  const { parameters = {}, ...couplings } = evolve.model ?? {};
  const changed = Object.entries(parameters).filter(([name, value]) => value !== model.parameters?.[name]);
  return describeValues({ ...Object.fromEntries(changed), ...couplings }) || "none";
}

function quenchFacts(result: EvolveResult): string[][] {
  const { input, initialEnergy, degeneracy } = result;
  const { initialUp, initialDown } = input.evolve;
  const where = (sites?: number[]): string =>
    !sites && input.model.kind === "heisenberg" ? "the rest" : `[${sites?.join(", ") ?? ""}]`;
  return [
    ...(initialUp || initialDown
      ? [["start", `up on ${where(initialUp)}, down on ${where(initialDown)}`]]
      : levelRows("ground level", initialEnergy, degeneracy)),
    ...fillingRows(result),
    ["changes at time 0", describeChanges(input)],
  ];
}

function quenchTable({ rows }: EvolveResult): string[][] {
  const shown = (["energy", "doubleOccupancy", "returnProbability"] as const).filter(
    (name) => rows[0]?.[name] !== null,
  );
  return [
    ["time", ...shown.map(inWords), ...labelledMeans(rows[0]?.expectations).map(([label]) => `⟨${label}⟩`)],
    ...rows.map((row) => [
      String(row.time),
      ...shown.map((name) => fixed(row[name] ?? NaN, 6)),
      ...labelledMeans(row.expectations).map(([, mean]) => fixed(mean, 6)),
    ]),
  ];
}

/** All rows have the same expectations. */
function misfit({ rows }: EvolveResult): string | null {
  const labelsAt = (i: number): string =>
    JSON.stringify(labelledMeans(rows[i].expectations).map(([label]) => label));
  const index = rows.findIndex((_, i) => labelsAt(i) !== labelsAt(0));
  return index < 0 ? null : `rows.${index}.expectations`;
}

export const EVOLVE = defineTask<"evolve", EvolveFields>({
  name: "evolve",
  help: "follow a state in time after a quench",
  examples: `
Examples (docs/quenches.md has the formulas):
  hubbard-fci evolve --lattice 8 --electrons 8 --U 1 --model U=8 --times 0,0.25,0.5,1 --report quench.html
  hubbard-fci evolve --lattice 4 --electrons 4 --U 4 --initial-up 0,2 --initial-down 1,3 --times 0,1,2 --out neel.csv
  hubbard-fci evolve --lattice 6 --electrons 6 --U 4 --terms "Sz(0)" --model terms=[] --expectations "m=Sz(0)" --times 0:2:0.5`,
  async work() {
    const { basisOfStart } = await import("../../run/pieces/stored-level.ts");
    return {
      run: (await import("./evolve.ts")).runEvolve,
      check: (await import("./identities.ts")).checkQuench,
      // The quench may still leave the momenta of its start.
      basis(input, resumed) {
        const hasLevel = !input.evolve.initialUp && !input.evolve.initialDown;
        return (hasLevel && input.model.lattice && basisOfStart(input, resumed)) || "site";
      },
      plan: (await import("./evolve.ts")).planEvolve,
      nothingYet: { initialEnergy: null, degeneracy: null, up: null, down: null, rows: [] },
    };
  },
  storedFields: () => ({
    ...allOf(numberOrNull, "initialEnergy", "degeneracy"),
    ...storedFilling(),
    rows: z.array(
      z.object({
        ...allOf(aNumber, "time", "energy", "returnProbability"),
        doubleOccupancy: numberOrNull,
        ...allOf(z.nullable(numberList), "density", "spinDensity"),
        energyPerSite: z.optional(aNumber),
        expectations: storedExpectations(),
      }),
    ),
  }),
  misfit,
  facts: quenchFacts,
  table: quenchTable,
  *rows({ rows, input }) {
    for (const { density, spinDensity, energyPerSite: _, expectations, ...scalars } of rows) {
      const row = withList(withList(scalars, "density", density ?? []), "spinDensity", spinDensity ?? []);
      // Older results get it too, so that a sweep may mix them with new ones.
      if (input.model.fcidump === undefined)
        row.energyPerSite = scalars.energy / (density ?? spinDensity ?? []).length;
      yield expectations ? Object.assign(row, meanCells(expectations, input, OWN_COLUMNS)) : row;
    }
  },
  figures: async () => (await import("./figures.ts")).QUENCH_FIGURES,
});
