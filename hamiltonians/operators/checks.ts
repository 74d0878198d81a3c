// What an operator sum must satisfy. Each error names the term.
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Orbitals } from "../determinants/label-group.ts";
import { hasTerm, type NormalTerm, normalOrder } from "./normal-order.ts";
import { adjointOf, describeTerm, type Monomial, SPINS } from "./operator-sum.ts";

/** Beyond this, squared residuals leave the range in which a tolerance means anything. */
export const MAX_ENERGY = 1e12;

export function refuseTerm(term: Monomial, cause: string): never {
  throw new InputError(`operator: the term ${describeTerm(term)} ${cause}.`);
}

/** The terms in normal order, once each is known to be well formed. */
export function checkedTerms(monomials: readonly Monomial[], { labels }: Orbitals): Map<string, NormalTerm> {
  for (const term of monomials) {
    if (!Number.isFinite(term.coefficient)) refuseTerm(term, "has no finite coefficient; give a real number");
    for (const { orbital, spin } of term.ladders) {
      if (!SPINS.includes(spin)) refuseTerm(term, `has the spin ${spin}; give "up" or "down"`);
      if (!Number.isInteger(orbital) || orbital < 0 || orbital >= labels.length)
        refuseTerm(
          term,
          `names the missing orbital ${orbital}; orbitals are numbered from 0 to ${labels.length - 1}`,
        );
    }
  }
  return normalOrder(monomials);
}

/** What a term adds to the electrons of each spin, and to the total label. */
export function changeBy(
  { ladders }: Monomial,
  { group, labels }: Orbitals,
): { up: number; down: number; label: number } {
  const change = { up: 0, down: 0, label: 0 };
  for (const { orbital, spin, creates } of ladders) {
    change[spin] += creates ? 1 : -1;
    change.label = creates
      ? group.add(change.label, labels[orbital])
      : group.subtract(change.label, labels[orbital]);
  }
  return change;
}

export function checkKeepsFilling(term: NormalTerm, orbitals: Orbitals): void {
  const { up, down } = changeBy(term, orbitals);
  if (up !== 0 || down !== 0)
    refuseTerm(
      term.source,
      `does not conserve the ${up + down === 0 ? "spin Sz" : "number of electrons"}, which the basis fixes`,
    );
}

export function checkedHamiltonian(
  monomials: readonly Monomial[],
  orbitals: Orbitals,
): Map<string, NormalTerm> {
  const terms = checkedTerms(monomials, orbitals);
  for (const term of terms.values()) {
    const { source, ladders } = term;
    checkKeepsFilling(term, orbitals);
    if (changeBy(term, orbitals).label !== 0)
      refuseTerm(source, "does not conserve the momentum or irrep, which the basis fixes");
    if (ladders.length > 4)
      refuseTerm(source, "acts on more than two electrons; a Hamiltonian has one- and two-body terms");
    // A band energy adds up many hoppings, each of which may reach the limit.
    if (Math.abs(source.coefficient) > 100 * MAX_ENERGY)
      refuseTerm(source, "is beyond 1e14; change the unit of energy");
    if (!hasTerm(terms, adjointOf(term)))
      refuseTerm(source, `makes the sum not Hermitian; add its adjoint, ${describeTerm(adjointOf(source))}`);
  }
  return terms;
}
