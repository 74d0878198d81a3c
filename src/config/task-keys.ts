// The keys of the tables [spectrum], [thermal] and [evolve].
import * as z from "zod/mini";
import type { Config, ModelConfig, TaskName } from "./config.ts";
import { type KeysOf, type Kind, number, oneOf, positive } from "./key-kinds.ts";
import { isTable } from "./spellings.ts";

/** A curve of more points shows nothing more, and fills the memory. */
const MAX_POINTS = 100_000;
const MAX_SAMPLES = 100_000;

const sites: Kind<number[]> = {
  schema: z.array(z.int().check(z.gte(0))),
  kind: "list",
  wanted: "a list of site numbers, such as [0, 2]",
};
const isRising = (values: number[]): boolean => values.every((value, i) => i === 0 || value >= values[i - 1]);

export const TASK_KEYS: { [Name in TaskName]: KeysOf<NonNullable<Config[Name]>> } = {
  spectrum: {
    operator: { ...oneOf(["electron", "spin", "charge"]), help: "electron (default), spin or charge" },
    momenta: {
      schema: z.array(z.array(z.int())).check(z.minLength(1)),
      kind: "list",
      wanted: "one or more momenta, each with an integer for each side, such as [[0, 0], [2, 2]]",
      help: "in units of 2π / side: 2,2 or [[0,0],[2,2]] (default: all)",
    },
    localSites: {
      ...sites,
      schema: sites.schema.check(z.minLength(1)),
      help: "in place of momenta: the sites or orbitals of local spectra",
    },
    omega: {
      schema: z.array(z.number()).check(z.refine((ends) => ends.length === 2 && ends[0] < ends[1])),
      kind: "list",
      wanted: "the first frequency and a higher last one, such as [-10, 10]",
      help: "the first and the last frequency: -10,10 (default: a range with all the weight)",
    },
    points: {
      schema: z.int().check(z.gte(2), z.lte(MAX_POINTS)),
      kind: "number",
      wanted: `a whole number from 2 to ${MAX_POINTS}`,
      help: "of each curve, with both ends (default 801)",
    },
    broadening: { ...positive, help: "the half width η of a Lorentzian (default 0.1)" },
  },
  thermal: {
    temperatures: {
      schema: z.array(positive.schema).check(z.minLength(1)),
      kind: "list",
      wanted: "one or more numbers above 0, such as [0.1, 0.5, 2]",
      help: "in the units of the energy: 0.1,0.5,2",
    },
    chemicalPotential: { ...number, help: "μ of the grand canonical ensemble (default: canonical)" },
    samples: {
      schema: z.int().check(z.gte(2), z.lte(MAX_SAMPLES)),
      kind: "number",
      wanted: `a whole number from 2, the least that shows an error, to ${MAX_SAMPLES}`,
      help: "random vectors in a sector (default: chosen from its size)",
    },
  },
  evolve: {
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
      wanted: "a table of the couplings that change, such as { U = 8 }",
      help: 'the couplings that change at time 0: U=8,V=1 or parameters={h=0},terms=["Sz(0)"]',
    },
    initialUp: {
      ...sites,
      help: "start from a determinant: the sites of its up electrons, 0,2, or [] for none",
    },
    initialDown: { ...sites, help: "those of its down electrons (default for both: the ground state)" },
  },
};
