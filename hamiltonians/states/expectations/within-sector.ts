// An operator on sites as it acts within one sector and its images. A level is held as one state ψ for each set of
// equivalent ones, and the mean of O over the set is ⟨ψ|Ō|ψ⟩, where Ō is the mean of Û⁻¹ O Û over the Û that lead to them.
import { apply } from "../../lattices/integer-matrix.ts";
import type { Lattice } from "../../lattices/lattice.ts";
import { Sites } from "../../lattices/sites.ts";
import { stepOf } from "../../models/local-space.ts";
import { brokenBy, checkedTerms } from "../../operators/checks.ts";
import { normalOrder } from "../../operators/normal-order.ts";
import type { Complex, Monomial } from "../../operators/operator-sum.ts";
import { adjointOf, conjugateOf, monomial, productOf, spinFlipOf } from "../../operators/operator-sum.ts";
import { MomentumSpace } from "../../symmetry/momentum-space.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import { componentsOf, imageOfTerm, inverseOf, type SiteOperation } from "../../symmetry/site-symmetry.ts";

/** So many images of terms are made before equal ones are added up. */
export const IMAGES_AT_ONCE = 2 ** 14;

type TermMap = (term: Monomial) => Monomial;

const times = (factor: number | Complex, term: Monomial): Monomial => productOf(monomial(factor), term);

/** Whether a term stays among the fillings of a sector. Any other has no mean. */
export const staysWithin = (term: Monomial, { steps }: OrbitalSpace): boolean =>
  steps ? steps.joins({ up: 0, down: 0 }, stepOf(term)) : !brokenBy(term);

/** The Hermitian A and B of O = A + iB, in normal order. B has no terms if O is Hermitian. */
export function hermitianParts(operator: readonly Monomial[], sites: number): [Monomial[], Monomial[]] {
  const terms = [...checkedTerms(operator, sites).values()];
  const partWith = (factor: Complex): Monomial[] => {
    const halves = terms.map((term) => times(factor, term));
    return [...normalOrder([...halves, ...halves.map(adjointOf)]).values()];
  };
  return [partWith([0.5, 0]), partWith([0, -0.5])];
}

function averaged(terms: readonly Monomial[], maps: TermMap[]): Monomial[] {
  const shares = terms.map((term) => times(1 / maps.length, term));
  let sum: Monomial[] = [];
  for (let next = 0; next < maps.length;) {
    const count = Math.ceil(Math.max(IMAGES_AT_ONCE, sum.length) / shares.length);
    const images = maps.slice(next, next + count).flatMap((map) => shares.map(map));
    sum = [...normalOrder([...sum.map((term) => times(1, term)), ...images]).values()];
    next += count;
  }
  return sum;
}

/** The operation that moves each site of a periodic lattice by its `stepAt`, with the twist of the sides that it crosses. */
export function movingBy(
  { twist }: Lattice,
  sites: Sites,
  stepAt: (position: number[]) => number[],
): SiteOperation {
  const moves = sites.positions.map((position, site) => sites.step(site, stepAt(position)));
  return {
    sites: Int32Array.from(moves, ({ to }) => to),
    phases: Float64Array.from(moves, ({ windings }) =>
      windings.reduce((turns, count, side) => turns - count * twist[side], 0),
    ),
  };
}

/** The point operations that permute the plane waves in these ways, as they act on sites. */
export function pointOperationsOf(space: MomentumSpace, permutations: Int32Array[]): SiteOperation[] {
  const [sites, used] = [new Sites(space.lattice.cell), new Set(permutations.map(String))];
  return space.pointGroup
    .filter(({ orbitals }) => used.has(String(orbitals)))
    .map(({ matrix }) =>
      movingBy(space.lattice, sites, (r) => apply(matrix, r).map((value, axis) => value - r[axis])),
    );
}

/**
 * Ō for a Hermitian sum, in normal order and on sites. It keeps the class of fillings and commutes with the sector's operations,
 * as `addOnSites` demands; only the momentum of plane waves and the irrep of a molecule are left to whoever applies it.
 * `isMirrored` says that the images include those with up and down exchanged. Of i times a Hermitian sum, a real sector
 * keeps i times the part that is odd under its time reversal.
 */
export function withinSector(
  hermitian: readonly Monomial[],
  space: OrbitalSpace,
  plan: SectorPlan,
  isMirrored = false,
): Monomial[] {
  const { siteSymmetry, symmetry, isTimeReversed } = plan;
  const under =
    (operation: SiteOperation): TermMap =>
    (term) =>
      imageOfTerm(term, operation);
  const same: TermMap = (term) => term;
  // Amplitudes on sites are complex in plane waves, and may be so under a space group.
  const isReal = siteSymmetry ? componentsOf(siteSymmetry) === 1 : !(space instanceof MomentumSpace);
  const conjugating = siteSymmetry?.operations[siteSymmetry.conjugates.indexOf(true)];
  // They hold the sector's own operations that do not conjugate.
  const equivalences =
    space instanceof MomentumSpace
      ? pointOperationsOf(space, plan.equivalences)
      : (plan.siteEquivalences ?? []);
  const steps: TermMap[][] = [
    [same],
    isTimeReversed || isReal ? [same, conjugateOf] : [],
    equivalences.map(inverseOf).map(under),
    conjugating ? [same, (term) => imageOfTerm(conjugateOf(term), conjugating)] : [],
    isMirrored || symmetry.spinFlip ? [same, spinFlipOf] : [],
  ];
  return steps
    .filter((maps) => maps.length > 0)
    .reduce(
      averaged,
      hermitian.filter((term) => staysWithin(term, space)),
    );
}
