// One way to write each operator, so that equal terms meet and terms that cancel are gone.
import type { Ladder, Monomial } from "./operator-sum.ts";

/** A sum that cancels to this share of its largest part is rounding. */
export const CANCELLED = 1e-12;

export interface NormalTerm<Source extends Monomial = Monomial> extends Monomial {
  /** The first term, as it was written, that gave to it. An error names that. */
  readonly source: Source;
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

/** Hears of the work as it is done, and may throw to end it. A product of k factors can leave 2^(k/2) terms. */
type Spend = (steps: number) => void;

/** Sorts by the anticommutators: each swap costs a sign, and c c† leaves a 1 besides. */
function visitOrdered(
  written: readonly Ladder[],
  visit: (ladders: readonly Ladder[], sign: number) => void,
  spend?: Spend,
  sign = 1,
): void {
  if (written.every((ladder, i) => i === 0 || compare(written[i - 1], ladder) < 0)) {
    visit(written, sign);
    return;
  }
  const ladders = [...written];
  for (let next = 1; next < ladders.length; next++) {
    spend?.(next);
    for (let at = next; at > 0; at--) {
      const [left, right] = [ladders[at - 1], ladders[at]];
      const order = compare(left, right);
      if (order === 0) return;
      if (order < 0) break;
      if (left.spin === right.spin && left.orbital === right.orbital)
        visitOrdered(ladders.toSpliced(at - 1, 2), visit, spend, sign);
      [ladders[at - 1], ladders[at], sign] = [right, left, -sign];
    }
  }
  visit(ladders, sign);
}

/** The sum by `keyOf`. Each term is a normal-ordered product of up operators, times one of down operators. */
export function normalOrder<Source extends Monomial>(
  monomials: readonly Source[],
  spend?: Spend,
): Map<string, NormalTerm<Source>> {
  const sums = new Map<
    string,
    NormalTerm<Source> & { coefficient: number; imaginary: number; largest: number }
  >();
  for (const source of monomials) {
    const add = (ladders: readonly Ladder[], sign: number): void => {
      const key = keyOf(ladders);
      const sum = sums.get(key) ?? {
        kind: source.kind,
        coefficient: 0,
        imaginary: 0,
        ladders,
        source,
        largest: 0,
      };
      sum.coefficient += sign * source.coefficient;
      sum.imaginary += sign * source.imaginary;
      sum.largest = Math.max(sum.largest, Math.abs(source.coefficient), Math.abs(source.imaginary));
      sums.set(key, sum);
    };
    visitOrdered(source.ladders, add, spend);
  }
  for (const [key, sum] of sums) {
    for (const part of ["coefficient", "imaginary"] as const)
      if (Math.abs(sum[part]) <= CANCELLED * sum.largest) sum[part] = 0;
    if (sum.coefficient === 0 && sum.imaginary === 0) sums.delete(key);
  }
  return sums;
}

/** Whether a sum has this term. It has not if normal order leaves the term in several pieces. */
export function hasTerm(
  sum: ReadonlyMap<string, Monomial>,
  { coefficient, imaginary, ladders }: Monomial,
): boolean {
  let [pieces, error] = [0, 0];
  visitOrdered(ladders, (ordered, sign) => {
    const own = sum.get(keyOf(ordered));
    error = Math.hypot(
      (own?.coefficient ?? 0) - sign * coefficient,
      (own?.imaginary ?? 0) - sign * imaginary,
    );
    pieces++;
  });
  return pieces === 1 && error <= CANCELLED * Math.hypot(coefficient, imaginary);
}
