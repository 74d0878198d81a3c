// An FCIDUMP does not say how its ORBSYM numbers the irreps, and the integrals often fit both Molpro's way and PySCF's.
import type { Molecule, Numbering } from "../../hamiltonians/models/molecule.ts";

/** One-body energies that are closer than this, in hartree, belong to one shell. */
const DEGENERATE = 1e-6;

/** A molecule's lowest orbital has no node, and so is totally symmetric. Only an active space may lack it. */
function isLowestSymmetric({ integrals: { orbitals, oneBody } }: Molecule, { labels }: Numbering): boolean {
  const energies = labels.map((_, p) => oneBody.up[p * orbitals + p]);
  const lowest = Math.min(...energies);
  return labels.every((label, p) => label === 0 || energies[p] > lowest + DEGENERATE);
}

/** The numbers that the two give to each irrep of so many electrons. Null if their irreps do not match one to one. */
function translation(taken: Numbering, other: Numbering, electrons: number): number[][] | null {
  // Three bits hold each label, so one exclusive or multiplies the irreps of both numberings.
  const ofOrbitals = [...new Set(taken.labels.map((label, p) => 8 * label + other.labels[p]))];
  let pairs = [0];
  for (let i = 0; i < electrons; i++)
    pairs = [...new Set(pairs.flatMap((pair) => ofOrbitals.map((orbital) => pair ^ orbital)))];
  pairs.sort((a, b) => a - b);
  const lists = [
    pairs.map((pair) => taken.first + (pair >> 3)),
    pairs.map((pair) => other.first + (pair & 7)),
  ];
  return lists.every((list) => new Set(list).size === pairs.length) ? lists : null;
}

/**
 * Most small files of Molpro's kind fit both numberings, and their lowest orbital settles it. Where the config names an
 * irrep, the energy rests on the choice, so it is then told in any case.
 */
export function numberingWarning(
  path: string,
  molecule: Molecule,
  [taken, other]: Numbering[],
  namesIrrep: boolean,
): string | false {
  if (!taken) return `The ORBSYM of ${path} does not fit its integrals, so point-group symmetry is not used.`;
  if (!other || !taken.labels.some(Boolean) || (!namesIrrep && isLowestSymmetric(molecule, taken)))
    return false;
  const [here, inPyscf] = translation(taken, other, molecule.up + molecule.down) ?? [];
  return (
    `The ORBSYM of ${path} fits both Molpro's numbering of irreps, from 1, and PySCF's, from 0. Molpro's was taken.` +
    (here ? ` If the file has PySCF's, irrep ${here.join(", ")} here is its ${inPyscf.join(", ")}.` : "")
  );
}
