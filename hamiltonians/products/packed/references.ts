// What a descent on packed words needs to choose its reference, before any sector is opened.
import { flipTurnsOf } from "../../bases/packed/packed-space.ts";
import { determinantOfWord, wordOf } from "../../bases/packed/packing.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { forbidsOnSites, type SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { isWhole } from "../../symmetry/turns.ts";
import { randomConfigurations } from "./configurations.ts";
import type { PackedHamiltonian } from "./hamiltonian.ts";

/** Whether an operation keeps the determinant's word with the wrong phase. */
export function forbidsWord(
  hamiltonian: PackedHamiltonian,
  symmetry: SiteSymmetry,
  determinant: Determinant,
): boolean {
  const { up, down } = determinant;
  // The label is that of the filling that stands for the class, and exchanging the strings has a sign in each filling.
  const spinFlip = symmetry.spinFlip * (-1) ** (up.length + hamiltonian.up);
  if (hamiltonian.orbitals.packing.kind !== "spins")
    return forbidsOnSites({ ...symmetry, spinFlip }, determinant);
  const flip = flipTurnsOf(hamiltonian, symmetry.spinFlip);
  return symmetry.operations.some(({ sites }, g) => {
    const image = String(up.map((site) => sites[site]).sort((a, b) => a - b));
    const turns = symmetry.characters[g];
    return (
      (image === String(up) && !isWhole(turns)) ||
      (flip !== null && image === String(down) && !isWhole(turns + flip))
    );
  });
}

/** Those that the fewest moves of H lead to from the reference, and so are low too. Where they are too few, some are drawn. */
export function nearConfigurations(hamiltonian: PackedHamiltonian, count: number): Determinant[] {
  const [{ packing }, { others }] = [hamiltonian.orbitals, hamiltonian.moves];
  const words = new Set([wordOf(packing, hamiltonian.reference()) as bigint]);
  for (const word of words) {
    if (words.size >= count) break;
    for (const { mask, pattern, flip } of others) if ((word & mask) === pattern) words.add(word ^ flip);
  }
  const drawn = randomConfigurations(packing, hamiltonian, Math.max(0, count - words.size));
  return [...Array.from(words, (word) => determinantOfWord(packing, word)), ...drawn];
}
