// What a run works on, whatever the kind of Hamiltonian.

import type { Determinant } from "../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../hamiltonians/model-in-basis.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import type { Place } from "../../hamiltonians/products/selected/selected-sector.ts";
import type { SectorLabels } from "../../hamiltonians/symmetry/sectors.ts";
import type { Theorem } from "../../hamiltonians/symmetry/theorems.ts";
import type { Operator } from "../../solvers/matrices/operator.ts";
import type { Input } from "../config/config.ts";
import type { GivenModel } from "./given-model.ts";

export interface OpenSector {
  labels: SectorLabels;
  multiplicity: number;
  /** Its operator then has two coordinates for each of `labels.dimension`. */
  isComplex: boolean;
  isDiagonal: boolean;
  /** Whether the multiplicity also counts the same states with up and down exchanged, which have another filling. */
  isMirrored: boolean;
  referenceEnergy: number;
  /** Whether the reference is the user's. */
  keepsStart: boolean;
  /** Null for a matrix. */
  place: Place | null;
  /** On dense storage. The product unpacks up to `unpackLength` amplitudes at a time. */
  open(unpackLength?: number): Operator;
}

/** Of a run for one total spin S. The problem's own Hamiltonian and sectors have |Sz| = S. */
export interface SpinChoice {
  totalSpin: number;
  /** What a field makes it add to every energy of the model, in the filling that is solved. */
  shift: number;
  /** At the filling that the config gives. */
  hamiltonian: Hamiltonian;
  /** Its sector of the same symmetry. */
  givenSectorOf(sector: OpenSector): OpenSector;
  /** How many states of a sector have the spin. */
  statesIn(sector: OpenSector): number;
  /** What the penalty may store on packed words, which `bytes` counts. */
  storeBytes: number;
  /** What the penalty, and a state of the given filling, take. */
  bytes(storage: "dense" | "sparse"): number;
}

/** Some of the sectors that a config leaves open. */
export interface Narrowing {
  /** All that it leaves open, and the places among them of those that are solved. */
  sectors: OpenSector[];
  kept: number[];
}

export interface Proof extends Narrowing {
  theorem: Theorem;
  /** Null where the theorem names a sector of each filling, and a search has to tell which are lowest. */
  degeneracy: number | null;
}

export interface Problem {
  input: Input;
  /** The model as it was given, and in the basis of this problem. Both are null for a matrix, and so is `hamiltonian`. */
  given: GivenModel | null;
  source: ModelInBasis | null;
  /** Where the sectors have several fillings, each has its own in its `place`, and this is that of the most determinants. */
  hamiltonian: Hamiltonian | null;
  hasSeveralFillings: boolean;
  givenReference: Determinant | null;
  /** The most promising first. A method of the paper has just one. */
  sectors: OpenSector[];
  /** Whether the sectors are those of a space group in the site basis, which only whole symmetric vectors can hold. */
  usesSpaceGroup: boolean;
  /** The same problem with spin flip alone. Null unless it uses a space group, the general product can hold H, and no momentum or irrep is named. */
  withoutSpaceGroup: (() => Promise<Problem>) | null;
  /** Whether `hamiltonian` has a penalty on higher spins, which `source` knows nothing of. */
  isPenalised?: boolean;
  /** Where a theorem has left only these `sectors`. */
  proof?: Proof;
  isDiagonal: boolean;
  spin?: SpinChoice;
  /** States this close to the lowest count as degenerate with it. */
  resolution: number;
  /** Says which vectors fit, and tells one Hamiltonian on them from another. */
  space: string;
  fingerprint: string;
  /** What version 0.1.0 gave this Hamiltonian, whose checkpoints must still open. */
  olderFingerprint(): string;
  /** What the input itself holds in memory. */
  inputBytes: number;
  warnings: string[];
}

export const inSiteBasis = ({ source }: Problem): boolean => source?.basis === "site";

/** H at the config's up and down, whatever total spin is asked for. Among several fillings it has the widest. A matrix has none. */
export const givenHamiltonian = ({ spin, hamiltonian }: Problem): Hamiltonian =>
  (spin?.hamiltonian ?? hamiltonian) as Hamiltonian;
