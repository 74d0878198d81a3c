// How often two bits of a packed word are set together. The weights are first counted by pairs of chunks, so a word costs
// a few additions, and not one for each pair of its bits.
import type { Amplitudes } from "../../bases/determinant-basis.ts";
import type { PackedBasis } from "../../bases/packed/packed-basis.ts";
import { bitOf, bitsOf } from "../../bases/packed/packing.ts";
import type { Spin } from "../../operators/terms.ts";
import type { ModeMatrix } from "./mode-matrix.ts";

const CHUNK_BITS = 6;
const VALUES = 2 ** CHUNK_BITS;

/** The first bit of each chunk. None reaches across the two halves of a word. */
const chunksOf = (bits: number): number[] =>
  Array.from({ length: bits }, (_, bit) => bit).filter((bit) => (bit % 32) % CHUNK_BITS === 0);

export const bitPairBytes = (bits: number): number => 4 * (VALUES * (chunksOf(bits).length + 1)) ** 2;

const bitsIn = (value: number, first: number): number[] =>
  Array.from({ length: CHUNK_BITS }, (_, bit) => bit).flatMap((bit) =>
    (value >> bit) & 1 ? first + bit : [],
  );

/** At a * bits + b. Each orbit counts as its representative. */
export function bitPairs(amplitudes: Amplitudes, bits: number): Float64Array {
  const firsts = Int32Array.from(chunksOf(bits));
  const pairs = [...firsts.keys()].flatMap((a) => [...firsts.keys()].slice(0, a + 1).map((b) => [a, b]));
  const [counts, values] = [new Float64Array(pairs.length * VALUES ** 2), new Int32Array(firsts.length)];
  amplitudes.forEachOrbit((high, low, _size, weight) => {
    for (let a = 0, at = 0; a < values.length; a++) {
      values[a] = ((firsts[a] < 32 ? low : high) >>> firsts[a]) & (VALUES - 1);
      for (let b = 0; b <= a; b++, at += VALUES * VALUES)
        counts[at + values[a] * VALUES + values[b]] += weight;
    }
  });
  const lists = Array.from(firsts, (first) =>
    Array.from({ length: VALUES }, (_, value) => bitsIn(value, first)),
  );
  const together = new Float64Array(bits * bits);
  for (let at = 0; at < counts.length; at++) {
    if (counts[at] === 0) continue;
    const [a, b] = pairs[Math.floor(at / VALUES ** 2)];
    for (const p of lists[a][Math.floor(at / VALUES) % VALUES])
      for (const q of lists[b][at % VALUES]) {
        together[p * bits + q] += counts[at];
        if (a !== b) together[q * bits + p] += counts[at];
      }
  }
  return together;
}

/** ⟨n(i) n(j)⟩ of equal and of opposite spins, for a unit vector. */
export function fillDensityPairs(
  { same, opposite }: Record<"same" | "opposite", ModeMatrix>,
  basis: PackedBasis,
  vector: Float64Array,
): void {
  const { packing } = basis.space;
  const [n, bits] = [packing.occupancies.length, bitsOf(packing)];
  const together = bitPairs(basis.read({ vector }), bits);
  // n(site, spin) is the first number plus the second times the bit.
  const partsOf = (spin: Spin): [number, number] =>
    spin === "up" || packing.kind === "electrons" ? [0, 1] : packing.kind === "spins" ? [1, -1] : [0, 0];
  const mean = (i: number, first: Spin, j: number, second: Spin): number => {
    const [[u, v], [x, y], a, b] = [
      partsOf(first),
      partsOf(second),
      bitOf(packing, i, first),
      bitOf(packing, j, second),
    ];
    return (
      u * x + u * y * together[b * bits + b] + v * x * together[a * bits + a] + v * y * together[a * bits + b]
    );
  };
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      same.real[i * n + j] = mean(i, "up", j, "up") + mean(i, "down", j, "down");
      opposite.real[i * n + j] = mean(i, "up", j, "down") + mean(i, "down", j, "up");
    }
  }
}
