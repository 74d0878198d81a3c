// Whether a Hamiltonian conserves the total spin.

import { kindOf } from "../operators/integrals.ts";
import { hasTerm, normalOrder } from "../operators/normal-order.ts";
import type { Monomial, Term } from "../operators/operator-sum.ts";
import { annihilator, creator, monomial, productOf, withLadders } from "../operators/operator-sum.ts";

/** [S⁺, term], by the product rule from [S⁺, c†↓] = c†↑ and [S⁺, c↑] = -c↓. */
const commutatorOf = (term: Monomial): Monomial[] =>
  term.ladders.flatMap((ladder, i) =>
    ladder.spin === (ladder.creates ? "down" : "up")
      ? productOf(
          monomial(ladder.creates ? 1 : -1),
          withLadders(term, term.ladders.with(i, { ...ladder, spin: ladder.creates ? "up" : "down" })),
        )
      : [],
  );

/**
 * The h with [S⁺, H] = h S⁺, or null if there is none. H is then a part that commutes with all of S, less h Sz. So it
 * conserves S², and the members of a multiplet lie h apart.
 */
export function fieldOnMultiplets(terms: readonly Term[], orbitals: number): number | null {
  if (terms.some((term) => term.kind === "integrals" && !kindOf(term.integrals).isRestricted)) return null;
  const commutator = normalOrder(
    terms.flatMap((term) => (term.kind === "monomial" ? commutatorOf(term) : [])),
  );
  if (commutator.size === 0) return 0;
  const [{ coefficient: field }] = commutator.values();
  const raising = Array.from({ length: orbitals }, (_, p) =>
    monomial(field, creator(p, "up"), annihilator(p, "down")),
  );
  return commutator.size === orbitals && raising.every((term) => hasTerm(commutator, term)) ? field : null;
}

/**
 * Where `fieldOnMultiplets` is null: a term of H that breaks SU(2). It is the last of those whose commutators leave the
 * longest product, since added terms come last, and a uniform field leaves only short ones.
 */
export function termAgainstMultiplets(terms: readonly Term[]): Monomial | undefined {
  const commutator = normalOrder(
    terms
      .toReversed()
      .flatMap((term) =>
        term.kind === "monomial" ? commutatorOf(term).map((own) => ({ ...own, term })) : [],
      ),
  );
  const isField = ([a, b]: Monomial["ladders"]): boolean => a.orbital === b?.orbital && a.spin !== b.spin;
  const rank = ({ ladders }: Monomial): number => 2 * ladders.length + +!isField(ladders);
  return [...commutator.values()].sort((a, b) => rank(b) - rank(a))[0]?.source.term;
}
