// The result of `evolve`. docs/quenches.md explains each field.
import type { Expectations } from "../../../hamiltonians/states/expectations/means.ts";
import type { TaskResult } from "../../results/frame.ts";
import type { FoundFilling } from "../../results/named-means.ts";

export interface EvolveRow {
  time: number;
  energy: number;
  /** A molecule has none, and nor have older results. */
  energyPerSite?: number;
  /** This and the two lists are null where the kind of model fixes them. */
  doubleOccupancy: number | null;
  returnProbability: number;
  /** These have a number for each site. */
  density: number[] | null;
  spinDensity: number[] | null;
  expectations?: Expectations;
}

export interface EvolveFields extends FoundFilling {
  /** These are the level's at time 0, before the quench, and null for a start from a determinant. */
  initialEnergy: number | null;
  degeneracy: number | null;
  rows: EvolveRow[];
}

export type EvolveResult = TaskResult<"evolve"> & EvolveFields;
