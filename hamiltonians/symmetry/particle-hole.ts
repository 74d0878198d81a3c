import { hasTerm, keyOf } from "../operators/normal-order.ts";
import { monomial } from "../operators/operator-sum.ts";
import type { SiteTerms } from "../operators/site-terms.ts";

export interface ParticleHole {
  signs: Int8Array;
  chemicalPotential: number;
}

/** Null if the hoppings close a loop of odd length. */
function sublatticeSigns({ sites: n, hopping, imaginary }: SiteTerms): Int8Array | null {
  const signs = new Int8Array(n);
  for (let first = 0; first < n; first++) {
    const reached = signs[first] ? [] : [first];
    signs[first] ||= 1;
    for (const p of reached) {
      for (let q = 0; q < n; q++) {
        const at = p * n + q;
        if (p === q || !(hopping.up[at] || imaginary?.up[at])) continue;
        if (signs[q] === signs[p]) return null;
        if (signs[q] === 0) reached.push(q);
        signs[q] = -signs[p];
      }
    }
  }
  return signs;
}

/** Null unless the terms have this symmetry, and treat both spins alike. */
export function particleHoleOf(terms: SiteTerms): ParticleHole | null {
  const { sites: n, hopping, same, opposite, rest, areSpinsAlike } = terms;
  const signs = areSpinsAlike ? sublatticeSigns(terms) : null;
  if (!signs) return null;
  const known = new Map(rest.map((term) => [keyOf(term.ladders), term]));
  const keepsRest = rest.every((term) => {
    const sign = term.ladders.reduce((product, { orbital }) => product * signs[orbital], 1);
    const ladders = term.ladders.map((ladder) => ({ ...ladder, creates: !ladder.creates }));
    // The image of a term that holds a density has further pieces, which the test of the levels below would miss.
    return hasTerm(known, monomial([sign * term.coefficient, -sign * term.imaginary], ...ladders));
  });
  // The energy of a site when all others are half filled.
  const levels = Array.from(signs, (_, p) =>
    signs.reduce((sum, __, r) => sum + (same.up[p * n + r] + opposite[p * n + r]) / 2, hopping.up[p * n + p]),
  );
  const isUniform = levels.every((level) => Math.abs(level - levels[0]) <= 1e-14 * Math.abs(levels[0]));
  return keepsRest && isUniform ? { signs, chemicalPotential: levels[0] } : null;
}
