// The descriptor of `evolve`.

import * as z from "zod/mini";
import { fixed, levelRows } from "../../report/describe-task.ts";
import { inWords } from "../../results/result.ts";
import { allOf, aNumber, numberList, numberOrNull } from "../../results/stored-fields.ts";
import { describeValues, withList } from "../../results/summary.ts";
import { defineTask } from "../../run/pieces/define-task.ts";
import type { EvolveFields, EvolveResult } from "./result.ts";

function quenchFacts({ input: { evolve }, initialEnergy, degeneracy }: EvolveResult): string[][] {
  const { model = {}, initialUp, initialDown } = evolve;
  return [
    ...(initialUp || initialDown
      ? [["start", `up on [${initialUp?.join(", ") ?? ""}], down on [${initialDown?.join(", ") ?? ""}]`]]
      : levelRows("ground level", initialEnergy, degeneracy)),
    ["changes at time 0", describeValues(model) || "none"],
  ];
}

function quenchTable({ rows }: EvolveResult): string[][] {
  const shown = ["energy", "doubleOccupancy", "returnProbability"] as const;
  return [
    ["time", ...shown.map(inWords)],
    ...rows.map((row) => [String(row.time), ...shown.map((name) => fixed(row[name], 6))]),
  ];
}

export const EVOLVE = defineTask<"evolve", EvolveFields>({
  name: "evolve",
  help: "follow a state in time after a quench",
  examples: `
Examples (docs/quenches.md has the formulas):
  hubbard-fci evolve --lattice 8 --electrons 8 --U 1 --model U=8 --times 0,0.25,0.5,1 --report quench.html
  hubbard-fci evolve --lattice 4 --electrons 4 --U 4 --initial-up 0,2 --initial-down 1,3 --times 0,1,2 --out neel.csv`,
  required: ["times"],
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
      nothingYet: { initialEnergy: null, degeneracy: null, rows: [] },
    };
  },
  storedFields: () => ({
    ...allOf(numberOrNull, "initialEnergy", "degeneracy"),
    rows: z.array(
      z.object({
        ...allOf(aNumber, "time", "energy", "doubleOccupancy", "returnProbability"),
        ...allOf(numberList, "density", "spinDensity"),
      }),
    ),
  }),
  facts: quenchFacts,
  table: quenchTable,
  *rows({ rows }) {
    for (const { density, spinDensity, ...scalars } of rows)
      yield withList(withList(scalars, "density", density), "spinDensity", spinDensity);
  },
  figures: async () => (await import("./figures.ts")).QUENCH_FIGURES,
});
