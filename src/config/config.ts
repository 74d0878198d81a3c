// The tables of a config, as users write them. docs/configs.md explains each key.

import type { OrbitalName } from "../../hamiltonians/symmetry/orbital-space.ts";
import type { SectorChoice } from "../../hamiltonians/symmetry/sectors.ts";
import type { MethodOptions } from "../../solvers/coordinate/settings.ts";
import type { Coupling, ModelConfig } from "./schema/model-config.ts";
import type { Filled, GivenTo, UnderstoodBy } from "./schema/task-table.ts";
import { TASK_TABLES } from "./task-tables.ts";
import type { WrittenCell } from "./unit-cell.ts";

export type { ModelConfig };

/** A model whose expressions have been replaced by their values. */
export type Evaluated = Omit<ModelConfig, keyof EvaluatedKeys> & Partial<EvaluatedKeys>;

interface EvaluatedKeys
  extends Record<"U" | "J" | "JPrime" | "t" | "tPrime" | "V" | "VPrime" | "chemicalPotential", number> {
  field: number | number[];
  twist: number[];
  siteEnergies: number[];
  siteU: number[];
  bonds: number[][];
  unitCell: WrittenCell;
  parameters: Record<string, number>;
}

export interface SectorConfig extends SectorChoice {
  /** S, such as 0, 0.5 or 2. */
  totalSpin?: number;
}

export interface SolverConfig extends MethodOptions {
  /** "auto", or one of the paper's methods. */
  method?: string;
  /** The absolute error of the energy. */
  tol?: number;
  /** Whether to count the states of the lowest level. By default only where that costs little. */
  countDegeneracy?: boolean;
  /** Whether a theorem may name the ground state's sector, in place of a search. Default true. */
  theorems?: boolean;
  /** How many of the lowest levels to find. */
  states?: number;
  /** Which end of a matrix's spectrum. */
  which?: "smallest" | "largest";
  /** By default dense where that fits the memory. */
  storage?: "auto" | "dense" | "sparse";
  /** On sparse storage: the least PT2 contribution for which a coordinate is stored, and the most coordinates. */
  threshold?: number;
  maxStored?: number;
  /** For the paper's methods on sparse storage: the least |H_ji δ| that creates an entry of z. By default it adapts. */
  compression?: number;
  /** The path of a checkpoint whose vectors are the start. */
  start?: string;
  seed?: number;
  threads?: number;
  /** For the whole process: "4GB", in powers of 1024, or bytes. */
  memory?: string | number;
  /** Seconds. */
  maxTime?: number;
  maxColumns?: number;
  /** The orbitals of the reference determinant's electrons: momenta, sites or numbers. */
  referenceUp?: OrbitalName[];
  referenceDown?: OrbitalName[];
}

export interface OutputConfig {
  /** The path of a CSV file. */
  trace?: string;
  /** A path, and the seconds between its writes. */
  checkpoint?: string;
  checkpointInterval?: number;
  /** How many leading determinants the result lists. */
  determinants?: number;
  observables?: boolean;
  /** Operators as text, by name. The result gives the mean of each. */
  expectations?: Record<string, string>;
  /** For an FCIDUMP: the start of the paths of two .npy files. */
  densityMatrices?: string;
  /** The start of the paths of .npy files with the amplitudes, their determinants and the orbitals. */
  state?: string;
  /** The path of an HTML page, and its title. */
  report?: string;
  title?: string;
  /** The swept key on the x axis of a sweep's curves. The other swept keys make the lines. */
  against?: string;
  /** Whether a method of the paper reports the paper's measures, for which it first solves exactly. */
  measures?: boolean;
}

/** One value for each swept key. */
export type SweptValues = ModelConfig & SectorConfig & Omit<SolverConfig, "start" | "maxTime">;

/** Keys of [model], [sector] and [solver], and parameters, each with its values or a range. A twist may also be a grid of so many points for each side. */
export type SweepConfig = {
  [Key in Exclude<keyof SweptValues, "twist" | "momentum">]?: NonNullable<SweptValues[Key]>[] | string;
} & {
  twist?: Coupling[][] | { grid: number[] };
  momentum?: (number | number[])[] | string;
  [parameter: string]: unknown;
};

export interface SlurmConfig {
  /** What one task of the array solves. */
  split?: "points" | "sectors";
  /** Options for sbatch, each as on its command line. */
  sbatch?: string[];
  /** Makes each task an MPI job of so many ranks. */
  ranks?: number;
  /** Options for the srun that starts them. */
  srun?: string[];
  /** How often a task that runs out of time goes back into the queue. */
  maxRequeues?: number;
}

type Tables = typeof TASK_TABLES;

/** The commands beside `solve`, which have a table of their own. */
export type TaskName = keyof Tables;
export const TASK_NAMES = Object.keys(TASK_TABLES) as TaskName[];

export const isTaskName = (name: string): name is TaskName => Object.hasOwn(TASK_TABLES, name);

/** Each is heeded by the command of its name, and by `sweep`. */
type TaskConfigs = { [Name in TaskName]?: GivenTo<Tables[Name]> };

export interface Config extends TaskConfigs {
  model?: ModelConfig;
  sector?: SectorConfig;
  solver?: SolverConfig;
  output?: OutputConfig;
  /** Only the command `sweep` heeds these. */
  sweep?: SweepConfig;
  slurm?: SlurmConfig;
}

export const tasksIn = (config: Config): TaskName[] =>
  TASK_NAMES.filter((name) => config[name] !== undefined);

/** The tables whose keys are also flags. */
export type TableName = Exclude<keyof Config, "sweep">;

/** A config as it was understood, with every default. It is itself a valid config. */
export interface Input {
  /** It has `electrons` only where Sz is open, and no filling at all where the number is open too. */
  readonly model: Readonly<Omit<Evaluated, "lattice"> & { lattice?: number[] | number[][] }>;
  readonly sector: Readonly<SectorConfig>;
  readonly solver: Readonly<
    Omit<Filled<SolverConfig, "method" | "tol" | "seed" | "threads">, "memory"> & { memory: number }
  >;
  readonly output: Readonly<OutputConfig>;
}

/** The same, with the table of one task. */
export type TaskInput<Name extends TaskName> = Input & {
  readonly [Own in Name]: UnderstoodBy<Tables[Own]>;
};
