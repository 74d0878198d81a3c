// The table [model], as users write it.

import type { Boundary } from "../../../hamiltonians/lattices/cluster.ts";
import type { CellBond, Geometry, UnitCell } from "../../../hamiltonians/lattices/unit-cell.ts";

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
  /** The path of Wannier90's _hr.dat, in place of `hoppings` and `energies`. */
  wannier90?: string;
  /** The file's hoppings of a smaller size are dropped. */
  cutoff?: number;
}

export const KINDS = ["hubbard", "t-J", "heisenberg"] as const;

export interface ModelConfig {
  /** By default "hubbard". A t-J model has no site doubly occupied, and a Heisenberg model one electron on each. */
  kind?: (typeof KINDS)[number];
  /** The exchange of those two kinds, on the bonds of `t` and of `tPrime`. By default 1 and 0. */
  J?: Coupling;
  JPrime?: Coupling;
  /** The orbitals of the unit cell that hold exactly one electron. */
  localSpins?: number[];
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
