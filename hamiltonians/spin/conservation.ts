import { kindOf } from "../operators/integrals.ts";
import { normalOrder } from "../operators/normal-order.ts";
import { type Monomial, monomial, type OperatorSum } from "../operators/operator-sum.ts";

/** [S⁺, term], by the product rule from [S⁺, c†↓] = c†↑ and [S⁺, c↑] = -c↓. */
const commutatorOf = ({ coefficient, ladders }: Monomial): Monomial[] =>
  ladders.flatMap((ladder, i) =>
    ladder.spin === (ladder.creates ? "down" : "up")
      ? monomial(
          ladder.creates ? coefficient : -coefficient,
          ...ladders.with(i, { ...ladder, spin: ladder.creates ? "up" : "down" }),
        )
      : [],
  );

/** Whether a Hermitian sum that keeps Sz commutes with S⁺, and so with S². Currents and contact terms always do. */
export const conservesSpin = ({ terms }: OperatorSum): boolean =>
  terms.every((term) => term.kind !== "integrals" || kindOf(term.integrals).isRestricted) &&
  normalOrder(terms.flatMap((term) => (term.kind === "monomial" ? commutatorOf(term) : []))).size === 0;
