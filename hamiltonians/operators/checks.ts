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
export function checkedTerms(monomials: readonly Monomial[], orbitals: number): Map<string, NormalTerm> {
  for (const term of monomials) {
    if (!Number.isFinite(term.coefficient) || !Number.isFinite(term.imaginary))
      refuseTerm(term, "has no finite coefficient; give a number, or a complex one as [re, im]");
    for (const { orbital, spin } of term.ladders) {
      if (!SPINS.includes(spin)) refuseTerm(term, `has the spin ${spin}; give "up" or "down"`);
      if (!Number.isInteger(orbital) || orbital < 0 || orbital >= orbitals)
        refuseTerm(
          term,
          `names the missing orbital ${orbital}; orbitals are numbered from 0 to ${orbitals - 1}`,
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

/** What a term fails to conserve of the filling, or null. */
export function brokenBy({ ladders }: Monomial): "number of electrons" | "spin Sz" | null {
  const change = { up: 0, down: 0 };
  for (const { spin, creates } of ladders) change[spin] += creates ? 1 : -1;
  return change.up + change.down !== 0 ? "number of electrons" : change.up !== 0 ? "spin Sz" : null;
}

export function checkKeepsFilling(term: NormalTerm): void {
  if (brokenBy(term))
    refuseTerm(term.source, `does not conserve the ${brokenBy(term)}, which the basis fixes`);
}

/** The first term that keeps a sum from being a Hamiltonian, and why; or null. Unless it `mayMix`, it must keep the filling. */
export function faultOfHamiltonian<Term extends NormalTerm>(
  terms: ReadonlyMap<string, Term>,
  mayMix = false,
): { term: Term; cause: string } | null {
  for (const term of terms.values()) {
    const { source } = term;
    if (term.ladders.length % 2 === 1)
      return { term, cause: "has an odd number of factors c and c†, which no Hamiltonian has" };
    if (!mayMix && brokenBy(term))
      return {
        term,
        cause: `does not conserve the ${brokenBy(term)}, which up and down fix`,
      };
    // A band energy adds up many hoppings, each of which may reach the limit.
    if (!(Math.hypot(source.coefficient, source.imaginary) <= 100 * MAX_ENERGY))
      return { term, cause: "is beyond 1e14; change the unit of energy" };
    if (!hasTerm(terms, adjointOf(term)))
      return {
        term,
        cause: `makes the sum not Hermitian; add its adjoint, ${describeTerm(adjointOf(source))}`,
      };
  }
  return null;
}

export function checkedHamiltonian(
  monomials: readonly Monomial[],
  orbitals: number,
  mayMix = false,
): Map<string, NormalTerm> {
  const terms = checkedTerms(monomials, orbitals);
  const fault = faultOfHamiltonian(terms, mayMix);
  return fault ? refuseTerm(fault.term.source, fault.cause) : terms;
}
