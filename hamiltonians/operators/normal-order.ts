// One way to write each operator, so that equal terms meet and terms that cancel are gone.
import { type Ladder, type Monomial, monomial } from "./operator-sum.ts";

/** A sum that cancels to this share of its largest part is rounding. */
export const CANCELLED = 1e-12;

export interface NormalTerm extends Monomial {
  /** The first term, as it was written, that gave to it. An error names that. */
  readonly source: Monomial;
}

/** A character for each ladder, since a dense graph has millions of terms. That numbers 16,384 orbitals. */
export const keyOf = (ladders: readonly Ladder[]): string =>
  String.fromCharCode(
    ...ladders.map(({ orbital, spin, creates }) => 4 * orbital + (spin === "up" ? 0 : 2) + +creates),
  );

/** Negative if a comes before b: up before down, and within a spin rising creators, then falling annihilators. */
function compare(a: Ladder, b: Ladder): number {
  if (a.spin !== b.spin) return a.spin === "up" ? -1 : 1;
  if (a.creates !== b.creates) return a.creates ? -1 : 1;
  return a.creates ? a.orbital - b.orbital : b.orbital - a.orbital;
}

/** By the anticommutators: each swap costs a sign, and c c† leaves a 1 besides. */
function ordered(term: Monomial): Monomial[] {
  const { coefficient, ladders } = term;
  const at = ladders.findIndex((ladder, i) => i > 0 && compare(ladders[i - 1], ladder) >= 0);
  if (at < 0) return [term];
  const [left, right] = [ladders[at - 1], ladders[at]];
  if (compare(left, right) === 0) return [];
  const swapped = ordered(monomial(-coefficient, ...ladders.toSpliced(at - 1, 2, right, left)));
  const contracts = left.spin === right.spin && left.orbital === right.orbital;
  return contracts
    ? [...swapped, ...ordered(monomial(coefficient, ...ladders.toSpliced(at - 1, 2)))]
    : swapped;
}

/** By `keyOf`. Each term is a normal-ordered product of up operators, times one of down operators. */
export function normalOrder(monomials: readonly Monomial[]): Map<string, NormalTerm> {
  const sums = new Map<string, NormalTerm & { coefficient: number; largest: number }>();
  for (const source of monomials) {
    for (const { kind, coefficient, ladders } of ordered(source)) {
      const key = keyOf(ladders);
      const sum = sums.get(key) ?? { kind, coefficient: 0, ladders, source, largest: 0 };
      sum.coefficient += coefficient;
      sum.largest = Math.max(sum.largest, Math.abs(coefficient));
      sums.set(key, sum);
    }
  }
  for (const [key, { coefficient, largest }] of sums)
    if (!(Math.abs(coefficient) > CANCELLED * largest)) sums.delete(key);
  return sums;
}

/** Whether a sum has this term, which normal order must leave in one piece. */
export function hasTerm(sum: Map<string, NormalTerm>, term: Monomial): boolean {
  const [{ coefficient, ladders }] = ordered(term);
  const own = sum.get(keyOf(ladders))?.coefficient ?? 0;
  return Math.abs(own - coefficient) <= CANCELLED * Math.abs(coefficient);
}
