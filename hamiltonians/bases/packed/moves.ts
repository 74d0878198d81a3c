// An operator sum on packed words. Each term is projected on the states that the sites can hold, and becomes a move:
// where word & mask = pattern, ⟨word|term|word ^ flip⟩ is its coefficient, times -1 for each bit of word & signs.
import { CANCELLED, normalOrder } from "../../operators/normal-order.ts";
import { type Ladder, type Monomial, SPINS } from "../../operators/operator-sum.ts";
import type { Spin } from "../../operators/terms.ts";
import { bitOf, type Packing, placeOf } from "./packing.ts";

/** Plain data, for workers. */
export interface Move {
  mask: bigint;
  pattern: bigint;
  flip: bigint;
  signs: bigint;
  coefficient: number;
  imaginary: number;
}

export interface Moves {
  /** Those that flip no bit, and all others. */
  diagonal: Move[];
  others: Move[];
}

interface Mode {
  site: number;
  spin: Spin;
  /** Whether it is occupied in the bra and in the ket. */
  inBra: boolean;
  inKet: boolean;
}

/** The electrons that a term in normal order fixes on one site, or null if the site can hold no such bra and ket. */
function modesOn({ occupancies }: Packing, site: number, ladders: readonly Ladder[]): Mode[] | null {
  const has = (spin: Spin, creates: boolean): boolean =>
    ladders.some((own) => own.orbital === site && own.spin === spin && own.creates === creates);
  const modes = SPINS.map((spin) => ({ site, spin, inBra: has(spin, true), inKet: has(spin, false) }));
  if (occupancies[site] === "any") return modes.filter(({ inBra, inKet }) => inBra || inKet);
  // An electron of the other spin would make the site doubly occupied in the bra or in the ket.
  const counts = (["inBra", "inKet"] as const).map((side) => +modes[0][side] + +modes[1][side]);
  return counts.every((count) => count === 1 || (count === 0 && occupancies[site] === "single"))
    ? modes
    : null;
}

function moveOf(packing: Packing, { ladders, coefficient, imaginary }: Monomial): Move | null {
  const { kind, occupancies } = packing;
  if (kind === "spinless" && ladders.some(({ spin }) => spin === "down")) return null;
  const bySite = [...new Set(ladders.map(({ orbital }) => orbital))].map((site) =>
    modesOn(packing, site, ladders),
  );
  if (bySite.includes(null)) return null;
  const modes = (bySite as Mode[][]).flat();
  const move = { mask: 0n, pattern: 0n, flip: 0n, signs: 0n };
  for (const { site, spin, inBra, inKet } of modes) {
    if (kind === "spins" && spin === "down") continue;
    const bit = 1n << BigInt(bitOf(packing, site, spin));
    move.mask |= bit;
    if (inBra) move.pattern |= bit;
    if (inBra !== inKet) move.flip |= bit;
  }
  const occupied = new Set(
    modes.filter(({ inKet }) => inKet).map(({ site, spin }) => placeOf(packing, site, spin)),
  );
  const [n, all] = [BigInt(occupancies.length), (1n << BigInt(occupancies.length)) - 1n];
  let sign = 1;
  for (const { orbital, spin, creates } of ladders.toReversed()) {
    const place = placeOf(packing, orbital, spin);
    for (const other of occupied) if (other < place) sign = -sign;
    if (creates) occupied.add(place);
    else occupied.delete(place);
    // Each spin's ladders come in pairs on one site, and so pass all other sites with no sign.
    const below = (1n << BigInt(orbital)) - 1n;
    if (kind === "spinless") move.signs ^= below;
    if (kind === "electrons") move.signs ^= spin === "up" ? below << n : (all << n) | below;
  }
  return {
    ...move,
    signs: move.signs & ~move.mask,
    coefficient: sign * coefficient,
    imaginary: sign * imaginary,
  };
}

export function movesOf(packing: Packing, terms: readonly Monomial[]): Moves {
  const sums = new Map<string, Move & { largest: number }>();
  for (const term of normalOrder(terms).values()) {
    const move = moveOf(packing, term);
    if (!move) continue;
    const key = `${move.mask} ${move.pattern} ${move.flip}`;
    const sum = sums.getOrInsert(key, { ...move, coefficient: 0, imaginary: 0, largest: 0 });
    sum.coefficient += move.coefficient;
    sum.imaginary += move.imaginary;
    sum.largest = Math.max(sum.largest, Math.hypot(move.coefficient, move.imaginary));
  }
  const moves = [...sums.values()]
    .filter(({ coefficient, imaginary, largest }) => Math.hypot(coefficient, imaginary) > CANCELLED * largest)
    .map(({ largest: _, ...move }) => move);
  return {
    diagonal: moves.filter(({ flip }) => flip === 0n),
    others: moves.filter(({ flip }) => flip !== 0n),
  };
}

/** ⟨word|sum|word⟩, of its real part. */
export const diagonalOf = ({ diagonal }: Moves, word: bigint): number =>
  diagonal.reduce(
    (sum, { mask, pattern, coefficient }) => ((word & mask) === pattern ? sum + coefficient : sum),
    0,
  );
