// The result of a run. docs/results.md explains each field.

import type { Determinant } from "../../hamiltonians/determinants/determinant.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import type { Expectations } from "../../hamiltonians/states/expectations/means.ts";
import type {
  GraphObservables,
  LatticeObservables,
} from "../../hamiltonians/states/observables/hubbard-observables.ts";
import type { OrbitalName } from "../../hamiltonians/symmetry/orbital-space.ts";
import type { SectorLabels } from "../../hamiltonians/symmetry/sectors.ts";
import type { Theorem } from "../../hamiltonians/symmetry/theorems.ts";
import type { Measures, StopReason } from "../../solvers/runtime/monitor.ts";
import type { Point } from "../../solvers/selected-ci/extrapolation.ts";
import type { Input } from "../config/config.ts";
import type { AnyResult } from "./frame.ts";

/** What the orbitals of a lattice's or a graph's determinants are. */
export const BASES = ["momentum", "site"] as const;
export type OrbitalBasis = (typeof BASES)[number];

/** What can end a sparse descent with the `stopReason` "memory". */
export const STORE_LIMITS = ["memory", "compression", "selection"] as const;
export type StoreLimit = (typeof STORE_LIMITS)[number];

/** Of a run on sparse storage; null until its first selection pass has ended. */
export interface Extrapolated {
  /** The energy with its second-order correction. */
  pt2Energy: number | null;
  extrapolatedEnergy: number | null;
  extrapolationError: number | null;
}

export interface LevelReport extends SectorLabels, Partial<Extrapolated> {
  energy: number;
  errorEstimate: number | null;
  /** Null where spin is not conserved, or the state found mixes spins. Older results do not have it. */
  totalSpin?: number | null;
}

export interface SectorReport extends SectorLabels, Partial<Extrapolated> {
  /** How many equivalent sectors it stands for. */
  multiplicity: number;
  /** An upper bound on its lowest level, and how far below that the level may lie; null if it was never started. */
  energy: number | null;
  errorEstimate: number | null;
  converged: boolean;
  /** Whether it was shown to lie above the answer. */
  dropped: boolean;
}

/** The orbitals of a determinant's electrons. */
export interface Occupations {
  up: OrbitalName[];
  down: OrbitalName[];
}

export const occupationsOf = ({ orbitalNames }: Hamiltonian, { up, down }: Determinant): Occupations => ({
  up: up.map((p) => orbitalNames[p]),
  down: down.map((p) => orbitalNames[p]),
});

/** docs/observables.md defines each. Those of a lattice, a graph and a molecule differ. */
export interface Observables extends Partial<GraphObservables>, Partial<LatticeObservables> {
  averagedStates: number;
  /** Null for a level of mixed spins. All three are null for unrestricted orbitals. */
  totalSpin: number | null;
  /** The total spins in the level, rising. */
  spins?: number[] | null;
  spinSquared: number | null;
  referenceWeight: number;
  /** Of a molecule: the numbers of its active orbitals. */
  orbitals?: number[];
  naturalOccupations?: number[];
}

/** The energies and errors that a method found. */
export interface Finding extends Partial<Measures>, Partial<Extrapolated> {
  /** The Rayleigh quotient of H for the vector found: always an upper bound. */
  energy: number;
  stopReason: StopReason;
  limitedBy?: StoreLimit;
  /** The lowest level of the sector, where a method of the paper was measured against it. */
  exactEnergy?: number;
  /** ‖Hx - Ex‖ for unit x; null on sparse storage. */
  residualNorm: number | null;
  /** `energy` minus the exact value, erring on the large side; null if it is too early to tell. */
  errorEstimate: number | null;
  /** The selections that the extrapolation rests on. */
  extrapolation?: Point[];
  sector: SectorLabels;
  /** Whether all that the config left open was searched. */
  searched: boolean;
  /** States within 1e-8 of the lowest; null if not established. */
  degeneracy: number | null;
  /** Entries of z. */
  stored: number;
  /** Entries of x, where they are fewer. */
  storedX?: number;
  levels: LevelReport[];
  sectors: SectorReport[];
  /** What a user should know about this result, as sentences. */
  warnings: string[];
}

/** What a result says of the state itself. */
export interface Description {
  /** The basis of the determinants and of the saved state. Molecules, matrices and older results have none. */
  basis?: OrbitalBasis;
  /** ⟨ref|H|x⟩ / ⟨ref|x⟩; null where the overlap vanishes. */
  projectedEnergy: number | null;
  /** The same against the determinant of largest weight; null where the final state does not give it cheaply. Older results lack it. */
  leadingProjectedEnergy: number | null;
  /** ⟨ref|H|ref⟩. */
  referenceEnergy: number;
  /** ⟨ref|x⟩² for unit x. */
  referenceWeight: number;
  /** Null for a matrix. */
  reference: Occupations | null;
  /** For a complex H, `amplitude` is the real part. */
  leadingDeterminants: (Occupations & { amplitude: number; imaginary?: number; weight: number })[];
  /** Some of the coordinates' x_j² for unit x, the largest first. Of the paper's methods and of sparse storage. */
  sortedWeights?: RankedWeight[];
}

export interface RankedWeight {
  /** From 1. */
  rank: number;
  weight: number;
}

export interface HistoryPoint {
  columnAccesses: number;
  /** Without the time for an exact solution to measure against. A stored result may lack it. */
  seconds?: number;
  energy: number;
  projectedEnergy: number | null;
  /** Null while `auto` works. A stored result may lack it. */
  leadingProjectedEnergy?: number | null;
  /** Entries of z and of x. A stored result may lack both. */
  stored?: number;
  storedX?: number;
}

/** The version of the JSON. It rises only if a field changes its meaning. */
export const RESULT_FORMAT = 1;

export interface Result extends AnyResult, Omit<Finding, "levels">, Omit<Description, "referenceWeight"> {
  /** The electrons of the state found, with those of a frozen core. Null for a number that H does not conserve. A matrix has none. */
  up?: number | null;
  down?: number | null;
  /** Only a lattice or a graph has it. */
  energyPerSite?: number;
  /** If they were asked for; null after an interruption. */
  observables?: Observables | null;
  expectations?: Expectations | null;
  /** The theorem that names the sector, if one was used. `degeneracy` is then its exact count. */
  sectorProof: Theorem | null;
  storage: "dense" | "sparse";
  /** Entries of x. */
  storedX: number;
  /** With `states` above 1: the lowest levels, each as often as it occurs. */
  energies?: number[];
  levels?: LevelReport[];
  iterations: number;
  /** The trace, thinned. */
  history: HistoryPoint[];
}

export const isOfSolve = (result: AnyResult): result is Result => result.task === undefined;

/** Whether the config left it to the run to find `up` and `down`. */
export const foundFilling = ({ up, input: { model } }: Result): boolean =>
  up !== undefined && (model.up === undefined || model.down === undefined);

/** Whether H has a field or typed terms, and so may prefer one Sz to another. */
export const mayFeelSpin = ({ field = 0, terms = [] }: Input["model"]): boolean =>
  [field].flat().some(Boolean) || terms.length > 0;

const mayHavePotential = (model: Input["model"]): boolean =>
  (model.siteEnergies ?? model.field ?? model.chemicalPotential ?? model.terms) !== undefined ||
  [model.unitCell?.energies, model.unitCell?.wannier90].flat().some(Boolean);

/** The observables that are one number, as tables list them. A mixed total spin keeps its place, as null. */
export function scalarObservables({ observables, input }: Result): Record<string, number | null> {
  const hidden = [
    "averagedStates",
    "spinSquared",
    ...(mayHavePotential(input.model) ? [] : ["potentialEnergy"]),
  ];
  return Object.fromEntries(
    Object.entries(observables ?? {}).filter(([name, value]) =>
      name === "totalSpin"
        ? observables?.spinSquared !== null
        : typeof value === "number" && !hidden.includes(name),
    ),
  );
}

/** "doubleOccupancy" gives "double occupancy". */
export const inWords = (field: string): string =>
  field.replace(
    /(?<=[a-z]{2})[A-Z]/g,
    (letter) => ` ${letter === "S" && field.endsWith("Sz") ? letter : letter.toLowerCase()}`,
  );
