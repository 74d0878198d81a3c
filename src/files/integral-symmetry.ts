// Whether an FCIDUMP that lists (pq|rs) and omits (qp|rs) means that they are equal (eightfold symmetry, of real
// orbitals) or that the second is zero (fourfold, of plane waves and Lz orbitals).
import type { Spin } from "../../hamiltonians/operators/terms.ts";
import { CROSSED, type ListedTwoBody, PARALLEL, twoValues } from "./listed-integrals.ts";

export type IntegralSymmetry = 4 | 8;
export type Blocks = Partial<Record<Spin | "cross", ListedTwoBody>>;

/** Writers drop integrals this small, so their absence tells nothing. */
export const NEGLIGIBLE = 1e-10;

/** An integral is lone if (pq|rs) is listed and (qp|rs) is not, in any order that equals it. */
interface Evidence {
  paired: number;
  lone: number;
  loneCrossed: number;
  /** (pq|qp), and (pq|pq). Complex orbitals cannot have the second alone, as |(pq|pq)| ≤ |(pq|qp)|. */
  loneExchange: number;
  lonePairHopping: number;
  /** Whether each integral comes with its conjugate (qp|sr), as when a program writes all that are not zero. */
  listsConjugates: boolean;
  /** Whether a conserved momentum could be why the lone integrals have no partner. */
  conservesMomentum: boolean;
}

/** Sets of moves p→q that must transfer the same momentum. */
class Transfers {
  private readonly parent: Int32Array;

  constructor(moves: number) {
    this.parent = Int32Array.from({ length: moves }, (_, move) => move);
  }

  of(move: number): number {
    const { parent } = this;
    let root = move;
    while (parent[root] !== root) root = parent[root] = parent[parent[root]];
    return root;
  }

  equate(move: number, other: number): void {
    const root = this.of(other);
    this.parent[this.of(move)] = root;
  }
}

function evidenceOf(blocks: Blocks, n: number): Evidence {
  const counts = { paired: 0, lone: 0, loneCrossed: 0, loneExchange: 0, lonePairHopping: 0 };
  const [transfers, loneMoves] = [new Transfers(2 * n * n), new Map<number, number>()];
  let listsConjugates = true;
  for (const [name, block] of Object.entries(blocks)) {
    const [left, right] = [name === "down" ? n * n : 0, name === "up" ? 0 : n * n];
    block.visit((p, q, r, s, { orders, parallel, crossed }) => {
      const conserve = (from: number, to: number): void => {
        transfers.equate(left + p * n + q, right + to * n + from);
        transfers.equate(left + q * n + p, right + from * n + to);
      };
      if (Math.abs(parallel) > NEGLIGIBLE) conserve(r, s);
      if (Math.abs(crossed) > NEGLIGIBLE) conserve(s, r);
      if (p === q || r === s || Math.max(Math.abs(parallel), Math.abs(crossed)) <= NEGLIGIBLE) return;
      listsConjugates &&= [PARALLEL, CROSSED].every((both) => [0, both].includes(orders & both));
      if (orders & PARALLEL && orders & CROSSED) {
        counts.paired++;
        return;
      }
      counts.lone++;
      loneMoves.set(left + p * n + q, left + q * n + p);
      if (orders & CROSSED) counts.loneCrossed++;
      if (p !== r || q !== s) return;
      if (orders & CROSSED) counts.loneExchange++;
      else if (name !== "cross") counts.lonePairHopping++;
    });
  }
  // Where a move and its reverse transfer the same momentum, that allows (qp|rs) along with (pq|rs).
  const conservesMomentum = [...loneMoves].every(([move, back]) => transfers.of(move) !== transfers.of(back));
  return { ...counts, listsConjugates, conservesMomentum };
}

/** Refuses a file that gives (pq|rs) and (qp|rs) different values. */
export function requireEightfold(blocks: Blocks): void {
  for (const { clash } of Object.values(blocks))
    if (clash)
      throw twoValues(
        clash.record,
        clash.known,
        "correct one or, if the orbitals are complex, give integralSymmetry = 4",
      );
}

export interface SymmetryReading {
  symmetry: IntegralSymmetry;
  /** The grounds of a guess; null if the file leaves no doubt. */
  guess: string | null;
}

/** `marker` is the key of the header that allows complex orbitals, if it has one. */
export function symmetryOf(blocks: Blocks, orbitals: number, marker: string | null): SymmetryReading {
  const all = Object.values(blocks);
  const ordersUsed = all.reduce((orders, block) => orders | block.ordersUsed, 0);
  // Programs for real orbitals write p ≥ q and r ≥ s, or the reverse.
  const isCanonical = (ordersUsed & CROSSED) === 0 && ordersUsed !== PARALLEL;
  if (isCanonical && !marker) return { symmetry: 8, guess: null };
  const evidence = evidenceOf(blocks, orbitals);
  const { paired, lone, loneCrossed, listsConjugates, conservesMomentum } = evidence;
  const fourfold = (grounds: string): SymmetryReading => ({ symmetry: 4, guess: marker ? null : grounds });
  const clashes = all.reduce((sum, block) => sum + block.clashes, 0);
  if (clashes > 0) {
    // A few clashes in a file that is otherwise written for real orbitals are mistakes.
    if (!marker && !listsConjugates && !conservesMomentum && loneCrossed === 0 && lone > paired)
      requireEightfold(blocks);
    return fourfold("it gives (pq|rs) and (qp|rs) different values");
  }
  if (lone === 0) return { symmetry: 8, guess: null };
  if (listsConjugates) return fourfold("it lists (pq|rs) with (qp|sr), and omits (qp|rs)");
  const onlyExchange = paired === 0 && evidence.loneExchange === lone;
  if (conservesMomentum && (marker || (ordersUsed & CROSSED && !onlyExchange)))
    return fourfold("it omits (qp|rs) beside (pq|rs) just where a conserved momentum would forbid it");
  if (marker && isCanonical)
    return { symmetry: 8, guess: `it lists each integral once, as for real orbitals, in spite of ${marker}` };
  if (marker)
    return { symmetry: 4, guess: `it has ${marker}, though no conserved momentum explains what it omits` };
  return {
    symmetry: 8,
    guess: evidence.lonePairHopping > 0 ? null : "the permutations that it lists would fit either symmetry",
  };
}

export function guessWarning({ symmetry, guess }: SymmetryReading): string {
  const [read, other] = symmetry === 4 ? ["fourfold", 8] : ["eightfold", 4];
  return `is read with ${read} symmetry, as ${guess}. Give integralSymmetry = ${symmetry} to confirm that, or ${other} if its orbitals are ${other === 8 ? "real" : "complex, such as plane waves"}.`;
}
