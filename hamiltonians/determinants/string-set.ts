import { sharedArray } from "../../solvers/runtime/shared.ts";
import { wordsFor } from "./bitstring.ts";
import type { Orbitals } from "./label-group.ts";
import { Ranking } from "./ranking.ts";
import { risingOrder } from "./rising-order.ts";
import type { Strings } from "./strings.ts";

/**
 * Ranks sorted by the orbit representative, the least image as a binary number.
 * That puts all strings of an orbit at like places in their blocks.
 */
function byOrbit(ranking: Ranking, permutations: Int32Array[]): Int32Array {
  const least = new Float64Array(ranking.size).fill(Number.POSITIVE_INFINITY);
  const values = permutations.map((permutation) => Float64Array.from(permutation, (image) => 2 ** image));
  ranking.forEach((occupied, rank) => {
    for (let g = 0; g < values.length; g++) {
      const value = values[g];
      let sum = 0;
      for (let i = 0; i < occupied.length; i++) sum += value[occupied[i]];
      if (sum < least[rank]) least[rank] = sum;
    }
  });
  return risingOrder(least);
}

/** All strings of one spin. */
export class StringSet implements Strings {
  readonly ranking: Ranking;
  readonly size: number;
  readonly words: number;
  readonly bits: Uint32Array;
  readonly labelOf: Int16Array;
  readonly blockStart: Int32Array;
  readonly indexOfRank: Int32Array;

  /** Within a block, strings follow their ranks or, given a group of `permutations`, their orbits. */
  constructor(
    { group, labels }: Orbitals,
    readonly electrons: number,
    permutations: Int32Array[] = [],
  ) {
    this.ranking = new Ranking(labels.length, electrons);
    const { size } = this.ranking;
    const words = wordsFor(labels.length);
    const labelOfRank = new Int16Array(size);
    const blockStart = sharedArray(Int32Array, group.size + 1);
    this.ranking.forEach((occupied, rank) => {
      let label = 0;
      for (let i = 0; i < electrons; i++) label = group.add(label, labels[occupied[i]]);
      labelOfRank[rank] = label;
      blockStart[label + 1]++;
    });
    for (let label = 0; label < group.size; label++) blockStart[label + 1] += blockStart[label];

    const [next, ranks] = [
      blockStart.slice(),
      permutations.length > 1 ? byOrbit(this.ranking, permutations) : null,
    ];
    const indexOfRank = new Int32Array(size);
    for (let place = 0; place < size; place++) {
      const rank = ranks ? ranks[place] : place;
      indexOfRank[rank] = next[labelOfRank[rank]]++;
    }
    const bits = sharedArray(Uint32Array, size * words);
    const labelOf = sharedArray(Int16Array, size);
    this.ranking.forEach((occupied, rank) => {
      const index = indexOfRank[rank];
      labelOf[index] = labelOfRank[rank];
      for (let i = 0; i < electrons; i++)
        bits[index * words + (occupied[i] >>> 5)] |= 1 << (occupied[i] & 31);
    });
    this.size = size;
    this.words = words;
    this.bits = bits;
    this.labelOf = labelOf;
    this.blockStart = blockStart;
    this.indexOfRank = indexOfRank;
  }

  indexOf(occupied: ArrayLike<number>): number {
    return this.indexOfRank[this.ranking.rank(occupied)];
  }

  /** For each string, the sum of `values` over its orbitals. */
  sums(values: ArrayLike<number>, sums: Float64Array = new Float64Array(this.size)): Float64Array {
    this.ranking.forEach((occupied, rank) => {
      let sum = 0;
      for (let i = 0; i < occupied.length; i++) sum += values[occupied[i]];
      sums[this.indexOfRank[rank]] = sum;
    });
    return sums;
  }
}
