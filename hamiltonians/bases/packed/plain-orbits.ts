// The plain twin of the kernels on packed words: every word and every operation, one by one, in bigints.
import type { Complex } from "../../operators/operator-sum.ts";
import { cosine, sine } from "../../symmetry/turns.ts";
import type { BitOperation, WordGroup } from "./group-tables.ts";
import type { Move } from "./moves.ts";

const bitsIn = (word: bigint, { bits }: BitOperation): number[] =>
  [...bits.keys()].filter((bit) => (word >> BigInt(bit)) & 1n);

/** The phase, in turns, that operation g gives a word: that of its sites, and a sign for each pair of electrons that it reorders. */
export function phaseUnder({ operations, areFermions }: WordGroup, g: number, word: bigint): number {
  if (!areFermions) return 0;
  const [before, { places, phases }, occupied] = [
    operations[0].places,
    operations[g],
    bitsIn(word, operations[0]),
  ];
  const swaps = occupied.flatMap((a) =>
    occupied.filter((b) => before[a] < before[b] && places[a] > places[b]),
  );
  return occupied.reduce((sum, bit) => sum + phases[bit], swaps.length / 2);
}

/** The image of a word under each operation, those with the flip included. */
function imagesOfWord({ bits, operations, hasComplement }: WordGroup, word: bigint): bigint[] {
  const occupied = bitsIn(word, operations[0]);
  const images = operations.map((own) =>
    occupied.reduce((image, bit) => image | (1n << BigInt(own.bits[bit])), 0n),
  );
  return hasComplement ? [...images, ...images.map((image) => image ^ ((1n << BigInt(bits)) - 1n))] : images;
}

/** The highest image, and the operations that lead to it. */
export function plainRepresentative(
  group: WordGroup,
  word: bigint,
): { representative: bigint; operations: number[] } {
  const images = imagesOfWord(group, word);
  const representative = images.toSorted((a, b) => Number(b - a))[0];
  return { representative, operations: [...images.keys()].filter((g) => images[g] === representative) };
}

/** ⟨word|moves|ψ⟩, for a state with the `characters` whose amplitudes at the representatives are given. */
export function plainRow(
  group: WordGroup,
  characters: ArrayLike<number>,
  moves: Move[],
  word: bigint,
  amplitudeOf: (representative: bigint) => Complex,
): Complex {
  const sum: Complex = [0, 0];
  for (const { flip, signs, coefficient, imaginary } of moves.filter(
    ({ mask, pattern }) => (word & mask) === pattern,
  )) {
    const {
      representative,
      operations: [g],
    } = plainRepresentative(group, word ^ flip);
    const turns =
      characters[g] -
      phaseUnder(group, g, word ^ flip) +
      bitsIn(word & signs, group.operations[0]).length / 2;
    const [[re, im], c, s] = [amplitudeOf(representative), cosine(turns), sine(turns)];
    sum[0] += coefficient * (c * re - s * im) - imaginary * (s * re + c * im);
    sum[1] += coefficient * (s * re + c * im) + imaginary * (c * re - s * im);
  }
  return sum;
}
