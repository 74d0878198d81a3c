// The map c†(p) → s(p) c(p) with complex conjugation, where s is ±1 and differs across every hopping. Where it keeps
// H - μN, removing Σ f* c from a half-filled level gives the spectrum of adding Σ f s c†, mirrored at ω = μ.
import { SPINS } from "../../operators/operator-sum.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";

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
        if (p === q || !(hopping.up[at] || hopping.down[at] || imaginary?.[at])) continue;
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
  const { sites: n, hopping, same, opposite, exchange, areSpinsAlike } = terms;
  const signs = areSpinsAlike ? sublatticeSigns(terms) : null;
  if (!signs) return null;
  // The map takes an exchange term to its adjoint, times the signs of its four ends.
  const keepsExchange = exchange.every(
    (term) =>
      SPINS.every((spin) => term[spin][0] !== term[spin][1]) &&
      [...term.up, ...term.down].reduce((sign, p) => sign * signs[p], 1) > 0,
  );
  // The energy of a site when all others are half filled.
  const levels = Array.from(signs, (_, p) =>
    signs.reduce((sum, __, r) => sum + (same.up[p * n + r] + opposite[p * n + r]) / 2, hopping.up[p * n + p]),
  );
  const isUniform = levels.every((level) => Math.abs(level - levels[0]) <= 1e-14 * Math.abs(levels[0]));
  return keepsExchange && isUniform ? { signs, chemicalPotential: levels[0] } : null;
}
