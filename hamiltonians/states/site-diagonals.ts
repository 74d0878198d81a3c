// What is diagonal in the determinants: the electrons of each spin on each site, and the doubly occupied sites.
//
// A coordinate is counted as one determinant of its orbit. So the occupations are right only once they have been
// averaged over a group that holds the sector's operations, which `averagedOver` does.
import type { Basis } from "../bases/basis.ts";
import type { SiteBasis } from "../bases/site/site-basis.ts";
import { isEmptyRow, mapOf } from "../bases/site/site-layout.ts";
import { listOrbitals, type Strings } from "../determinants/strings.ts";

export interface SiteDiagonals {
  /** ⟨n(i, σ)⟩, by site or orbital. */
  up: number[];
  down: number[];
  /** Σ ⟨n(i, ↑) n(i, ↓)⟩. */
  doubles: number;
}

/** A real sector may hold a complex state as two vectors. */
export interface StateParts {
  real: Float64Array;
  imaginary: Float64Array | null;
}

function commonBits(ups: Uint32Array, up: number, downs: Uint32Array, down: number, words: number): number {
  let count = 0;
  for (let w = 0; w < words; w++) {
    let bits = ups[up * words + w] & downs[down * words + w];
    bits = (bits - ((bits >>> 1) & 0x55555555)) | 0;
    bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
    count += Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

/** Every symmetry of sites keeps Σ n(i, ↑) n(i, ↓), so it is diagonal on a sector too. An amplitude has `components` coordinates. */
export function fillDoubleOccupancy(basis: Basis | SiteBasis, out: Float64Array, components: 1 | 2): void {
  const { upStrings, downStrings } = basis;
  basis.forEach((j: number, up: number, down: number) => {
    if (j % components === 0)
      out[j / components] = commonBits(upStrings.bits, up, downStrings.bits, down, upStrings.words);
  });
}

/** Adds the weights to those of the strings, and gives the doubles. */
function weighOrbits(
  { layout, upStrings, downStrings }: SiteBasis,
  { real, imaginary }: StateParts,
  upWeights: Float64Array,
  downWeights: Float64Array,
): number {
  const { up, down, counts, coordinatesAt, entries } = layout;
  const { bits: upBits, words } = upStrings;
  const downBits = downStrings.bits;
  let doubles = 0;
  for (let a = 0, i = 0; i < real.length; a++) {
    if (isEmptyRow(layout, a)) continue;
    const row = up.orbitStart[a];
    let rowWeight = 0;
    for (let b = 0, end = layout.spinFlip ? a + 1 : down.typeOf.length; b < end; b++) {
      const map = mapOf(layout, a, b);
      const first = down.orbitStart[b];
      const shift = coordinatesAt[map] - i;
      for (let k = i, last = i + counts[map]; k < last; k++) {
        const column = first + entries[2 * (k + shift)];
        const weight = real[k] * real[k] + (imaginary === null ? 0 : imaginary[k] * imaginary[k]);
        rowWeight += weight;
        downWeights[column] += weight;
        doubles += weight * commonBits(upBits, row, downBits, column, words);
      }
      i += counts[map];
    }
    upWeights[row] += rowWeight;
  }
  return doubles;
}

function weighDeterminants(
  basis: Basis,
  { real, imaginary }: StateParts,
  upWeights: Float64Array,
  downWeights: Float64Array,
): number {
  const { upStrings, downStrings } = basis;
  const doubles = new Float64Array(1);
  const weigh = (j: number, up: number, down: number): void => {
    const weight = real[j] ** 2 + (imaginary === null ? 0 : imaginary[j] ** 2);
    upWeights[up] += weight;
    downWeights[down] += weight;
    doubles[0] += weight * commonBits(upStrings.bits, up, downStrings.bits, down, upStrings.words);
  };
  basis.forEach(weigh);
  return doubles[0];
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

/** Those of the ranks' parts add up. */
export function siteDiagonalsOf(basis: Basis | SiteBasis, state: StateParts): SiteDiagonals {
  const { upStrings, downStrings, space, sector } = basis;
  const [upWeights, downWeights] = [new Float64Array(upStrings.size), new Float64Array(downStrings.size)];
  const doubles =
    "components" in basis
      ? weighOrbits(basis, state, upWeights, downWeights)
      : weighDeterminants(basis, state, upWeights, downWeights);
  const up = occupationsOf(upStrings, upWeights, space.names.length);
  const down = occupationsOf(downStrings, downWeights, space.names.length);
  if (!sector.symmetry.spinFlip) return { up, down, doubles };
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
