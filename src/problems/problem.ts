// What a run works on, whatever the kind of Hamiltonian.
import type { Determinant } from "../../hamiltonians/determinants/determinant.ts";
import type { SiteTerms } from "../../hamiltonians/operators/site-terms.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import type { Place } from "../../hamiltonians/products/selected/selected-sector.ts";
import type { SiteHamiltonian } from "../../hamiltonians/products/site/hamiltonian.ts";
import type { SectorLabels } from "../../hamiltonians/symmetry/sectors.ts";
import type { Theorem } from "../../hamiltonians/symmetry/theorems.ts";
import type { Operator } from "../../solvers/matrices/operator.ts";
import type { Naming } from "../../solvers/selected-ci/named-selection.ts";
import type { Input } from "../config/config.ts";
import type { OrbitalBasis } from "../results/result.ts";

export interface OpenSector {
  labels: SectorLabels;
  multiplicity: number;
  /** Its operator then has two coordinates for each of `labels.dimension`. */
  isComplex: boolean;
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
  /** At the filling that the config gives. */
  hamiltonian: Hamiltonian;
  /** Its sector of the same symmetry. */
  givenSectorOf(sector: OpenSector): OpenSector;
  /** How many states of a sector have the spin. */
  statesIn(sector: OpenSector): number;
  /** What the penalty, and a state of the given filling, take. */
  bytes(storage: "dense" | "sparse"): number;
}

/** Its `name` and `fill` serve operators of either storage. */
export interface Problem extends Naming {
  input: Input;
  /** Null for a matrix. */
  hamiltonian: Hamiltonian | null;
  givenReference: Determinant | null;
  /** The most promising first. A method of the paper has just one. */
  sectors: OpenSector[];
  inSiteBasis: boolean;
  /** Only a lattice or a graph has one. */
  basis?: OrbitalBasis;
  /** Whether the sectors are those of a space group in the site basis, which only whole symmetric vectors can hold. */
  usesSpaceGroup: boolean;
  /** The same problem with spin flip alone. Null unless it uses a space group, H is real, and no momentum or irrep is named. */
  withoutSpaceGroup: (() => Promise<Problem>) | null;
  /** Of a lattice or a graph: the same H in the site basis, under its space group. */
  onSites?(): Promise<SiteHamiltonian>;
  /** The terms of H on sites, which cost no space group. Null if it has no such form. */
  siteTerms?(): SiteTerms | null;
  /** Where a theorem has left only one of the `sectors` that the config leaves open: those, and its place among them. */
  proof?: { theorem: Theorem; sectors: OpenSector[]; index: number };
  isDiagonal: boolean;
  /** Whether H commutes with S². It is looked at only for a run that asks for spins, and else false. */
  conservesSpin: boolean;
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
