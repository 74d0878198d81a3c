// What is diagonal in the determinants: the electrons of each spin on each site, and the doubly occupied sites.
//
// A coordinate is counted as one determinant of its orbit. So the occupations are right only once they have been
// averaged over a group that holds the sector's operations, which `averagedOver` does.

import type { Vectors } from "../bases/basis.ts";
import type { DeterminantBasis } from "../bases/determinant-basis.ts";
import type { PackedBasis } from "../bases/packed/packed-basis.ts";
import { doublesOfWord, weighWords } from "../bases/packed/word-diagonals.ts";
import { hasStrings, type StringBasis } from "../bases/string-basis.ts";
import { commonBits } from "../determinants/bitstring.ts";
import { listOrbitals, type Strings } from "../determinants/strings.ts";

export interface SiteDiagonals {
  /** ⟨n(i, σ)⟩, by site or orbital. */
  up: number[];
  down: number[];
  /** Σ ⟨n(i, ↑) n(i, ↓)⟩. */
  doubles: number;
}

/** Every symmetry of sites keeps Σ n(i, ↑) n(i, ↓), so it is diagonal on a sector too. An amplitude has `components` coordinates. */
export function fillDoubleOccupancy(basis: DeterminantBasis, out: Float64Array, components: 1 | 2): void {
  if (!hasStrings(basis)) {
    const { packing } = (basis as PackedBasis).space;
    basis.forEach((j, high, low) => {
      if (j % components === 0) out[j / components] = doublesOfWord(packing, high, low);
    });
    return;
  }
  const { upStrings, downStrings } = basis;
  basis.forEach((j: number, up: number, down: number) => {
    if (j % components === 0)
      out[j / components] = commonBits(upStrings.bits, up, downStrings.bits, down, upStrings.words);
  });
}

function occupationsOf(strings: Strings, weights: Float64Array, sites: number): number[] {
  const [occupations, occupied] = [new Float64Array(sites), new Int32Array(strings.electrons)];
  for (let s = 0; s < weights.length; s++) {
    if (weights[s] === 0) continue;
    listOrbitals(strings, s, occupied);
    for (let e = 0; e < occupied.length; e++) occupations[occupied[e]] += weights[s];
  }
  return Array.from(occupations);
}

function onStrings(basis: StringBasis, state: Vectors): SiteDiagonals {
  const { upStrings, downStrings, space } = basis;
  const [upWeights, downWeights] = [new Float64Array(upStrings.size), new Float64Array(downStrings.size)];
  const doubles = basis.weighStrings(state, upWeights, downWeights);
  const up = occupationsOf(upStrings, upWeights, space.names.length);
  const down = occupationsOf(downStrings, downWeights, space.names.length);
  return { up, down, doubles };
}

/** Over ranks, the results for all parts add up. */
export function siteDiagonalsOf(basis: DeterminantBasis, state: Vectors): SiteDiagonals {
  const { up, down, doubles } = hasStrings(basis)
    ? onStrings(basis, state)
    : weighWords(basis as PackedBasis, state);
  if (!basis.sector.symmetry.spinFlip) return { up, down, doubles };
  const mean = up.map((own, p) => (own + down[p]) / 2);
  return { up: mean, down: mean, doubles };
}

/** The permutations of the sites form a group. */
export function averagedOver(
  permutations: Int32Array[],
  { up, down, doubles }: SiteDiagonals,
): SiteDiagonals {
  const averaged = (values: number[]): number[] =>
    values.map(
      (_, p) => permutations.reduce((sum, images) => sum + values[images[p]], 0) / permutations.length,
    );
  return { up: averaged(up), down: averaged(down), doubles };
}
