// The sign of an excitation E(p→q) = c†_q c_p. A string is c†_{p1} c†_{p2} … |0⟩ with p1 < p2 < …, so each
// operator gives -1 for every electron below its orbital. A parity is 1 for the sign -1, and else 0.
// An excitation of the down spin passes the up electrons twice, so they do not count.

/** By parity. */
export const SIGNS = Float64Array.of(1, -1);

/** For the string at `at`, writes words whose bit p tells whether an odd number of electrons lies below p. */
export function writeParities(bits: Uint32Array, at: number, words: number, out: Uint32Array): void {
  for (let word = 0, odd = 0; word < words; word++) {
    let upTo = bits[at + word] | 0;
    upTo ^= upTo << 1;
    upTo ^= upTo << 2;
    upTo ^= upTo << 4;
    upTo ^= upTo << 8;
    upTo ^= upTo << 16;
    out[at + word] = (upTo << 1) ^ odd;
    odd ^= upTo >> 31;
  }
}

/** Of E(p→q), where p is occupied and q is empty or p. c†_q no longer finds the electron in p. */
export const singleParity = (parities: Uint32Array, at: number, p: number, q: number): number =>
  ((parities[at + (p >> 5)] >> p) ^ (parities[at + (q >> 5)] >> q) ^ ((p - q) >> 31)) & 1;

/** Of E(p→q) E(r→s), for occupied p < r and empty q < s: that of each alone, and of the one passing the other. */
export const doubleParity = (
  parities: Uint32Array,
  at: number,
  p: number,
  q: number,
  r: number,
  s: number,
): number =>
  singleParity(parities, at, p, q) ^ singleParity(parities, at, r, s) ^ (((r - q) ^ (s - p)) >>> 31);
