// The entries in a column of any sum of terms, found by letting each term act on the determinant.

import type { Determinant } from "../determinants/determinant.ts";
import { CANCELLED } from "./normal-order.ts";
import type { Monomial } from "./operator-sum.ts";

/** The spin orbitals that a term leaves changed, and its sign. Null if it gives 0. */
function imageOf(
  { ladders }: Monomial,
  occupied: Set<number>,
  below: number[],
  sites: number,
): { key: string; sign: number } | null {
  let [changed, passed] = [[] as number[], 0];
  for (const { orbital, spin, creates } of ladders.toReversed()) {
    const mode = spin === "up" ? orbital : sites + orbital;
    const wasChanged = changed.includes(mode);
    if ((occupied.has(mode) !== wasChanged) === creates) return null;
    passed += below[mode] + changed.filter((other) => other < mode).length;
    changed = wasChanged ? changed.filter((other) => other !== mode) : [...changed, mode];
  }
  return { key: changed.sort((a, b) => a - b).join(), sign: passed % 2 ? -1 : 1 };
}

/** The diagonal entry always counts, and one whose terms cancel does not. */
export function entriesInColumn(
  terms: readonly Monomial[],
  sites: number,
  { up, down }: Determinant,
): number {
  const occupied = new Set([...up, ...Array.from(down, (site) => sites + site)]);
  const below = [0];
  for (let mode = 0; mode < 2 * sites; mode++) below.push(below[mode] + +occupied.has(mode));
  const entries = new Map<string, { re: number; im: number; size: number }>();
  for (const term of terms) {
    const image = imageOf(term, occupied, below, sites);
    if (!image?.key) continue;
    const { re = 0, im = 0, size = 0 } = entries.get(image.key) ?? {};
    entries.set(image.key, {
      re: re + image.sign * term.coefficient,
      im: im + image.sign * term.imaginary,
      size: size + Math.hypot(term.coefficient, term.imaginary),
    });
  }
  return 1 + [...entries.values()].filter(({ re, im, size }) => Math.hypot(re, im) > CANCELLED * size).length;
}
