// The table [thermal] of a config.
import * as z from "zod/mini";
import { number, positive, truth } from "../../../config/schema/key-kinds.ts";
import type { Listed, TaskTable } from "../../../config/schema/task-table.ts";

export interface ThermalConfig {
  /** A list, or a range such as "0.1:2:0.1". */
  temperatures?: number[] | string;
  /** With it the ensemble is grand canonical. Without, it has up + down electrons with every Sz. */
  chemicalPotential?: number;
  /** Keeps the given up and down. That is the default only in a Heisenberg model. */
  fixedSz?: boolean;
  /** Leaves out every state that has a down electron. */
  spinless?: boolean;
  /** Random vectors in a sector. By default chosen from its size. */
  samples?: number;
}

const MAX_SAMPLES = 100_000;

export const THERMAL_TABLE: TaskTable<ThermalConfig, Listed<ThermalConfig, "temperatures">> = {
  keys: {
    temperatures: {
      schema: z.array(positive.schema).check(z.minLength(1)),
      kind: "list",
      wanted: "one or more numbers above 0, such as [0.1, 0.5, 2]",
      help: "in the units of the energy: 0.1,0.5,2",
    },
    chemicalPotential: { ...number, help: "μ of the grand canonical ensemble (default: canonical)" },
    fixedSz: { ...truth, help: "keep the given up and down (default: every Sz, but for spins)" },
    spinless: { ...truth, help: "spinless fermions: no state has a down electron" },
    samples: {
      schema: z.int().check(z.gte(2), z.lte(MAX_SAMPLES)),
      kind: "number",
      wanted: `a whole number from 2, the least that shows an error, to ${MAX_SAMPLES}`,
      help: "random vectors in a sector (default: chosen from its size)",
    },
  },
  required: ["temperatures"],
  sumsAllSectors: true,
};
