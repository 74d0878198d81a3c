// The terms that are left of an operator between the states that the sites can hold.
import { Random } from "../../solvers/runtime/random.ts";
import { CANCELLED, keyOf } from "../operators/normal-order.ts";
import type { Ladder, Monomial } from "../operators/operator-sum.ts";
import type { LocalSpace, Occupancy } from "./local-space.ts";

/** In normal order, two c or two c† on a site need both of its electrons. */
function fitsSites({ ladders }: Monomial, occupancies: readonly Occupancy[]): boolean {
  return [...Map.groupBy(ladders, ({ orbital }) => orbital)].every(([site, own]) => {
    const created = own.filter(({ creates }) => creates).length;
    if (occupancies[site] === "spin") return created === 1 && own.length === 2;
    return occupancies[site] === "any" || (created <= 1 && own.length - created <= 1);
  });
}

/** A term without its densities on fixed spins, and the factor that they give where the spin of site p is up by `shares[p]`. */
function withDensitiesAt(
  { ladders }: Monomial,
  shares: (number | null)[],
): { rest: Ladder[]; factor: number } {
  const rest = [...ladders];
  let factor = 1;
  for (const first of ladders) {
    const { orbital, spin, creates } = first;
    const [share, from] = [shares[orbital], rest.indexOf(first)];
    const to = rest.findIndex((own) => own.orbital === orbital && own.spin === spin && !own.creates);
    if (share === null || !creates || to < 0) continue;
    factor *= (-1) ** (to - from - 1) * (spin === "up" ? share : 1 - share);
    rest.splice(to, 1);
    rest.splice(from, 1);
  }
  return { rest, factor };
}

/**
 * Of terms in normal order. On a fixed spin n(↑) + n(↓) = 1, so terms that differ only in such densities may cancel.
 * Their sum is a polynomial in the n(↑), and one that vanishes at a point in general position vanishes everywhere.
 */
export function survivingTerms<Term extends Monomial>(terms: Term[], localSpace: LocalSpace): Term[] {
  if (localSpace === "electrons") return terms;
  const random = new Random(1);
  const shares = localSpace.map((occupancy) => (occupancy === "spin" ? 0.25 + random.uniform() / 2 : null));
  const fitting = terms.filter((term) => fitsSites(term, localSpace));
  const sums = new Map<string, { re: number; im: number; largest: number }>();
  const sumOfEach = fitting.map((term) => {
    const { rest, factor } = withDensitiesAt(term, shares);
    const sum = sums.getOrInsert(keyOf(rest), { re: 0, im: 0, largest: 0 });
    sum.re += factor * term.coefficient;
    sum.im += factor * term.imaginary;
    sum.largest = Math.max(sum.largest, Math.abs(factor) * Math.hypot(term.coefficient, term.imaginary));
    return sum;
  });
  return fitting.filter((_, i) => {
    const { re, im, largest } = sumOfEach[i];
    return Math.hypot(re, im) > CANCELLED * largest;
  });
}
