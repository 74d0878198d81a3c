// Where a probe takes the states of a sector. The operations that keep ψ, and keep O up to a phase, also keep O ψ.
// So they are the symmetry of its sector, and O ψ lies wholly in that one.
import type { Operator } from "../../../solvers/matrices/operator.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Filling } from "../../determinants/determinant.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { Operation, Probe } from "./probe.ts";

/** A vector on shared memory, with the operator that H is in its sector. */
export interface SectorVector {
  operator: Operator;
  vector: Float64Array;
}

/** The sector of O ψ. */
export interface ProbeTarget {
  filling: Filling;
  /** The real numbers in a vector. */
  length: number;
  /** What the layouts of the two sectors take. */
  layoutBytes: number;
  /** Of a sector that can be split over ranks. */
  plan?: SectorPlan;
  /** A product that can work in batches unpacks up to `unpackLength` amplitudes at a time. */
  open(unpackLength: number): Operator;
  /** Adds O ψ. */
  add(source: SectorVector, target: SectorVector, team: Team): Promise<void>;
}

export interface ProbeBasis {
  /** From sites, or a molecule's orbitals, to the orbitals of this basis. */
  inOrbitals(probe: Probe): Probe;
  /** The average over these images of a state of the sector is that over all the states that it stands for. */
  equivalences(plan: SectorPlan, probe: Probe): Operation[];
  /** Those that keep the states of the sector. */
  operations(plan: SectorPlan, probe: Probe): Operation[];
  /** They lead to different sectors, so that their spectra add up. */
  parts(plan: SectorPlan, probe: Probe): Probe[];
  /** For such a part, as a unit probe. Null if no state has that filling and symmetry. */
  target(plan: SectorPlan, probe: Probe): ProbeTarget | null;
  /** What the tables take that open the sectors of one filling. */
  tableBytes(filling: Filling, threads: number, unpackLength: number): { total: number; heap: number };
}

export const isFilling = ({ up, down }: Filling, orbitals: number): boolean =>
  Math.min(up, down) >= 0 && Math.max(up, down) <= orbitals;
