// The tables of a config, as users write them. docs/configs.md explains each key.

import type { Boundary } from "../../hamiltonians/lattices/cluster.ts";
import type { CellBond, Geometry, UnitCell } from "../../hamiltonians/lattices/unit-cell.ts";
import type { OrbitalName } from "../../hamiltonians/symmetry/orbital-space.ts";
import type { SectorChoice } from "../../hamiltonians/symmetry/sectors.ts";
import type { MethodOptions } from "../../solvers/coordinate/settings.ts";

/** A number, or an expression in the model's parameters, such as "2*g". */
export type Coupling = number | string;

export interface UnitCellConfig extends Pick<UnitCell, "vectors"> {
  /** The orbitals' places, in units of the vectors. A fraction may be written as "1/3". */
  positions: (number | string)[][];
  /** For each orbital, or one for all. By default 0, and the model's U. */
  energies?: Coupling | Coupling[];
  U?: Coupling | Coupling[];
  hoppings?: (CellBond & { t: Coupling | [re: Coupling, im: Coupling] })[];
  interactions?: (CellBond & { V?: Coupling; J?: Coupling })[];
}

export interface ModelConfig {
  /** Sides, as [4, 4] or "4x4", or cell vectors, in unit cells. */
  lattice?: number[] | number[][] | string;
  /** By default "cubic": the chain, the square or the cube. */
  geometry?: Geometry;
  /** Any other lattice, in place of `geometry`, `t`, `tPrime`, `V` and `VPrime`. */
  unitCell?: UnitCellConfig;
  up?: number;
  down?: number;
  /** In place of `up` and `down`: split as evenly as possible. */
  electrons?: number;
  U?: Coupling;
  t?: Coupling;
  tPrime?: Coupling;
  /** V n(i) n(j) on each nearest bond, and on each next-nearest. */
  V?: Coupling;
  VPrime?: Coupling;
  /** -h · Σ S(i). A number is along z. */
  field?: Coupling | Coupling[];
  /** -μN, as a part of H. With no filling given, all are searched. */
  chemicalPotential?: Coupling;
  /** Operators that are added to H, as text. With this key or `field`, `electrons` alone leaves Sz open. */
  terms?: string | string[];
  /** The names that couplings, terms and expectations may use. Each may use those before it. */
  parameters?: Record<string, Coupling>;
  /** For each cell vector, or one for all. */
  boundary?: Boundary | Boundary[];
  /** In turns for each cell vector. */
  twist?: Coupling[];
  /** By default momenta for a periodic, uniform cubic lattice without V, and else sites. */
  basis?: "momentum" | "site";
  /** In place of a lattice: a graph. Each bond is [i, j] or [i, j, its own t], and sites count from 0. */
  bonds?: Coupling[][];
  sites?: number;
  /** For each site. `siteU` takes the place of `U`. */
  siteEnergies?: Coupling[] | string;
  siteU?: Coupling[] | string;
  /** In place of a lattice: the path of an FCIDUMP, and how many of its lowest orbitals stay filled. */
  fcidump?: string;
  frozenCore?: number;
  /** Of (pq|rs): 8 for real orbitals, 4 for complex ones. By default what the FCIDUMP seems to have. */
  integralSymmetry?: 4 | 8;
  /** In place of a lattice: the path of a Matrix Market file. */
  matrix?: string;
}

/** A model whose expressions have been replaced by their values. */
export type Evaluated = Omit<ModelConfig, keyof EvaluatedKeys> & Partial<EvaluatedKeys>;

interface EvaluatedKeys extends Record<"U" | "t" | "tPrime" | "V" | "VPrime" | "chemicalPotential", number> {
  field: number | number[];
  twist: number[];
  siteEnergies: number[];
  siteU: number[];
  bonds: number[][];
  unitCell: UnitCell;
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
  /** Whether a method of the paper reports the paper's measures, for which it first solves exactly. */
  measures?: boolean;
}

/** Any model keys, parameters and the total spin, each with its values or a range. A twist may also be a grid of so many points for each side. */
export type SweepConfig = {
  [Key in Exclude<keyof ModelConfig, "twist">]?: NonNullable<ModelConfig[Key]>[] | string;
} & {
  twist?: Coupling[][] | { grid: number[] };
  totalSpin?: number[] | string;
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

export interface SpectrumConfig {
  /** Default "electron". */
  operator?: "electron" | "spin" | "charge";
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

export interface ThermalConfig {
  /** A list, or a range such as "0.1:2:0.1". */
  temperatures?: number[] | string;
  /** With it the ensemble is grand canonical. Without, it has up + down electrons with every Sz. */
  chemicalPotential?: number;
  /** Random vectors in a sector. By default chosen from its size. */
  samples?: number;
}

export interface EvolveConfig {
  /** A list, or a range such as "0:5:0.1". */
  times?: number[] | string;
  /** The couplings that change at time 0. */
  model?: ModelConfig;
  /** The sites of a determinant to start from, in place of the ground state. */
  initialUp?: number[];
  initialDown?: number[];
}

/** The commands beside `solve` that have a table of their own. */
export const TASK_NAMES = ["spectrum", "thermal", "evolve"] as const;
export type TaskName = (typeof TASK_NAMES)[number];

export const isTaskName = (name: string): name is TaskName => TASK_NAMES.includes(name as TaskName);

export interface Config {
  model?: ModelConfig;
  sector?: SectorConfig;
  solver?: SolverConfig;
  output?: OutputConfig;
  /** Each is heeded by the command of its name, and by `sweep`. */
  spectrum?: SpectrumConfig;
  thermal?: ThermalConfig;
  evolve?: EvolveConfig;
  /** Only the command `sweep` heeds these. */
  sweep?: SweepConfig;
  slurm?: SlurmConfig;
}

export const tasksIn = (config: Config): TaskName[] =>
  TASK_NAMES.filter((name) => config[name] !== undefined);

/** The tables whose keys are also flags. */
export type TableName = Exclude<keyof Config, "sweep">;

type Filled<Table, Key extends keyof Table> = Omit<Table, Key> & Required<Pick<Table, Key>>;
/** With a range written out. */
type Listed<Table, Key extends keyof Table> = Omit<Table, Key> & Record<Key, number[]>;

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

interface TaskTables {
  spectrum: Filled<SpectrumConfig, "operator" | "points" | "broadening">;
  thermal: Listed<ThermalConfig, "temperatures">;
  evolve: Listed<EvolveConfig, "times">;
}

/** The same, with the table of one task. */
export type TaskInput<Name extends TaskName> = Input & Readonly<Pick<TaskTables, Name>>;
