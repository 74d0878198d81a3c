// Products of c and c† on sites that cannot hold two electrons. There each factor is projected: c(σ) becomes
// c(σ) (1 - n(-σ)). A basis only projects the whole of a term, which is the same unless the product passes through a
// doubly occupied site on its way.
import { refuseTerm } from "../operators/checks.ts";
import {
  annihilator,
  creator,
  type Ladder,
  type Monomial,
  monomial,
  productOf,
  withLadders,
} from "../operators/operator-sum.ts";
import type { Spin } from "../operators/terms.ts";
import type { LocalSpace } from "./local-space.ts";

/** Whether the factors of one site, in the order in which they act, take an electron away before they add another. */
function neverDoubles(acting: Ladder[]): boolean {
  return acting.every(({ creates }, i) => i === 0 || creates !== acting[i - 1].creates);
}

/** 1 - n(site, spin), as its two terms. */
const lacking = (site: number, spin: Spin): Monomial[] => [
  monomial(1),
  monomial(-1, creator(site, spin), annihilator(site, spin)),
];

/** For terms as they were written: normal order takes c c† + c† c for 1. A factor that empties or fills a fixed spin is refused. */
export function projectedTerms(terms: readonly Monomial[], localSpace: LocalSpace): Monomial[] {
  if (localSpace === "electrons") return [...terms];
  return terms.flatMap((term) => {
    let projected = [term];
    for (const [site, acting] of Map.groupBy(term.ladders.toReversed(), ({ orbital }) => orbital)) {
      if (localSpace[site] === "spin" && 2 * acting.filter(({ creates }) => creates).length !== acting.length)
        refuseTerm(term, `changes the electrons on site ${site}, which holds a fixed spin`);
      if (localSpace[site] !== "single") continue;
      if (!neverDoubles(acting)) return [];
      if (!acting[0].creates || acting.length === 1) continue;
      const empty = lacking(site, acting[0].spin === "up" ? "down" : "up");
      projected = projected.flatMap((own) => empty.map((factor) => productOf(own, factor)));
    }
    return projected;
  });
}

/** A term in normal order, written so that projection keeps it. That order has c(↑) c†(↓) for -S⁻, which passes through two electrons. */
export function withoutDetour(term: Monomial): Monomial {
  const { ladders } = term;
  const bySite = Map.groupBy(ladders, ({ orbital }) => orbital).values();
  if (!bySite.some((own) => own.length === 2 && !own[0].creates && own[1].creates)) return term;
  const [creators, others] = [true, false].map((creates) => ladders.filter((own) => own.creates === creates));
  const swaps = creators.reduce((sum, own, i) => sum + ladders.indexOf(own) - i, 0);
  return withLadders(productOf(monomial((-1) ** swaps), term), [...creators, ...others]);
}
