// How far below zero the off-diagonal part of H can reach, in each basis.
import { diagonalise } from "../../solvers/matrices/small-matrices.ts";
import type { Filling } from "../determinants/determinant.ts";
import type { ContactForm } from "./contact-form.ts";
import { SPINS } from "./operator-sum.ts";
import { isDiagonalTerm, type SiteTerms } from "./site-terms.ts";
import type { Spin } from "./terms.ts";

/** A larger matrix of hoppings takes too long to diagonalise. It has few electrons, for which Gershgorin's bound is close. */
const MOST_ROWS = 128;

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

/** Lower bounds on the rising levels of one electron that only hops. */
function hoppingLevels({ sites, hopping, imaginary }: SiteTerms, spin: Spin): number[] {
  // A complex matrix acts on the real and imaginary parts as a real one, which has each level twice.
  const parts = imaginary ? 2 : 1;
  const indices = Array.from({ length: parts * sites }, (_, i) => i);
  const entry = (i: number, j: number): number => {
    const [p, q, turn] = [i % sites, j % sites, Math.floor(i / sites) - Math.floor(j / sites)];
    if (p === q) return 0;
    return turn === 0 ? hopping[spin][p * sites + q] : turn * (imaginary?.[spin][p * sites + q] ?? 0);
  };
  const rows = indices.map((i) => indices.map((j) => entry(i, j)));
  if (rows.length <= MOST_ROWS) return diagonalise(rows).values.filter((_, k) => k % parts === 0);
  return new Array<number>(sites).fill(-Math.max(...rows.map((row) => total(row.map(Math.abs)))));
}

/** The hoppings reach down to the energy of free fermions, and any other term by at most its coefficient. */
export function depthOnSites(terms: SiteTerms): (filling: Filling) => number {
  const levels = SPINS.map((spin) => hoppingLevels(terms, spin));
  const others = terms.rest.filter((term) => !isDiagonalTerm(term));
  const rest = total(others.map(({ coefficient, imaginary }) => Math.hypot(coefficient, imaginary ?? 0)));
  return (filling) =>
    Math.max(0, rest - total(SPINS.flatMap((spin, i) => levels[i].slice(0, filling[spin]))));
}

/** In plane waves that part is U times the number of doubly occupied sites, less its mean. */
export function depthInPlaneWaves({ band, coupling }: ContactForm): (filling: Filling) => number {
  return ({ up, down }) => {
    const pairs = coupling > 0 ? Math.max(0, up + down - band.length) : Math.min(up, down);
    return coupling * (up * down - band.length * pairs);
  };
}
