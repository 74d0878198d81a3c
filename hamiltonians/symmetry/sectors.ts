// The symmetry sectors of one filling, and how users name them.
import { NoSuchState } from "../../solvers/runtime/input-error.ts";
import type { Determinant } from "../determinants/determinant.ts";
import type { Orbitals } from "../determinants/label-group.ts";
import type { SiteOperation, SiteSymmetry } from "./site-symmetry.ts";
import type { Symmetry } from "./symmetry.ts";

/** Whatever is left out is searched. */
export interface SectorChoice {
  /** The integers n with K·aᵢ = 2π nᵢ. */
  momentum?: number[];
  /** Mulliken's name or, for an FCIDUMP, the number that ORBSYM uses. */
  irrep?: string | number;
  /** Where up = down: +1 for even total spin, -1 for odd. */
  spinFlip?: number;
}

/** A label is null where the states are not sorted by it. */
export interface SectorLabels {
  /** Only where several fillings are searched: the electrons of each spin. */
  up?: number;
  down?: number;
  /** In their place where H changes the filling, and several classes of fillings are searched: what tells this one, as "N even". */
  conserved?: string;
  momentum: number[] | null;
  irrep: string | number | null;
  spinFlip: number | null;
  dimension: number;
}

export interface SectorPlan {
  labels: SectorLabels;
  /** The sum of the labels of a determinant's orbitals. */
  total: number;
  symmetry: Symmetry;
  /** How many equivalent sectors it stands for, and the permutations that lead to them all. */
  multiplicity: number;
  equivalences: Int32Array[];
  /** In the site basis, under a space group or the automorphisms of a graph. `symmetry` then holds only the spin flip. */
  siteSymmetry?: SiteSymmetry;
  /** Where the basis keeps a sector complex: the same symmetry with the operations that conjugate, which make it a real space. */
  realForm?: SiteSymmetry;
  /** The `equivalences` with their phases. */
  siteEquivalences?: SiteOperation[];
  /** Whether the multiplicity also counts the complex conjugates of the states that they lead to. */
  isTimeReversed?: boolean;
}

/** The real numbers in a coordinate, and in a vector. */
export const componentsOfPlan = ({ siteSymmetry }: SectorPlan): 1 | 2 => (siteSymmetry?.isComplex ? 2 : 1);
export const lengthOfPlan = (plan: SectorPlan): number => componentsOfPlan(plan) * plan.labels.dimension;

export const totalOf = ({ group, labels }: Orbitals, { up, down }: Determinant): number =>
  group.total([...up, ...down].map((p) => labels[p]));

export function describeLabels({
  up,
  down,
  conserved,
  momentum,
  irrep,
  spinFlip,
}: Omit<SectorLabels, "dimension">): string {
  const parts = [
    up !== undefined && `${up}+${down} electrons`,
    conserved,
    momentum && `momentum [${momentum.join(", ")}]`,
    typeof irrep === "number" ? `irrep ${irrep}` : irrep,
    spinFlip && `spin flip ${spinFlip > 0 ? "+1" : "-1"}`,
  ];
  return parts.filter(Boolean).join(", ") || "the whole space";
}

/** Primes may be typed as p, or two of them as a double quote. */
const plainName = (irrep: string | number | null): string =>
  String(irrep).trim().toLowerCase().replace(/["″]/g, "''").replace(/[p′]/g, "'");

/** E also names 1E and 2E, the members of a complex pair, and A names A.1 and A.2. */
function isNamed(irrep: string | number, given: string | number): boolean {
  const name = plainName(irrep);
  const stem = name.replace(/\.\d+$/, "");
  return [name, stem, stem.replace(/^[12]e/, "e")].includes(plainName(given));
}

/** Those of `plans` that have the chosen irrep and spin flip. If none has, the error lists them all. */
export function chosenSectors(plans: SectorPlan[], choice: SectorChoice): SectorPlan[] {
  const { irrep, spinFlip } = choice;
  const ofIrrep = plans.filter(
    ({ labels }) => irrep === undefined || (labels.irrep !== null && isNamed(labels.irrep, irrep)),
  );
  const chosen = ofIrrep.filter(({ labels }) => spinFlip === undefined || labels.spinFlip === spinFlip);
  if (chosen.length > 0) return chosen;
  const key = ofIrrep.length === 0 ? "irrep" : "spinFlip";
  const listed = [
    ...new Set(
      plans.map(({ labels }) =>
        describeLabels({ ...labels, momentum: choice.momentum ? labels.momentum : null }),
      ),
    ),
  ];
  throw new NoSuchState(
    `sector.${key} = ${JSON.stringify(choice[key])}: the model has no such sector; leave it out, or choose from: ${listed.join("; ")}.`,
  );
}

/** Spin flip is a symmetry only where the spins are alike. */
export const spinFlipsOf = (areAlike: boolean): number[] => (areAlike ? [1, -1] : [0]);
