// Which entries of a two-body density matrix are measured. A move p→q stands at p * orbitals + q.
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import type { Orbitals } from "../../determinants/label-group.ts";

/** Plain data, for workers. */
export interface MovePattern {
  orbitals: number;
  /** The moves that are measured with move a are the rising `partners` from start[a] on. Their places are the slots. */
  start: Int32Array;
  partners: Int32Array;
  /** If not, the electrons of one spin give only their one-body matrix and their ⟨n n⟩. */
  isComplete: boolean;
}

function movesByShift({ group, labels }: Orbitals): number[][] {
  const [n, moves] = [labels.length, Array.from({ length: group.size }, (): number[] => [])];
  for (let move = 0; move < n * n; move++)
    moves[group.subtract(labels[move % n], labels[Math.floor(move / n)])].push(move);
  return moves;
}

export const completeSlots = (orbitals: Orbitals): number =>
  movesByShift(orbitals).reduce((sum, { length }) => sum + length ** 2, 0);

function patternOf(
  orbitals: number,
  partnersOf: (p: number, q: number) => number[],
  isComplete: boolean,
): MovePattern {
  const lists = Array.from({ length: orbitals ** 2 }, (_, a) =>
    partnersOf(Math.floor(a / orbitals), a % orbitals),
  );
  const start = [0];
  for (const { length } of lists) start.push(start[start.length - 1] + length);
  const partners = sharedArray(Int32Array, start[lists.length]);
  for (const [a, list] of lists.entries()) partners.set(list, start[a]);
  return { orbitals, start: sharedCopy(Int32Array, start), partners, isComplete };
}

/** All that the labels allow. */
export function completePattern(orbitals: Orbitals): MovePattern {
  const [{ group, labels }, moves] = [orbitals, movesByShift(orbitals)];
  return patternOf(labels.length, (p, q) => moves[group.subtract(labels[p], labels[q])], true);
}

/** For sites: ⟨n n⟩, the exchange of two spins, and the moves of a pair from one bond to another. */
export function bondPattern(neighbours: number[][]): MovePattern {
  const n = neighbours.length;
  const partnersOf = (p: number, q: number): number[] => {
    const pairs = neighbours[p].flatMap((r) => neighbours[q].map((s) => r * n + s));
    const stays = p === q ? neighbours.map((_, r) => r * n + r) : [];
    return [...new Set([q * n + p, ...pairs, ...stays])].sort((a, b) => a - b);
  };
  return patternOf(n, partnersOf, false);
}

/** The pattern must hold the two moves. */
export function slotOfMoves({ start, partners }: MovePattern, a: number, b: number): number {
  let low = start[a];
  for (let high = start[a + 1] - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (partners[middle] < b) low = middle + 1;
    else high = middle;
  }
  return low;
}
