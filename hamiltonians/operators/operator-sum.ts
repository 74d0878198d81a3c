// Any operator on the electrons, as a sum of terms. It knows no filling and no basis.
import { InputError } from "../../solvers/runtime/input-error.ts";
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
  /** The real and the imaginary part of its coefficient. */
  readonly coefficient: number;
  readonly imaginary: number;
  readonly ladders: readonly Ladder[];
}

/** E₀ + Σ h(q, p) c†(q) c(p) + ½ Σ (qp|sr) c†(q) c†(s) c(r) c(p), summed over the spins. */
export interface IntegralTerm {
  readonly kind: "integrals";
  readonly integrals: Integrals;
}

/** Integrals stand for more monomials than could be listed. */
export type Term = Monomial | IntegralTerm;

export type Complex = [re: number, im: number];

export const monomial = (factor: number | Complex, ...ladders: Ladder[]): Monomial => ({
  kind: "monomial",
  coefficient: Array.isArray(factor) ? factor[0] : factor,
  imaginary: Array.isArray(factor) ? factor[1] : 0,
  ladders,
});
export const creator = (orbital: number, spin: Spin): Ladder => ({ orbital, spin, creates: true });
export const annihilator = (orbital: number, spin: Spin): Ladder => ({ orbital, spin, creates: false });

export const withLadders = ({ coefficient, imaginary }: Monomial, ladders: readonly Ladder[]): Monomial => ({
  kind: "monomial",
  coefficient,
  imaginary,
  ladders,
});

export const conjugateOf = ({ coefficient, imaginary, ladders }: Monomial): Monomial =>
  monomial([coefficient, -imaginary], ...ladders);

export const adjointOf = (term: Monomial): Monomial =>
  withLadders(
    conjugateOf(term),
    term.ladders.map(({ orbital, spin, creates }) => ({ orbital, spin, creates: !creates })).reverse(),
  );

/** The term with up and down exchanged. */
export const spinFlipOf = (term: Monomial): Monomial =>
  withLadders(
    term,
    term.ladders.map((ladder) => ({ ...ladder, spin: ladder.spin === "up" ? "down" : "up" })),
  );

export const productOf = (a: Monomial, b: Monomial): Monomial => ({
  kind: "monomial",
  coefficient: a.coefficient * b.coefficient - a.imaginary * b.imaginary,
  imaginary: a.coefficient * b.imaginary + a.imaginary * b.coefficient,
  ladders: [...a.ladders, ...b.ladders],
});

export const describeTerm = ({ coefficient, imaginary, ladders }: Monomial): string =>
  [
    imaginary ? `(${coefficient}${imaginary < 0 ? "" : "+"}${imaginary}j)` : coefficient,
    ...ladders.map(({ orbital, spin, creates }) => `c${creates ? "†" : ""}(${orbital}, ${spin})`),
  ].join(" ");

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

  /** A complex number is given as [re, im]. With an operator, the product is in this order: `factor` acts first. */
  times(factor: number | Complex | OperatorSum): OperatorSum {
    const isNumber = typeof factor === "number" || Array.isArray(factor);
    const right = (isNumber ? constant(factor) : checkedSum(factor)).monomials();
    return new OperatorSum(this.monomials().flatMap((a) => right.map((b) => productOf(a, b))));
  }

  adjoint(): OperatorSum {
    return new OperatorSum(this.monomials().map(adjointOf));
  }

  /** The same terms, without the imaginary parts of their coefficients. */
  realPart(): OperatorSum {
    return new OperatorSum(
      this.terms.map((term) => (term.kind === "monomial" ? { ...term, imaginary: 0 } : term)),
    );
  }

  /** Every term written out. */
  monomials(): Monomial[] {
    return this.terms.flatMap((term) => (term.kind === "monomial" ? term : integralMonomials(term)));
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
export const constant = (value: number | Complex): OperatorSum => new OperatorSum([monomial(value)]);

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
