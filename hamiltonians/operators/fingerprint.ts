import { createHash } from "node:crypto";
import type { OperatorSum } from "./operator-sum.ts";

/** Tells one Hamiltonian from another by its terms, so that no parameter of a model can be forgotten. */
export function fingerprintOf({ terms }: OperatorSum): string {
  const hash = createHash("sha256");
  for (const term of terms) {
    if (term.kind === "monomial") {
      const ladders = term.ladders.map(({ orbital, spin, creates }) => [orbital, spin, creates]);
      hash.update(JSON.stringify([term.coefficient, ladders]));
    } else if (term.kind === "current") hash.update(`current ${[term.coefficient, term.from, term.to]}`);
    else if (term.kind === "contact") hash.update(`contact ${term.coupling}`).update(term.group.sums);
    else {
      const { constant, oneBody, twoBody } = term.integrals;
      hash.update(`integrals ${constant}`);
      for (const table of new Set([
        ...Object.values(oneBody),
        ...Object.values(twoBody).map(({ values }) => values),
      ]))
        for (let at = 0; at < table.length; at += 2 ** 27) hash.update(table.subarray(at, at + 2 ** 27));
    }
  }
  return `sum ${hash.digest("hex")}`;
}
