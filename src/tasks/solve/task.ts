// The descriptor of `solve`.

import * as z from "zod/mini";
import { sitesOfLattice } from "../../../hamiltonians/models/parameters.ts";
import { sitesOfGraph } from "../../../hamiltonians/models/site-bonds.ts";
import { THEOREMS } from "../../../hamiltonians/symmetry/theorems.ts";
import type { Input } from "../../config/config.ts";
import { understand } from "../../config/understand.ts";
import { storedExpectations } from "../../results/named-means.ts";
import type { Result } from "../../results/result.ts";
import { STORE_LIMITS } from "../../results/result.ts";
import { allOf, aNumber, numberList, numberOrNull } from "../../results/stored-fields.ts";
import { summaryRows } from "../../results/summary.ts";
import type { Task } from "../../run/task.ts";
import { describeResult } from "./describe-result.ts";

const filling = allOf(z.optional(numberOrNull), "up", "down");
const labels = {
  ...filling,
  conserved: z.optional(z.string()),
  momentum: z.nullable(numberList),
  irrep: z.nullable(z.union([z.string(), aNumber])),
  spinFlip: numberOrNull,
  dimension: aNumber,
};

/** The fields that reports and summaries read. */
const storedFields = (): Record<string, z.ZodMiniType> => ({
  energy: aNumber,
  energyPerSite: z.optional(aNumber),
  ...filling,
  expectations: storedExpectations(),
  referenceEnergy: aNumber,
  projectedEnergy: numberOrNull,
  leadingProjectedEnergy: z.optional(numberOrNull),
  errorEstimate: numberOrNull,
  degeneracy: numberOrNull,
  ...allOf(z.optional(numberOrNull), "pt2Energy", "extrapolatedEnergy", "extrapolationError"),
  searched: z.boolean(),
  sectorProof: z.nullish(z.enum(THEOREMS)),
  limitedBy: z.optional(z.enum(STORE_LIMITS)),
  exactEnergy: z.optional(aNumber),
  reference: z.nullish(z.object({ up: z.array(z.unknown()), down: z.array(z.unknown()) })),
  storage: z.string(),
  stored: aNumber,
  storedX: z.optional(aNumber),
  sector: z.object(labels),
  sectors: z.array(z.object({ ...labels, energy: numberOrNull, errorEstimate: numberOrNull })),
  levels: z.optional(z.array(z.object({ ...labels, energy: aNumber, totalSpin: z.optional(numberOrNull) }))),
  extrapolation: z.optional(z.array(z.object({ energy: aNumber, correction: aNumber }))),
  history: z.array(
    z.object({
      columnAccesses: aNumber,
      energy: aNumber,
      projectedEnergy: numberOrNull,
      leadingProjectedEnergy: z.optional(numberOrNull),
      ...allOf(z.optional(aNumber), "seconds", "stored", "storedX"),
    }),
  ),
  sortedWeights: z.optional(z.array(z.object({ rank: aNumber, weight: aNumber }))),
  observables: z.nullish(
    z.object({
      spins: z.nullish(numberList),
      ...allOf(
        z.nullish(z.array(numberList)),
        "k",
        "q",
        "spinCorrelation",
        "chargeCorrelation",
        "dWaveCorrelation",
      ),
      ...allOf(
        z.nullish(numberList),
        "momentumDistribution",
        "spinStructureFactor",
        "chargeStructureFactor",
        "dWaveStructureFactor",
        "naturalOccupations",
      ),
    }),
  ),
});

/** What a stored result may lack, where it follows from the input. */
function impliedBy(energy: number, model: Input["model"]): Partial<Result> {
  const { lattice, bonds, up, down } = model;
  const sites = lattice ? sitesOfLattice({ ...model, lattice }) : bonds && sitesOfGraph(model);
  return {
    ...(sites && { energyPerSite: energy / sites }),
    ...(up !== undefined && down !== undefined && { up, down }),
  };
}

export const SOLVE: Task<Result> = {
  name: "solve",
  help: "find the ground state",
  examples: `
Methods (docs/methods.md has the references):
  For an answer, keep --method auto. It searches the sectors by Davidson's method,
  or by selected CI with second order where their vectors do not fit the memory.
  To study the coordinate descent of Li, Lu and Wang ("the paper"), name a method
  such as gcd-grad-ls. It stays in one sector, on dense or sparse vectors.

Examples:
  hubbard-fci solve --lattice 4x4 --up 5 --down 5 --U 4
  hubbard-fci solve run.toml --U 8 --json
  hubbard-fci solve --lattice 6x6 --electrons 10 --U 4 --method gcd-grad-ls --max-time 60
  hubbard-fci info --lattice 4x4 --electrons 16 --U 4
  hubbard-fci spectrum --lattice 10 --electrons 10 --U 4 --report spectrum.html
  hubbard-fci sweep study.toml --out study --report study.html`,
  understand: (config, execution) => understand(config, execution?.ranks, !execution?.given),
  run: async (run) => (await (await import("./work.ts")).runSolve(run)).result,
  storedFields,
  restore: (stored, { model }) => ({
    ...impliedBy(stored.energy, model),
    ...stored,
    storedX: stored.storedX ?? stored.stored,
    sectorProof: stored.sectorProof ?? null,
  }),
  describe: describeResult,
  summary: summaryRows,
  sections: async (entries, study) => (await import("./page.ts")).groundStateSections(entries, study),
};
