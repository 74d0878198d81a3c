// What the sectors of a Hamiltonian on sites share: strings and hops for each group, and the threads' panels.
import type { Product } from "../../../solvers/matrices/operator.ts";
import { Heap, kernelModule } from "../../../solvers/runtime/heap.ts";
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { type SiteStrings, siteStringsOf } from "../../bases/site/site-basis.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import type { Filling } from "../../determinants/determinant.ts";
import { binomial } from "../../determinants/ranking.ts";
import { SPINS } from "../../operators/operator-sum.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { Spin } from "../../operators/terms.ts";
import type { SiteOperation, SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { exchangeTables, type HopTables, hopCount, hopTablesOf, sumTableLength } from "./hop-tables.ts";
import { LANES } from "./panel-kernels.ts";
import { job, type SiteScratch } from "./product-job.ts";
import { StringHops } from "./string-hops.ts";

/** Amplitudes for each thread between two looks at the limits. */
const BATCH_AMPLITUDES = 2 ** 24;

export interface GroupTables extends SiteStrings {
  hops: Record<Spin, HopTables>;
  upExchange: Int32Array[];
}

/** What the tables for so many groups take, in all and of the one WebAssembly memory. */
export function siteTableBytes(
  terms: SiteTerms,
  filling: Filling,
  groups: number,
  threads: number,
): { total: number; heap: number } {
  const n = terms.sites;
  let heap =
    threads *
    8 *
    LANES *
    (2 * Math.max(binomial(n, filling.up), binomial(n, filling.down)) + sumTableLength(n));
  let outside = 0;
  for (const spin of terms.areSpinsAlike && filling.up === filling.down ? (["up"] as const) : SPINS) {
    const strings = binomial(n, filling[spin]);
    heap += groups * (4 * hopCount(terms, spin, filling[spin]) + strings * (12 + 2 * filling[spin]));
    outside += strings * (32 + groups * (22 + n / 8 + 4 * terms.exchange.length));
  }
  return { total: heap + outside, heap };
}

export class SiteTables {
  private readonly heap = new Heap();
  private readonly byGroup = new Map<SiteOperation[], GroupTables>();
  private readonly scratch: SiteScratch[] = [];
  private readonly opposite: Float64Array;

  constructor(
    readonly terms: SiteTerms,
    private readonly filling: Filling,
  ) {
    this.opposite = sharedCopy(Float64Array, terms.opposite);
  }

  of(symmetry: SiteSymmetry): GroupTables {
    const { terms, heap } = this;
    const known = this.byGroup.get(symmetry.operations);
    if (known) return known;
    const strings = siteStringsOf(symmetry, this.filling);
    const { upStrings, downStrings } = strings;
    const down = hopTablesOf(terms, "down", downStrings, heap);
    const isShared = terms.areSpinsAlike && upStrings === downStrings;
    const up = isShared ? down : hopTablesOf(terms, "up", upStrings, heap);
    const upExchange = isShared
      ? exchangeTables(
          new StringHops(terms, "up", upStrings),
          terms.exchange.map((term) => term.up),
        )
      : up.exchange;
    const tables = { ...strings, hops: { up, down }, upExchange };
    this.byGroup.set(symmetry.operations, tables);
    return tables;
  }

  /** There is one set of panels, so products must not run at the same time. */
  product(layout: SiteLayout, { hops, upExchange }: GroupTables, team: Team): Product {
    const strings = Math.max(layout.up.size, layout.down.size);
    const lines = (count: number): Float64Array => this.heap.allocate(Float64Array, LANES * count);
    while (this.scratch.length < team.threads)
      this.scratch.push({
        tile: lines(strings),
        panel: lines(strings),
        sums: lines(sumTableLength(this.terms.sites)),
      });
    const panelsOf = (spin: Spin): number =>
      Math.ceil((layout[spin].typeOf.length * layout.components) / LANES);
    const loadedJob = team.load(job, {
      module: kernelModule("hamiltonians/products/site/panel-kernels"),
      memory: this.heap.memory,
      layout,
      tables: hops,
      opposite: this.opposite,
      exchange: { values: this.terms.exchange.map(({ value }) => value), up: upExchange },
      written: sharedArray(Int32Array, panelsOf("up")),
      scratch: this.scratch,
    });
    const batch = team.threads * Math.max(8, Math.ceil(BATCH_AMPLITUDES / LANES / strings));
    let serial = 0;
    return {
      async apply(x, y, abandon) {
        serial++;
        // Panels wait for each other, so none may be skipped within a batch.
        for (const spin of layout.spinFlip ? (["up"] as const) : SPINS) {
          for (let top = panelsOf(spin) - 1; top >= 0; top -= batch) {
            if (abandon?.()) return false;
            await loadedJob.run({ spin, top, serial, x, y }, Math.min(batch, top + 1));
          }
        }
        return true;
      },
      release: () => loadedJob.release(),
    };
  }
}
