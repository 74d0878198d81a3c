// What one rank holds of a task's vectors. All of it is estimated for the largest part, so every rank makes the same plan.

import { fetchingBytes } from "../../../hamiltonians/bases/site/source-rows.ts";
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { type RankCosts, rankCostsOf } from "../../../hamiltonians/products/site/rank-costs.ts";
import { lengthOfPlan, type SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import type { Demand } from "./plan.ts";

/** Without --mpi the one part is the whole vector, and nothing else is needed. */
export class RankPart {
  /** The field of that name in a demand. */
  readonly ranks: Demand["ranks"];
  readonly size: number;
  private readonly sites: number;

  /** `size` is given only with --mpi. `hamiltonian` is H at any filling. */
  constructor(size: number | undefined, hamiltonian: Hamiltonian) {
    this.size = size ?? 1;
    this.sites = hamiltonian.orbitalNames.length;
    // The terms that no tuned kernel claims read rows that another rank may hold.
    const canSplit = this.size === 1 || hamiltonian.siteTerms?.rest.length === 0;
    this.ranks = size === undefined ? undefined : { size, canSplit };
  }

  static of({ ranks }: { ranks?: { size: number } }, hamiltonian: Hamiltonian): RankPart {
    return new RankPart(ranks?.size, hamiltonian);
  }

  costsOf(plan: SectorPlan, { up, down }: Filling, threads: number): RankCosts {
    return rankCostsOf(plan, { sites: this.sites, up, down }, this.size, threads);
  }

  /** The real numbers in a part. */
  lengthOf(plan: SectorPlan, filling: Filling): number {
    return this.size === 1 ? lengthOfPlan(plan) : this.costsOf(plan, filling, 1).partLength;
  }

  /** The buffers of a product. Each WebAssembly memory that the `vectors` fill, at least by half, has a slab. */
  productBytes(plan: SectorPlan, filling: Filling, threads: number, vectors: number): number {
    if (this.size === 1) return 0;
    const { partLength, slabBytes, bufferBytes } = this.costsOf(plan, filling, threads);
    return (bufferBytes + slabBytes) * Math.min(vectors, Math.ceil((16 * vectors * partLength) / HEAP_BYTES));
  }

  /** The buffers that bring the rows of a state with so many real numbers in a part, where a target row reads `rows` of them. */
  fetchingBytes(length: number, { down }: Filling, rows: number): number {
    return this.size === 1 ? 0 : fetchingBytes(length, 2 * rows * binomial(this.sites, down));
  }
}
