// Which entries ⟨E(a) E(b)⟩ of a two-body density matrix are measured.
// E(p→q) = c†_q c_p has the pair index p * orbitals + q.
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import type { Orbitals } from "../../determinants/label-group.ts";

/** Plain data, for workers. */
export interface PairPattern {
  orbitals: number;
  /** The pairs b that are measured with a are the rising `partners` from start[a] on. A slot is a place in `partners`. */
  start: Int32Array;
  partners: Int32Array;
  /** If not, the electrons of one spin give only their one-body matrix and their ⟨n n⟩. */
  isComplete: boolean;
}

function pairsByShift({ group, labels }: Orbitals): number[][] {
  const [n, pairs] = [labels.length, Array.from({ length: group.size }, (): number[] => [])];
  for (let pair = 0; pair < n * n; pair++)
    pairs[group.subtract(labels[pair % n], labels[Math.floor(pair / n)])].push(pair);
  return pairs;
}

export const completeSlots = (orbitals: Orbitals): number =>
  pairsByShift(orbitals).reduce((sum, { length }) => sum + length ** 2, 0);

function patternOf(
  orbitals: number,
  partnersOf: (p: number, q: number) => number[],
  isComplete: boolean,
): PairPattern {
  const lists = Array.from({ length: orbitals ** 2 }, (_, a) =>
    partnersOf(Math.floor(a / orbitals), a % orbitals),
  );
  const start = [0];
  for (const { length } of lists) start.push(start[start.length - 1] + length);
  const partners = sharedArray(Int32Array, start[lists.length]);
  for (const [a, list] of lists.entries()) partners.set(list, start[a]);
  return { orbitals, start: sharedCopy(Int32Array, start), partners, isComplete };
}

/** All entries that conserve the symmetry label, such as momentum. */
export function completePattern(orbitals: Orbitals): PairPattern {
  const [{ group, labels }, pairs] = [orbitals, pairsByShift(orbitals)];
  return patternOf(labels.length, (p, q) => pairs[group.subtract(labels[p], labels[q])], true);
}

/** For sites: ⟨n n⟩, the exchange of two spins, and the hopping of an electron pair between sites and between bonds. */
export function bondPattern(neighbours: number[][]): PairPattern {
  const n = neighbours.length;
  const partnersOf = (p: number, q: number): number[] => {
    const pairs = neighbours[p].flatMap((r) => neighbours[q].map((s) => r * n + s));
    const stays = p === q ? neighbours.map((_, r) => r * n + r) : [];
    return [...new Set([q * n + p, p * n + q, ...pairs, ...stays])].sort((a, b) => a - b);
  };
  return patternOf(n, partnersOf, false);
}

/** The pattern must hold both pairs together. */
export function slotOfPairs({ start, partners }: PairPattern, a: number, b: number): number {
  let low = start[a];
  for (let high = start[a + 1] - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (partners[middle] < b) low = middle + 1;
    else high = middle;
  }
  return low;
}
