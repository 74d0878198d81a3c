// What one rank holds of a task's vectors. All of it is estimated for the largest part, so every rank makes the same plan.

import { fetchingBytes } from "../../../hamiltonians/bases/site/source-rows.ts";
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import { rankCostsOf } from "../../../hamiltonians/products/site/rank-costs.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import type { Execution } from "../ground/execute.ts";
import { MPI_BYTES } from "../ground/rank-share.ts";

/** For a message that names a size. */
export const whereOn = (ranks: number): string => (ranks > 1 ? ` on each of ${ranks} ranks` : "");

/** Without --mpi the one part is the whole vector, and nothing else is needed. */
export class RankPart {
  readonly ranks: number;
  readonly libraryBytes: number;

  constructor(
    { ranks }: Pick<Execution, "ranks">,
    private readonly sites: number,
  ) {
    this.ranks = ranks?.size ?? 1;
    this.libraryBytes = ranks ? MPI_BYTES : 0;
  }

  /** The real numbers in a part. */
  lengthOf(plan: SectorPlan, filling: Filling): number {
    const { ranks, sites } = this;
    if (ranks === 1) return (plan.siteSymmetry?.isComplex ? 2 : 1) * plan.labels.dimension;
    return rankCostsOf(plan, { sites, up: filling.up, down: filling.down }, ranks, 1).partLength;
  }

  /** The buffers of a product. Each WebAssembly memory that the `vectors` fill, at least by half, has a slab. */
  productBytes(plan: SectorPlan, { up, down }: Filling, threads: number, vectors: number): number {
    const { ranks, sites } = this;
    if (ranks === 1) return 0;
    const { partLength, slabBytes, bufferBytes } = rankCostsOf(plan, { sites, up, down }, ranks, threads);
    return (bufferBytes + slabBytes) * Math.min(vectors, Math.ceil((16 * vectors * partLength) / HEAP_BYTES));
  }

  /** The buffers that bring the rows of a state with so many real numbers in a part, where a target row reads `rows` of them. */
  fetchingBytes(length: number, { down }: Filling, rows: number): number {
    return this.ranks === 1 ? 0 : fetchingBytes(length, 2 * rows * binomial(this.sites, down));
  }
}
