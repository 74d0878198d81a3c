// The table [spectrum] of a config.
import * as z from "zod/mini";
import { oneOf, positive, sites } from "../../../config/schema/key-kinds.ts";
import type { Filled, TaskTable } from "../../../config/schema/task-table.ts";

export interface SpectrumConfig {
  /** Default "electron". */
  operator?: "electron" | "spin" | "charge";
  /** Of the electron that is added or removed. By default the mean of the two. */
  spin?: "up" | "down";
  /** Of a lattice. By default all. */
  momenta?: number[][];
  /** In place of momenta, for local spectra: sites, or a molecule's orbitals. */
  localSites?: number[];
  /** The first and the last frequency. By default a range that holds all the weight. */
  omega?: number[];
  points?: number;
  /** The half width η of a Lorentzian. */
  broadening?: number;
}

/** A curve of more points shows nothing more, and fills the memory. */
const MAX_POINTS = 100_000;

export const SPECTRUM_TABLE: TaskTable<
  SpectrumConfig,
  Filled<SpectrumConfig, "operator" | "points" | "broadening">
> = {
  keys: {
    operator: { ...oneOf(["electron", "spin", "charge"]), help: "electron (default), spin or charge" },
    spin: { ...oneOf(["up", "down"]), help: "of an electron spectrum: up or down (default: their mean)" },
    momenta: {
      schema: z.array(z.array(z.int())).check(z.minLength(1)),
      kind: "list",
      role: "momenta",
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
      role: "no range",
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
  defaults: { operator: "electron", points: 801, broadening: 0.1 },
};
