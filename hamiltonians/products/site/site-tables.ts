// What the sectors of a Hamiltonian on sites share: strings and hops for each group.

import { Heap } from "../../../solvers/runtime/heap.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { type SiteStrings, siteStringsOf } from "../../bases/site/site-basis.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import type { OrbitStrings } from "../../bases/site/string-orbits.ts";
import type { Filling } from "../../determinants/determinant.ts";
import { binomial } from "../../determinants/ranking.ts";
import { laddersOf } from "../../operators/ladder-matrix.ts";
import { keyOf } from "../../operators/normal-order.ts";
import { SPINS } from "../../operators/operator-sum.ts";
import { isDiagonalTerm, largestHopping, type SiteTerms } from "../../operators/site-terms.ts";
import type { TermBatch } from "../../operators/term-batches.ts";
import { batchesOf } from "../../operators/term-batches.ts";
import type { Spin } from "../../operators/terms.ts";
import type { SiteOperation, SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { sublatticeOf } from "../../symmetry/sublattices.ts";
import { LINE_BYTES } from "../panels.ts";
import type { DiagonalSetup, DiagonalTerm } from "./diagonal-job.ts";
import { type HopTables, hopTableLength, hopTablesOf } from "./hop-tables.ts";
import { BY_VALUE_FROM, lineOrderOf } from "./line-order.ts";
import { SiteProduct } from "./product.ts";
import type { SiteProductTerms } from "./product-job.ts";
import { inRowOrder } from "./rest-rows.ts";
import { noFields, type StringFields, stringFieldsOf, sumTableLength } from "./string-fields.ts";

export interface GroupTables extends SiteStrings {
  fields: Record<Spin, StringFields>;
  /** They are built by the threads of the first product. */
  hops?: Promise<Record<Spin, HopTables>>;
  /** The terms that no tuned kernel claims, or null. */
  rest: TermBatch | null;
  /** Those of them that are products of densities. */
  diagonalRest: DiagonalTerm[];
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
    LINE_BYTES *
    (2 * Math.max(binomial(n, filling.up), binomial(n, filling.down)) + sumTableLength(n));
  let outside = 0;
  const isShared = terms.areSpinsAlike && filling.up === filling.down;
  for (const spin of isShared ? (["up"] as const) : SPINS) {
    const strings = binomial(n, filling[spin]);
    const hops = 4 * hopTableLength(terms, spin, filling[spin]) + strings * (16 + 2 * filling[spin]);
    heap += hops;
    outside += groups * hops;
    outside +=
      strings *
      (32 +
        groups *
          (22 +
            n / 8 +
            4 * new Set(terms.rest.map((term) => keyOf(laddersOf(term, spin)))).size * (isShared ? 2 : 1)));
  }
  return { total: heap + outside, heap };
}

/** Lanczos' sums go as the cube of H, and Davidson's as the square of a small residual. Both must stay within singles. */
const ORDINARY_SIZE = { least: 1e-4, most: 1e6 };

function hasOrdinarySize(terms: SiteTerms, { fields, rest }: GroupTables): boolean {
  const hop = largestHopping(terms);
  const others = [
    fields.up.energies,
    fields.down.energies,
    terms.opposite,
    rest?.coefficients,
    rest?.imaginaryParts,
  ];
  const isOrdinary = (value: number): boolean => Math.abs(value) <= ORDINARY_SIZE.most;
  return (
    hop >= ORDINARY_SIZE.least && isOrdinary(hop) && others.every((list) => list?.every(isOrdinary) ?? true)
  );
}

export class SiteTables {
  private heap: Heap | null = null;
  private readonly byGroup = new Map<SiteOperation[], GroupTables>();

  private readonly halvesByGroup = new Map<SiteOperation[], GroupTables | null>();

  constructor(
    readonly terms: SiteTerms,
    private readonly filling: Filling,
    private readonly byValueFrom = BY_VALUE_FROM,
  ) {}

  of(symmetry: SiteSymmetry): GroupTables {
    return this.byGroup.getOrInsertComputed(symmetry.operations, () => this.build(symmetry, null));
  }

  /** With the orbits sorted by their parity on a sublattice. Null unless every hop changes that. */
  ofHalves(symmetry: SiteSymmetry): GroupTables | null {
    return this.halvesByGroup.getOrInsertComputed(symmetry.operations, () => {
      const sublattice = sublatticeOf(this.terms, this.filling);
      return sublattice && this.build(symmetry, sublattice);
    });
  }

  diagonalSetup(layout: SiteLayout, { fields, diagonalRest }: GroupTables): DiagonalSetup {
    return { layout, fields, opposite: this.terms.opposite, rest: diagonalRest, level: 0 };
  }

  private build(symmetry: SiteSymmetry, sublattice: Uint8Array | null): GroupTables {
    const { terms } = this;
    const strings = siteStringsOf(symmetry, this.filling, sublattice);
    const down = stringFieldsOf(terms, "down", strings.downStrings.orbits);
    const isShared = terms.areSpinsAlike && strings.upStrings === strings.downStrings;
    const up = isShared ? down : stringFieldsOf(terms, "up", strings.upStrings.orbits);
    const ordered = inRowOrder(terms.rest);
    const [rest = null] = batchesOf(ordered, strings, strings, Infinity);
    const diagonalRest = ordered.flatMap((term, i) => {
      if (!rest || !isDiagonalTerm(term)) return [];
      const [ups, downs] = [rest.upMatrix, rest.downMatrix].map((places) => rest.matrices[places[i]]);
      return { value: term.coefficient, ups, downs };
    });
    return { ...strings, fields: { up, down }, rest, diagonalRest };
  }

  /** Products on one heap share their panels, so they must not run at the same time. */
  product(layouts: SiteLayout[], group: GroupTables, team: Team, rough = false): SiteProduct {
    // From one half to the other leads nothing that is diagonal.
    const isCrossing = layouts.length === 2;
    const rest = isCrossing ? null : group.rest;
    if (rest && layouts[0].part)
      throw new InputError(
        "model: only hoppings and pairs of densities can run over MPI ranks; leave out the other terms, or run without --mpi.",
      );
    const ownHeap = (): Heap => {
      this.heap ??= new Heap();
      return this.heap;
    };
    const terms = async (): Promise<SiteProductTerms> => {
      group.hops ??= this.hopsOf(group, team, isCrossing);
      return { tables: await group.hops, opposite: this.terms.opposite, rest };
    };
    const precision = rough ? Float32Array : Float64Array;
    return new SiteProduct(
      layouts,
      terms,
      team,
      ownHeap,
      precision,
      rough && hasOrdinarySize(this.terms, group),
    );
  }

  private async hopsOf(
    { upStrings, downStrings, fields }: GroupTables,
    team: Team,
    isCrossing: boolean,
  ): Promise<Record<Spin, HopTables>> {
    const hopsFor = (spin: Spin, strings: OrbitStrings): Promise<HopTables> =>
      hopTablesOf(
        this.terms,
        spin,
        strings,
        isCrossing ? noFields(strings) : fields[spin],
        lineOrderOf(strings, this.byValueFrom),
        team,
      );
    const down = await hopsFor("down", downStrings);
    return { up: fields.up === fields.down ? down : await hopsFor("up", upStrings), down };
  }
}
