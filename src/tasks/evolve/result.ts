// The result of `evolve`. docs/quenches.md explains each field.
import type { TaskResult } from "../../results/frame.ts";

export interface EvolveRow {
  time: number;
  energy: number;
  doubleOccupancy: number;
  returnProbability: number;
  /** These have a number for each site. */
  density: number[];
  spinDensity: number[];
}

export interface EvolveFields {
  /** These are the level's at time 0, before the quench, and null for a start from a determinant. */
  initialEnergy: number | null;
  degeneracy: number | null;
  rows: EvolveRow[];
}

export type EvolveResult = TaskResult<"evolve"> & EvolveFields;
