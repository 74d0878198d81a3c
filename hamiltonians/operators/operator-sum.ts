// Any operator on the electrons, as a sum of terms. It knows no filling and no basis.
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { LabelGroup } from "../determinants/label-group.ts";
import type { Integrals } from "./integrals.ts";
import type { Spin } from "./terms.ts";

export const SPINS = ["up", "down"] as const;

/** c† or c. */
export interface Ladder {
  readonly orbital: number;
  readonly spin: Spin;
  readonly creates: boolean;
}

/** A product of ladder operators as it is written: the last acts first. */
export interface Monomial {
  readonly kind: "monomial";
  readonly coefficient: number;
  readonly ladders: readonly Ladder[];
}

/** coupling · Σ c†(p - q, ↑) c†(k + q, ↓) c(k, ↓) c(p, ↑) over all p, k and q of a group, whose elements are the orbitals. */
export interface ContactTerm {
  readonly kind: "contact";
  readonly coupling: number;
  readonly group: LabelGroup;
}

/** E₀ + Σ h(q, p) c†(q) c(p) + ½ Σ (qp|sr) c†(q) c†(s) c(r) c(p), summed over the spins. */
export interface IntegralTerm {
  readonly kind: "integrals";
  readonly integrals: Integrals;
}

/** The imaginary part of a hopping: i · coefficient · Σσ [c†(to) c(from) - c†(from) c(to)]. */
export interface CurrentTerm {
  readonly kind: "current";
  readonly coefficient: number;
  readonly from: number;
  readonly to: number;
}

/** The last two stand for more monomials than could be listed. */
export type Term = Monomial | CurrentTerm | ContactTerm | IntegralTerm;

export const monomial = (coefficient: number, ...ladders: Ladder[]): Monomial => ({
  kind: "monomial",
  coefficient,
  ladders,
});
export const creator = (orbital: number, spin: Spin): Ladder => ({ orbital, spin, creates: true });
export const annihilator = (orbital: number, spin: Spin): Ladder => ({ orbital, spin, creates: false });

export const adjointOf = ({ coefficient, ladders }: Monomial): Monomial =>
  monomial(coefficient, ...ladders.map((ladder) => ({ ...ladder, creates: !ladder.creates })).reverse());

export const describeTerm = ({ coefficient, ladders }: Monomial): string =>
  [
    coefficient,
    ...ladders.map(({ orbital, spin, creates }) => `c${creates ? "†" : ""}(${orbital}, ${spin})`),
  ].join(" ");

function contactMonomials({ coupling, group }: ContactTerm): Monomial[] {
  const momenta = Array.from({ length: group.size }, (_, k) => k);
  return momenta.flatMap((p) =>
    momenta.flatMap((k) =>
      momenta.map((q) => {
        const created = [creator(group.subtract(p, q), "up"), creator(group.add(k, q), "down")];
        return monomial(coupling, ...created, annihilator(k, "down"), annihilator(p, "up"));
      }),
    ),
  );
}

function integralMonomials({
  integrals: { orbitals: n, constant, oneBody, twoBody },
}: IntegralTerm): Monomial[] {
  const found = [monomial(constant)];
  const addPairs = (block: Spin | "cross", first: Spin, second: Spin, factor: number): void =>
    twoBody[block].visit((q, p, s, r, value) =>
      found.push(
        monomial(
          factor * value,
          creator(q, first),
          creator(s, second),
          annihilator(r, second),
          annihilator(p, first),
        ),
      ),
    );
  for (const spin of SPINS) {
    for (const [pair, value] of oneBody[spin].entries())
      if (value !== 0)
        found.push(monomial(value, creator(pair % n, spin), annihilator(Math.floor(pair / n), spin)));
    addPairs(spin, spin, spin, 0.5);
  }
  addPairs("cross", "up", "down", 1);
  return found;
}

/** Its methods change nothing, and give new sums. */
export class OperatorSum {
  constructor(readonly terms: readonly Term[]) {}

  plus(...others: OperatorSum[]): OperatorSum {
    return sumOf([this, ...others]);
  }

  /** With an operator, the product in this order: `factor` acts first. */
  times(factor: number | OperatorSum): OperatorSum {
    const right = (typeof factor === "number" ? constant(factor) : checkedSum(factor)).monomials();
    return new OperatorSum(
      this.monomials().flatMap((a) =>
        right.map((b) => monomial(a.coefficient * b.coefficient, ...a.ladders, ...b.ladders)),
      ),
    );
  }

  adjoint(): OperatorSum {
    return new OperatorSum(this.monomials().map(adjointOf));
  }

  realPart(): OperatorSum {
    return new OperatorSum(this.terms.filter(({ kind }) => kind !== "current"));
  }

  /** Every term written out. */
  monomials(): Monomial[] {
    return this.terms.flatMap((term) => {
      if (term.kind === "current") throw new InputError("operator: a complex hopping has no real monomials.");
      if (term.kind === "monomial") return term;
      return term.kind === "contact" ? contactMonomials(term) : integralMonomials(term);
    });
  }

  toString(): string {
    return this.monomials().map(describeTerm).join(" + ") || "0";
  }
}

export function checkedSum(given: unknown): OperatorSum {
  if (given instanceof OperatorSum) return given;
  throw new InputError(
    `operator: ${String(given)} is no operator; build one from creation, annihilation, density or constant.`,
  );
}

export const sumOf = (operators: Iterable<OperatorSum>): OperatorSum =>
  new OperatorSum([...operators].flatMap((operator) => checkedSum(operator).terms));

/** The number times the identity. */
export const constant = (value: number): OperatorSum => new OperatorSum([monomial(value)]);

/** c†(orbital, spin). */
export const creation = (orbital: number, spin: Spin): OperatorSum =>
  new OperatorSum([monomial(1, creator(orbital, spin))]);

/** c(orbital, spin). */
export const annihilation = (orbital: number, spin: Spin): OperatorSum =>
  new OperatorSum([monomial(1, annihilator(orbital, spin))]);

/** c†(to) c(from), of one spin or summed over both. */
export const excitation = (to: number, from: number, spin?: Spin): OperatorSum =>
  new OperatorSum(
    (spin === undefined ? SPINS : [spin]).map((own) => monomial(1, creator(to, own), annihilator(from, own))),
  );

/** n(orbital), of one spin or summed over both. */
export const density = (orbital: number, spin?: Spin): OperatorSum => excitation(orbital, orbital, spin);

/** c†(i) c(j) + c†(j) c(i), of one spin or summed over both. */
export const hopping = (i: number, j: number, spin?: Spin): OperatorSum =>
  excitation(i, j, spin).plus(excitation(j, i, spin));
