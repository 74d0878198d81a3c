import type { Orbitals } from "../determinants/label-group.ts";
import { checkedHamiltonian } from "./checks.ts";
import type { OperatorSum } from "./operator-sum.ts";

/** H = Σ ε(k) n(k, σ) plus one contact term. Its interaction factorises, which the momentum product uses. */
export interface ContactForm {
  band: Float64Array;
  /** U / N, the size of every off-diagonal entry. */
  coupling: number;
}

/** Null if the sum has any other term, or tells the spins apart. */
export function contactFormOf({ terms }: OperatorSum, orbitals: Orbitals): ContactForm | null {
  const [contact, ...others] = terms.filter((term) => term.kind !== "monomial");
  if (contact?.kind !== "contact" || others.length > 0) return null;
  const bands = {
    up: new Float64Array(orbitals.labels.length),
    down: new Float64Array(orbitals.labels.length),
  };
  const monomials = terms.filter((term) => term.kind === "monomial");
  for (const { ladders, coefficient } of checkedHamiltonian(monomials, orbitals).values()) {
    // A one-body term that conserves the momentum is diagonal.
    if (ladders.length !== 2) return null;
    bands[ladders[0].spin][ladders[0].orbital] = coefficient;
  }
  return bands.up.every((energy, k) => energy === bands.down[k])
    ? { band: bands.up, coupling: contact.coupling }
    : null;
}
