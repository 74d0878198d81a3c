// Tells one Hamiltonian from another by its terms, so that no parameter of a model can be forgotten.
// Checkpoints hold these texts, so the way in which a term enters them must never change.

import { createHash, type Hash } from "node:crypto";
import type { LabelGroup } from "../determinants/label-group.ts";
import type { ContactForm } from "./contact-form.ts";
import { annihilator, creator, density, type Monomial, monomial, SPINS, type Term } from "./operator-sum.ts";

const isImaginaryHop = (term?: Term): boolean =>
  term?.kind === "monomial" && term.coefficient === 0 && term.imaginary !== 0 && term.ladders.length === 2;

/** The imaginary part of a hopping of both spins, i · size · Σσ [c†(to) c(from) - c†(from) c(to)]. */
export const currentTerms = (size: number, from: number, to: number): Monomial[] => [
  ...SPINS.map((spin) => monomial([0, size], creator(to, spin), annihilator(from, spin))),
  ...SPINS.map((spin) => monomial([0, -size], creator(from, spin), annihilator(to, spin))),
];

/** Those four terms enter as one. Null if the terms from `at` on are others. */
function currentAt(terms: readonly Term[], at: number): string | null {
  if (!isImaginaryHop(terms[at])) return null;
  const { imaginary, ladders } = terms[at] as Monomial;
  const [to, from] = ladders.map(({ orbital }) => orbital);
  const isCurrent =
    JSON.stringify(terms.slice(at, at + 4)) === JSON.stringify(currentTerms(imaginary, from, to));
  return isCurrent ? `current ${[imaginary, from, to]}` : null;
}

function hashOf(terms: readonly Term[]): Hash {
  const hash = createHash("sha256");
  for (let at = 0; at < terms.length; at++) {
    const [term, current] = [terms[at], currentAt(terms, at)];
    if (current) {
      hash.update(current);
      at += 3;
    } else if (term.kind === "monomial") {
      const ladders = term.ladders.map(({ orbital, spin, creates }) => [orbital, spin, creates]);
      hash.update(JSON.stringify([term.coefficient, ladders, ...(term.imaginary ? [term.imaginary] : [])]));
    } else {
      const { constant, oneBody, twoBody } = term.integrals;
      hash.update(`integrals ${constant}`);
      for (const table of new Set([
        ...Object.values(oneBody),
        ...Object.values(twoBody).map(({ values }) => values),
      ]))
        for (let from = 0; from < table.length; from += 2 ** 27)
          hash.update(table.subarray(from, from + 2 ** 27));
    }
  }
  return hash;
}

export const fingerprintOf = (terms: readonly Term[]): string => `sum ${hashOf(terms).digest("hex")}`;

export function contactFingerprintOf({ band, coupling, uniform }: ContactForm, group: LabelGroup): string {
  const hash = hashOf(Array.from(band).flatMap((energy, k) => density(k).times(energy).terms));
  hash.update(`contact ${coupling}`).update(group.sums);
  return `sum ${hash.update(uniform ? JSON.stringify(uniform) : "").digest("hex")}`;
}
