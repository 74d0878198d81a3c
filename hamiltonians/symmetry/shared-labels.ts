// The irreps that two Hamiltonians on the same orbitals both keep. Labels add by exclusive or, so each set of their bits
// is a parity that its Hamiltonian conserves.

const MASKS = [0, 1, 2, 3, 4, 5, 6, 7];

const parityOf = (bits: number): number => (bits ^ (bits >> 1) ^ (bits >> 2)) & 1;

/** Takes a label of the first kind, of an orbital or a total one, to what the second kind also tells of it. */
export function sharedLabelling(
  first: ArrayLike<number>,
  second: ArrayLike<number>,
): (label: number) => number {
  // A parity and its opposite differ by the number of electrons, which is fixed.
  const agree = (mask: number, other: number): boolean =>
    new Set(Array.from(first, (label, p) => parityOf(label & mask) ^ parityOf(second[p] & other))).size === 1;
  const [independent, span] = [[] as number[], [0]];
  for (const mask of MASKS) {
    if (span.includes(mask) || !MASKS.some((other) => agree(mask, other))) continue;
    independent.push(mask);
    span.push(...span.map((known) => known ^ mask));
  }
  return (label) => independent.reduce((bits, mask, i) => bits | (parityOf(label & mask) << i), 0);
}
