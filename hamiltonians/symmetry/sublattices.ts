// Where every hop joins two sublattices, it changes the parity of the number of electrons on either.
import type { Filling } from "../determinants/determinant.ts";
import { SPINS } from "../operators/operator-sum.ts";
import { isDiagonalTerm, type SiteTerms } from "../operators/site-terms.ts";
import { gaugeOf } from "./theorems.ts";

/**
 * By site, 1 on one sublattice and 0 on the other. Null unless all of H that lies off the diagonal changes that parity, and
 * every symmetry keeps it. One of a connected graph keeps the sublattices or exchanges them, which keeps the parity of an
 * even number of electrons.
 */
export function sublatticeOf(
  { sites, hopping, imaginary, rest }: SiteTerms,
  { up, down }: Filling,
): Uint8Array | null {
  if ((up + down) % 2 === 1 || !rest.every(isDiagonalTerm)) return null;
  const all = Array.from({ length: sites }, (_, site) => site);
  const isHop = (at: number): boolean => SPINS.some((spin) => hopping[spin][at] || imaginary?.[spin][at]);
  const graph = all.map((p) => all.filter((q) => q !== p && isHop(p * sites + q)));
  const signs = gaugeOf(graph, () => -1);
  return signs && Uint8Array.from(signs, (sign) => +(sign < 0));
}
