// A Hamiltonian on sites, as plain data:
//
//   H = constant + Σ h(q, p) c†(q) c(p) + ½ Σ same(p, r) n(p, σ) n(r, σ) + Σ opposite(p, r) n(p, ↑) n(r, ↓) + exchange
//
// A pair of sites (p, q) stands at p * sites + q.
import { LabelGroup } from "../determinants/label-group.ts";
import { checkedHamiltonian } from "./checks.ts";
import { type OperatorSum, SPINS } from "./operator-sum.ts";
import type { Spin } from "./terms.ts";
import { areSpinsAlike, isCross, isDensityPair, orbitalsOf } from "./terms-of.ts";

/** value · c†(q, ↑) c(p, ↑) c†(s, ↓) c(r, ↓) for up = [p, q] and down = [r, s], such as Kanamori's spin flip and pair hopping. */
export interface ExchangeTerm {
  up: [from: number, to: number];
  down: [from: number, to: number];
  value: number;
}

export interface SiteTerms {
  sites: number;
  constant: number;
  /** At (p, q): the real part of the amplitude of p→q, with the site energies on the diagonal. */
  hopping: Record<Spin, Float64Array>;
  /** The imaginary part, for both spins; null if H is real. */
  imaginary: Float64Array | null;
  same: Record<Spin, Float64Array>;
  opposite: Float64Array;
  exchange: ExchangeTerm[];
  areSpinsAlike: boolean;
}

/** Null if the sum is not written in monomials, or if two electrons of one spin can move together. */
export function siteTermsOf(sum: OperatorSum, sites: number): SiteTerms | null {
  if (sum.terms.some(({ kind }) => kind === "contact" || kind === "integrals")) return null;
  const orbitals = { group: new LabelGroup(1, new Int16Array(1)), labels: new Int32Array(sites) };
  const terms = checkedHamiltonian(sum.realPart().monomials(), orbitals);
  const table = (): Float64Array => new Float64Array(sites * sites);
  const found: SiteTerms = {
    sites,
    constant: 0,
    hopping: { up: table(), down: table() },
    imaginary: imaginaryHopping(sum, sites),
    same: { up: table(), down: table() },
    opposite: table(),
    exchange: [],
    areSpinsAlike: areSpinsAlike(terms),
  };
  for (const term of terms.values()) {
    const [[a, b, c, d], { coefficient, ladders }] = [orbitalsOf(term), term];
    const spin = ladders[0]?.spin ?? SPINS[0];
    if (ladders.length === 0) found.constant = coefficient;
    else if (ladders.length === 2) found.hopping[spin][b * sites + a] = coefficient;
    else if (isCross(term) && isDensityPair(term)) found.opposite[a * sites + c] = coefficient;
    else if (isCross(term)) found.exchange.push({ up: [b, a], down: [d, c], value: coefficient });
    else if (!isDensityPair(term)) return null;
    else for (const pair of [a * sites + b, b * sites + a]) found.same[spin][pair] = coefficient;
  }
  return found;
}

function imaginaryHopping({ terms }: OperatorSum, sites: number): Float64Array | null {
  const parts = new Float64Array(sites * sites);
  let largest = 0;
  for (const term of terms) {
    if (term.kind !== "current") continue;
    parts[term.from * sites + term.to] += term.coefficient;
    parts[term.to * sites + term.from] -= term.coefficient;
    largest = Math.max(largest, Math.abs(term.coefficient));
  }
  // Bonds that a short side folds onto each other may cancel.
  return parts.some((value) => Math.abs(value) > 1e-14 * largest) ? parts : null;
}
