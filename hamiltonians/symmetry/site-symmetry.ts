// The symmetry of a sector in the site basis.

import type { Determinant } from "../determinants/determinant.ts";
import { permute } from "../determinants/strings.ts";
import { type Monomial, monomial, productOf, withLadders } from "../operators/operator-sum.ts";
import { cosine, isWhole, sine } from "./turns.ts";

/** Û takes c†(p) to exp(2πi phases[p]) c†(sites[p]), for both spins. For a real H all phases are 0 or ½. */
export interface SiteOperation {
  sites: Int32Array;
  phases: Float64Array;
}

/** The states with Û ψ = exp(2πi χ) ψ for each operation, or Û ψ* = exp(2πi χ) ψ for one that `conjugates`. */
export interface SiteSymmetry {
  /**
   * The identity comes first, and no two have the same `sites`. A product of two is a third, times one phase for all
   * sites. Sectors with the same operations share this array, and so their tables.
   */
  operations: SiteOperation[];
  /** χ, in turns. */
  characters: number[];
  /** Only for a real H. An operation that takes χ to -χ makes the sector a real space of the same dimension. */
  conjugates: boolean[];
  /** ψ(down, up) = spinFlip · ψ(up, down); 0 if it is not used. */
  spinFlip: number;
  /** Whether the sector is a complex space: H or a character is complex, and no operation conjugates. */
  isComplex: boolean;
}

export function inverseOf({ sites, phases }: SiteOperation): SiteOperation {
  const inverse = { sites: sites.slice(), phases: phases.slice() };
  for (const [p, image] of sites.entries()) [inverse.sites[image], inverse.phases[image]] = [p, -phases[p]];
  return inverse;
}

/** Whether an operation keeps the determinant with the wrong phase. One that conjugates only fixes the phase of its amplitude. */
export function forbidsOnSites(
  { operations, characters, conjugates, spinFlip }: SiteSymmetry,
  { up, down }: Determinant,
): boolean {
  return operations.some(({ sites, phases }, g) => {
    if (conjugates[g]) return false;
    const [upImage, downImage] = [new Int32Array(up.length), new Int32Array(down.length)];
    const swaps =
      permute(Int32Array.from(up), sites, upImage) + permute(Int32Array.from(down), sites, downImage);
    const turns = [...up, ...down].reduce((sum, p) => sum + phases[p], swaps / 2 - characters[g]);
    const image = `${upImage} ${downImage}`;
    return (
      (image === `${up} ${down}` && !isWhole(turns)) ||
      (spinFlip !== 0 && image === `${down} ${up}` && !isWhole(turns + (1 - spinFlip) / 4))
    );
  });
}

/** The real numbers in an amplitude. A real space may still have complex amplitudes. */
export const componentsOf = ({ characters, conjugates, isComplex }: SiteSymmetry): 1 | 2 =>
  isComplex || conjugates.includes(true) || !characters.every((turns) => isWhole(2 * turns)) ? 2 : 1;

/** Û O Û⁻¹ for one term. */
export function imageOfTerm(term: Monomial, { sites, phases }: SiteOperation): Monomial {
  const turns = term.ladders.reduce(
    (sum, { orbital, creates }) => sum + (creates ? 1 : -1) * phases[orbital],
    0,
  );
  const moved = term.ladders.map((ladder) => ({ ...ladder, orbital: sites[ladder.orbital] }));
  return productOf(monomial([cosine(turns), sine(turns)]), withLadders(term, moved));
}
