// The observables of a Hubbard model that are diagonal in the site basis. They need only the weight of each
// coordinate, so a rank measures its own, and the sums are added at the end.
import { type Ranks, sumOver } from "../../../solvers/runtime/ranks.ts";
import type { DeterminantBasis } from "../../bases/determinant-basis.ts";
import type { PackedBasis } from "../../bases/packed/packed-basis.ts";
import type { SiteBasis } from "../../bases/site/site-basis.ts";
import { isEmptyRow, mapOf } from "../../bases/site/site-layout.ts";
import { hasStrings } from "../../bases/string-basis.ts";
import type { Filling } from "../../determinants/determinant.ts";
import { binomial } from "../../determinants/ranking.ts";
import { listOrbitals, type Strings } from "../../determinants/strings.ts";
import { fillDensityPairs } from "./bit-pairs.ts";
import { imagesOf, ModeMatrix, siteModes } from "./mode-matrix.ts";
import type { Observer } from "./observer.ts";
import type { SiteMoments } from "./site-moments.ts";

/** What a pair of sites takes, beside the numbers that each rank sends. */
const PAIR_BYTES = 200;

/** Adds the weights of row a to those of its down strings, and to the sites that they occupy. Gives their sum. */
function weighRow(
  { layout, downStrings: { bits, words } }: SiteBasis,
  a: number,
  x: Float64Array,
  stringWeights: Float64Array,
  siteWeights: Float64Array,
): number {
  const { down, counts, coordinatesAt, entries } = layout;
  let total = 0;
  for (let b = 0, j = layout.rowStart[a], end = layout.spinFlip ? a + 1 : down.typeOf.length; b < end; b++) {
    const map = mapOf(layout, a, b);
    for (let at = 2 * coordinatesAt[map], last = at + 2 * counts[map]; at < last; at += 2, j++) {
      const string = down.orbitStart[b] + entries[at];
      const weight = x[j] * x[j];
      total += weight;
      stringWeights[string] += weight;
      for (let w = 0; w < words; w++)
        for (let rest = bits[string * words + w] | 0; rest !== 0; rest &= rest - 1)
          siteWeights[32 * w + 31 - Math.clz32(rest & -rest)] += weight;
    }
  }
  return total;
}

export class DiagonalObserver {
  private readonly same: ModeMatrix;
  private readonly opposite: ModeMatrix;

  constructor(private readonly sites: number) {
    [this.same, this.opposite] = [this.emptyMatrix(), this.emptyMatrix()];
  }

  /** The weights of all states add up to 1. A coordinate counts as one determinant of its orbit, until the group averages it. */
  add(basis: DeterminantBasis, x: Float64Array, weight: number): void {
    const [same, opposite] = [this.emptyMatrix(), this.emptyMatrix()];
    if (hasStrings(basis)) this.weighStrings(basis as SiteBasis, x, same, opposite);
    else fillDensityPairs({ same, opposite }, basis as PackedBasis, x);
    const images = imagesOf(basis.sector);
    this.same.add(same, weight, images);
    this.opposite.add(opposite, weight, images);
  }

  private weighStrings(basis: SiteBasis, x: Float64Array, same: ModeMatrix, opposite: ModeMatrix): void {
    const [{ layout, upStrings, downStrings }, n] = [basis, this.sites];
    const [upWeights, downWeights] = [new Float64Array(upStrings.size), new Float64Array(downStrings.size)];
    const [occupied, downs] = [new Int32Array(upStrings.electrons), new Float64Array(n)];
    for (let a = 0; a < layout.up.typeOf.length; a++) {
      if (isEmptyRow(layout, a)) continue;
      const up = layout.up.orbitStart[a];
      upWeights[up] = weighRow(basis, a, x, downWeights, downs.fill(0));
      listOrbitals(upStrings, up, occupied);
      for (const p of occupied)
        for (let r = 0; r < n; r++) {
          opposite.real[p * n + r] += downs[r];
          opposite.real[r * n + p] += downs[r];
        }
    }
    this.addPairs(upStrings, upWeights, same.real);
    this.addPairs(downStrings, downWeights, same.real);
  }

  /** It is collective. */
  report(ranks: Ranks): SiteMoments {
    const [same, opposite] = [this.same, this.opposite].map(({ real }) =>
      Float64Array.from(sumOver(ranks, Array.from(real))),
    );
    const density = new Float64Array(this.sites).map((_, i) => same[i * this.sites + i]);
    return { density, same, opposite };
  }

  private emptyMatrix(): ModeMatrix {
    return new ModeMatrix(siteModes(this.sites, 0));
  }

  private addPairs(strings: Strings, weights: Float64Array, same: Float64Array): void {
    const occupied = new Int32Array(strings.electrons);
    for (let s = 0; s < weights.length; s++) {
      if (weights[s] === 0) continue;
      listOrbitals(strings, s, occupied);
      for (const p of occupied) for (const r of occupied) same[p * this.sites + r] += weights[s];
    }
  }
}

export function diagonalObserver(sites: number, { up, down }: Filling, ranks: number): Observer<SiteMoments> {
  const sums = new DiagonalObserver(sites);
  return {
    demand: null,
    bytes: 8 * (binomial(sites, up) + binomial(sites, down)) + (PAIR_BYTES + 16 * ranks) * sites ** 2,
    add: ({ operator, vector, weight }) => sums.add(operator.basis as SiteBasis, vector, weight),
    report: (all) => sums.report(all),
  };
}
