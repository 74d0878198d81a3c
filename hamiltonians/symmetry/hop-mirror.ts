// Where every hop joins two sublattices, the sign (-1)^(electrons on the first) turns the hops into their negative, and
// keeps the diagonal of H.
import type { Filling } from "../determinants/determinant.ts";
import { SPINS } from "../operators/operator-sum.ts";
import { isDiagonalTerm, type SiteTerms } from "../operators/site-terms.ts";
import { gaugeOf } from "./theorems.ts";

/**
 * Whether that sign negates all that lies off the diagonal, within each sector of a filling. A symmetry of a connected
 * graph keeps the sublattices or exchanges them, and the exchange keeps the sign if the number of electrons is even.
 */
export function mirrorOfHops({ sites, hopping, imaginary, rest }: SiteTerms): (filling: Filling) => boolean {
  const all = Array.from({ length: sites }, (_, site) => site);
  const isHop = (at: number): boolean => SPINS.some((spin) => hopping[spin][at] || imaginary?.[spin][at]);
  const graph = all.map((p) => all.filter((q) => q !== p && isHop(p * sites + q)));
  const isBipartite = rest.every(isDiagonalTerm) && gaugeOf(graph, () => -1) !== null;
  return ({ up, down }) => isBipartite && (up + down) % 2 === 0;
}
