// One spin's occupations: bit p of word p >> 5 is orbital p. The string stands for
// c†_{p1} c†_{p2} … |0⟩ with p1 < p2 < …, and a determinant puts its up string first.

export type Bitstring = Uint32Array;

export const wordsFor = (orbitals: number): number => Math.max(1, Math.ceil(orbitals / 32));

export function bitstringOf(occupied: Iterable<number>, orbitals: number): Bitstring {
  const bits = new Uint32Array(wordsFor(orbitals));
  for (const p of occupied) flip(bits, p);
  return bits;
}

export const isOccupied = (bits: Bitstring, p: number): boolean => ((bits[p >>> 5] >>> (p & 31)) & 1) === 1;

export function flip(bits: Bitstring, p: number): void {
  bits[p >>> 5] ^= 1 << (p & 31);
}

export function popcount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Writes the occupied orbitals of the `words` words from `at` on, rising, and returns their number. */
export function listOccupied(bits: Uint32Array, at: number, words: number, out: Int32Array): number {
  let count = 0;
  for (let word = 0; word < words; word++) {
    for (let rest = bits[at + word] | 0; rest !== 0; rest &= rest - 1)
      out[count++] = 32 * word + 31 - Math.clz32(rest & -rest);
  }
  return count;
}

export function occupiedOrbitals(bits: Bitstring): number[] {
  const out = new Int32Array(32 * bits.length);
  return Array.from(out.subarray(0, listOccupied(bits, 0, bits.length, out)));
}

export function countBelow(bits: Bitstring, p: number): number {
  let count = popcount(bits[p >>> 5] & ~(-1 << (p & 31)));
  for (let word = 0; word < p >>> 5; word++) count += popcount(bits[word]);
  return count;
}

/** Applies c†_to c_from in place. Gives the fermion sign, or 0, with the string unchanged, if the result vanishes. */
export function excite(bits: Bitstring, from: number, to: number): number {
  if (!isOccupied(bits, from) || (to !== from && isOccupied(bits, to))) return 0;
  flip(bits, from);
  const passed = countBelow(bits, from) + countBelow(bits, to);
  flip(bits, to);
  return 1 - 2 * (passed & 1);
}

/** How many orbitals an up and a down string share. Each is given by its place in a list of strings of so many words. */
export function commonBits(
  ups: Uint32Array,
  up: number,
  downs: Uint32Array,
  down: number,
  words: number,
): number {
  let count = 0;
  for (let w = 0; w < words; w++) {
    let bits = ups[up * words + w] & downs[down * words + w];
    bits = (bits - ((bits >>> 1) & 0x55555555)) | 0;
    bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
    count += Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}
