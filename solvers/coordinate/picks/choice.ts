// Which form of a pick suits an operator. All forms of one pick but the lazy one choose alike.

import type { ColumnBatch } from "../state/batch.ts";
import type { DescentState } from "../state/state.ts";
import { GreedyLists } from "./greedy-lists.ts";
import { GreedyBlockScan, GreedyScan } from "./greedy-scan.ts";
import { GreedyThreshold } from "./greedy-threshold.ts";
import type { Pick } from "./pick.ts";
import { SampledBlockScan, SampledScan, type Sampling } from "./sampled-scan.ts";
import { SampledTree } from "./sampled-tree.ts";
import type { Score } from "./score.ts";

/** The batch, if a step touches so few coordinates that it pays to follow them. */
function sparseBatch(
  { batch, maxColumnEntries, dimension }: DescentState,
  batchSize: number,
): ColumnBatch | null {
  const isSparse = 4 * batchSize * maxColumnEntries < dimension;
  return isSparse && "columns" in batch ? (batch as ColumnBatch) : null;
}

/** Up to so many coordinates, the exact pick costs too little to be worth avoiding. */
const EXACT_DIMENSION = 1e5;

export function greedyPick(
  score: Score,
  batchSize: number,
  exact = score.state.dimension <= EXACT_DIMENSION,
): Pick {
  const { dense } = score.state;
  if (dense) return new GreedyBlockScan(score, dense);
  const batch = sparseBatch(score.state, batchSize);
  if (batch && batchSize === 1 && !exact) return new GreedyThreshold(score, batch);
  return batch ? new GreedyLists(score, batch, batchSize) : new GreedyScan(score);
}

export function sampledPick(score: Score, batchSize: number, sampling: Sampling): Pick {
  const { dense } = score.state;
  if (dense && score.isPlain && [1, 2].includes(sampling.power))
    return new SampledBlockScan(score, sampling, dense);
  const batch = sparseBatch(score.state, batchSize);
  return batch ? new SampledTree(score, sampling, batch) : new SampledScan(score, sampling);
}
