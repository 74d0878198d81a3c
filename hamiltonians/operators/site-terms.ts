// Any Hamiltonian on sites, sorted by how the products treat its terms:
//
//   H = constant + Σ h(q, p) c†(q) c(p) + ½ Σ same(p, r) n(p, σ) n(r, σ) + Σ opposite(p, r) n(p, ↑) n(r, ↓) + the rest
//
// The tuned kernels claim the sums, and a general loop adds the rest. A pair of sites (p, q) stands at p * sites + q.
import { sharedArray } from "../../solvers/runtime/shared.ts";
import type { Determinant } from "../determinants/determinant.ts";
import { brokenBy, checkedHamiltonian } from "./checks.ts";
import { hasTerm } from "./normal-order.ts";
import { type Monomial, spinFlipOf, withLadders } from "./operator-sum.ts";
import type { Spin } from "./terms.ts";

export interface SiteTerms {
  sites: number;
  constant: number;
  /** At (p, q): the real part of the amplitude of p→q, with the site energies on the diagonal. */
  hopping: Record<Spin, Float64Array>;
  /** The imaginary parts of those amplitudes, or null if all hoppings are real. */
  imaginary: Record<Spin, Float64Array> | null;
  same: Record<Spin, Float64Array>;
  opposite: Float64Array;
  /** All other terms, in normal order: exchange, pair hopping, and whatever else a user writes. */
  rest: Monomial[];
  isComplex: boolean;
  /** Whether exchanging up and down leaves H as it is. */
  areSpinsAlike: boolean;
}

/** Whether a term in normal order is a product of densities. Its value is then its coefficient, or 0. */
export const isDiagonalTerm = ({ ladders }: Monomial): boolean =>
  ladders.every(({ orbital, spin, creates }) =>
    ladders.some((other) => other.orbital === orbital && other.spin === spin && other.creates !== creates),
  );

/** What the products of three or more densities add to the energy of a determinant. */
export const diagonalOfRest = ({ rest }: SiteTerms, determinant: Determinant): number =>
  rest
    .filter(
      (term) =>
        isDiagonalTerm(term) &&
        term.ladders.every(({ orbital, spin }) => determinant[spin].includes(orbital)),
    )
    .reduce((sum, { coefficient }) => sum + coefficient, 0);

/** The largest size of a hopping between two sites. */
export function largestHopping({ sites, hopping, imaginary }: SiteTerms): number {
  const sizeAt = (spin: Spin, at: number): number =>
    at % (sites + 1) === 0 ? 0 : Math.hypot(hopping[spin][at], imaginary?.[spin][at] ?? 0);
  return hopping.up.reduce((most, _, at) => Math.max(most, sizeAt("up", at), sizeAt("down", at)), 0);
}

/** Refuses a sum that is no Hamiltonian. */
export function siteTermsOf(monomials: readonly Monomial[], sites: number): SiteTerms {
  const terms = checkedHamiltonian(monomials, sites, true);
  const table = (): Float64Array => sharedArray(Float64Array, sites * sites);
  const bySpin = (): Record<Spin, Float64Array> => ({ up: table(), down: table() });
  const found: SiteTerms = {
    sites,
    constant: 0,
    hopping: bySpin(),
    imaginary: null,
    same: bySpin(),
    opposite: table(),
    rest: [],
    isComplex: false,
    areSpinsAlike: true,
  };
  for (const term of terms.values()) {
    const { coefficient, imaginary, ladders } = term;
    const [[a, b, c], spin] = [ladders.map(({ orbital }) => orbital), ladders[0]?.spin];
    const isDiagonal = isDiagonalTerm(term);
    found.areSpinsAlike &&= hasTerm(terms, spinFlipOf(term));
    found.isComplex ||= imaginary !== 0 && !isDiagonal;
    if (ladders.length === 0) found.constant = coefficient;
    else if (brokenBy(term)) found.rest.push(withLadders(term, ladders));
    else if (ladders.length === 2) {
      found.hopping[spin][b * sites + a] = coefficient;
      if (imaginary === 0 || isDiagonal) continue;
      found.imaginary ??= bySpin();
      found.imaginary[spin][b * sites + a] = imaginary;
    } else if (ladders.length > 4 || !isDiagonal) found.rest.push(withLadders(term, ladders));
    else if (ladders[3].spin !== spin) found.opposite[a * sites + c] = coefficient;
    else for (const pair of [a * sites + b, b * sites + a]) found.same[spin][pair] = coefficient;
  }
  return found;
}
