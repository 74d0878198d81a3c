// The results of `spectrum`, `thermal` and `evolve`. Their pages in docs/ explain each field.
import type { StopReason } from "../../solvers/runtime/monitor.ts";
import type { TaskInput, TaskName } from "../config/config.ts";

export interface TaskResultBase<Name extends TaskName> {
  task: Name;
  /** The basis that a lattice or a graph was worked in, and that its checkpoint is in. Older results do not have it. */
  basis?: "momentum" | "site";
  converged: boolean;
  /** Whether some of what was asked for is missing. */
  partial: boolean;
  stopReason: StopReason;
  /** A full product H·x counts as one access for each column. */
  columnAccesses: number;
  seconds: number;
  /** With --mpi: the processes over which each vector was split. */
  ranks?: number;
  warnings: string[];
  input: TaskInput<Name>;
  version: string;
  format: number;
}

export interface Spectrum {
  /** It has one of these two. */
  momentum?: number[];
  site?: number;
  /** Rising. */
  poles: number[];
  weights: number[];
  omega: number[];
  values: number[];
}

export interface SpectrumFields {
  /** Of the ground level. Null if it was not found. */
  energy: number | null;
  degeneracy: number | null;
  /** In the order asked for. A partial result has only those that are finished. */
  spectra: Spectrum[];
}

export const THERMAL_QUANTITIES = [
  "energy",
  "electrons",
  "specificHeat",
  "entropy",
  "susceptibility",
  "doubleOccupancy",
] as const;
export type ThermalQuantity = (typeof THERMAL_QUANTITIES)[number];

export type ThermalRow = Record<"temperature" | ThermalQuantity | `${ThermalQuantity}Error`, number>;

export interface ThermalFields {
  rows: ThermalRow[];
}

export interface EvolveRow {
  time: number;
  energy: number;
  doubleOccupancy: number;
  returnProbability: number;
  /** By site. */
  density: number[];
  spinDensity: number[];
}

export interface EvolveFields {
  /** Of the level at time 0, before the quench. Null for a start from a determinant. */
  initialEnergy: number | null;
  degeneracy: number | null;
  rows: EvolveRow[];
}

export interface TaskFields {
  spectrum: SpectrumFields;
  thermal: ThermalFields;
  evolve: EvolveFields;
}

export type SpectrumResult = TaskResultBase<"spectrum"> & SpectrumFields;
export type ThermalResult = TaskResultBase<"thermal"> & ThermalFields;
export type EvolveResult = TaskResultBase<"evolve"> & EvolveFields;
export type TaskResult = SpectrumResult | ThermalResult | EvolveResult;
export type ResultOf<Name extends TaskName> = Extract<TaskResult, { task: Name }>;
