// The table [evolve] of a config.
import * as z from "zod/mini";
import { isTable, sites } from "../../../config/schema/key-kinds.ts";
import type { ModelConfig } from "../../../config/schema/model-config.ts";
import type { Listed, TaskTable } from "../../../config/schema/task-table.ts";

export interface EvolveConfig {
  /** A list, or a range such as "0:5:0.1". */
  times?: number[] | string;
  /** The couplings that change at time 0. */
  model?: ModelConfig;
  /** The sites of a determinant to start from, in place of the ground state. */
  initialUp?: number[];
  initialDown?: number[];
}

const isRising = (values: number[]): boolean => values.every((value, i) => i === 0 || value >= values[i - 1]);

export const EVOLVE_TABLE: TaskTable<EvolveConfig, Listed<EvolveConfig, "times">> = {
  keys: {
    times: {
      schema: z.array(z.number().check(z.gte(0))).check(z.minLength(1), z.refine(isRising)),
      kind: "list",
      wanted: "one or more times from 0 on that do not fall, such as [0, 0.5, 1]",
      help: "in units of ħ / energy: 0,0.5,1",
    },
    model: {
      // check.ts reads its entries, so that an error names the one at fault.
      schema: z.custom<ModelConfig>(isTable),
      kind: "table",
      role: "changes",
      wanted: "a table of the couplings that change, such as { U = 8 }",
      help: 'the couplings that change at time 0: U=8,V=1 or parameters={h=0},terms=["Sz(0)"]',
    },
    initialUp: {
      ...sites,
      help: "start from a determinant: the sites of its up electrons, 0,2, or [] for none",
    },
    initialDown: { ...sites, help: "those of its down electrons (default for both: the ground state)" },
  },
  required: ["times"],
};
