import type { OrbitStrings } from "../../bases/site/string-orbits.ts";
import { Excitations } from "../../determinants/excitations.ts";
import { ExcitedRanks, Ranking } from "../../determinants/ranking.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { Spin } from "../../operators/terms.ts";

/** The hops of one spin, from one plain string at a time. */
export class StringHops {
  /** By site: the sites that it is joined to. */
  readonly neighbours: number[][];
  readonly occupied: Int32Array;
  private readonly excitations: Excitations;
  private readonly ranks: ExcitedRanks;

  constructor(
    terms: SiteTerms,
    spin: Spin,
    readonly strings: Pick<OrbitStrings, "orbits" | "indexOfRank">,
  ) {
    const { sites: n, hopping, imaginary } = terms;
    const all = Array.from({ length: n }, (_, site) => site);
    this.neighbours = all.map((p) =>
      all.filter((q) => q !== p && (hopping[spin][p * n + q] !== 0 || imaginary?.[spin][p * n + q])),
    );
    this.excitations = new Excitations(strings.orbits, new Int32Array(n));
    this.occupied = this.excitations.occupied;
    this.ranks = new ExcitedRanks(new Ranking(n, strings.orbits.electrons));
  }

  load(s: number): this {
    this.ranks.load(this.excitations.load(s).occupied);
    return this;
  }

  /** 2 · the string that p→q leads to + (1 for a negative sign), or -1. Site p must be occupied. */
  hop(p: number, q: number): number {
    if (!this.excitations.allows(p, q)) return -1;
    const { from, to } = this.ranks;
    const upwards = (p - q) >>> 31;
    const target = this.strings.indexOfRank[(from[(p << 1) | upwards] + to[(q << 1) | upwards]) | 0];
    return 2 * target + this.excitations.parity((p << 16) | q);
  }
}
