// What one rank holds of a run whose vectors are split.

import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { type RankCosts, rankCostsOf } from "../../../hamiltonians/products/site/rank-costs.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import { componentsIn } from "../../../solvers/matrices/operator.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import type { Problem } from "../../problems/problem.ts";

/** What koffi and an MPI library take, measured with some room to spare. */
export const MPI_BYTES = 30 * 2 ** 20;

export interface RankShare extends RankCosts {
  /** Of the bytes of a whole vector, what it costs this rank. */
  share: number;
  /** Beside vectors and tables. */
  fixedBytes: number;
}

/** The most over all sectors. The product's tables take `tableBytes` of a WebAssembly memory. */
export function rankShareOf(problem: Problem, ranks: number, threads: number, tableBytes: number): RankShare {
  const { up, down, orbitalNames } = problem.hamiltonian as Hamiltonian;
  const all = problem.sectors.map(({ place }) =>
    rankCostsOf(place?.plan as SectorPlan, { sites: orbitalNames.length, up, down }, ranks, threads),
  );
  const [partLength, slabBytes, bufferBytes, sentBytes] = (
    ["partLength", "slabBytes", "bufferBytes", "sentBytes"] as const
  ).map((key) => Math.max(...all.map((costs) => costs[key])));
  const length = Math.max(...problem.sectors.map((sector) => componentsIn(sector) * sector.labels.dimension));
  // Each further WebAssembly memory that vectors fill has tables, a slab and buffers of its own.
  const beside = tableBytes + slabBytes + bufferBytes;
  const inOneMemory = Math.floor((HEAP_BYTES - beside) / (8 * partLength));
  const share = (partLength + (inOneMemory > 0 ? beside / 8 / inOneMemory : 0)) / length;
  return {
    partLength,
    slabBytes,
    bufferBytes,
    sentBytes,
    share,
    fixedBytes: MPI_BYTES + slabBytes + bufferBytes,
  };
}
