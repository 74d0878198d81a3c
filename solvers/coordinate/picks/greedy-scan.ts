// The coordinates of highest score, where a step costs a pass over the vectors anyway.
import { BLOCK } from "../../matrices/dense-kernels.ts";
import type { DenseStore } from "../../matrices/dense-store.ts";
import type { Pick } from "./pick.ts";
import type { Score } from "./score.ts";
import { TopK } from "./top-k.ts";

/** Looks at every coordinate: the plain twin of the other greedy picks. */
export class GreedyScan implements Pick {
  private readonly topK: TopK;

  constructor(private readonly score: Score) {
    this.topK = new TopK(score);
  }

  choose(picked: Int32Array): number {
    this.topK.open(picked);
    for (let j = 0, end = this.score.state.size; j < end; j++) this.topK.offer(j);
    return this.topK.count;
  }

  moved(): void {}
}

/** A SIMD pass finds each block's largest slope, and only the blocks that may win are looked at. */
export class GreedyBlockScan implements Pick {
  private readonly topK: TopK;
  private readonly maxima: Float64Array;

  constructor(
    private readonly score: Score,
    private readonly store: DenseStore,
  ) {
    this.topK = new TopK(score);
    this.maxima = score.state.newVector();
  }

  choose(picked: Int32Array): number {
    const { topK, maxima, score } = this;
    const { level, state, system } = score;
    const { blocks, kernels } = this.store;
    const source = system?.source.byteOffset ?? 0;
    kernels.blockMaxima(
      maxima.byteOffset,
      state.x.byteOffset,
      state.rest.byteOffset,
      source,
      level - state.anchor,
      blocks,
    );
    let likeliest = 0;
    for (let block = 1; block < blocks; block++) if (maxima[block] > maxima[likeliest]) likeliest = block;
    topK.open(picked);
    let harmless = this.offer(likeliest, level);
    for (let block = 0; block < blocks; block++)
      if (maxima[block] >= harmless && block !== likeliest) harmless = this.offer(block, level);
    return topK.count;
  }

  moved(): void {}

  private offer(block: number, level: number): number {
    const end = Math.min(this.store.dimension, (block + 1) * BLOCK);
    for (let j = block * BLOCK; j < end; j++) this.topK.offer(j);
    return this.score.harmlessSlope(this.topK.toBeat, level);
  }
}
