// Coordinates drawn with a probability proportional to score^power, where a step costs a pass anyway.
import { BLOCK } from "../../matrices/dense-kernels.ts";
import type { DenseStore } from "../../matrices/dense-store.ts";
import type { Random } from "../../runtime/random.ts";
import { isPicked, type Pick } from "./pick.ts";
import type { Score } from "./score.ts";

export interface Sampling {
  power: number;
  /** With replacement, a coordinate that is drawn twice moves once. */
  replacement: boolean;
  random: Random;
}

/** Scores must lie from 0 to 1. */
export const weightOf = (score: number, power: number): number =>
  power === 1 ? score : power === 2 ? score * score : score ** power;

/** The first of `length` running sums that exceeds `target`. */
function firstAbove(sums: Float64Array, length: number, target: number): number {
  let [low, high] = [0, length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sums[middle] > target) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Draws from a list of scores, which it spoils. `sums` is scratch of the same length. */
export function drawFrom(
  scores: Float64Array,
  sums: Float64Array,
  picked: Int32Array,
  sampling: Sampling,
): number {
  const { power, replacement, random } = sampling;
  let [count, total] = [0, 0];
  for (let draw = 0; draw < picked.length; draw++) {
    if (draw === 0 || !replacement) {
      let highest = 0;
      for (let j = 0; j < scores.length; j++) if (scores[j] > highest) highest = scores[j];
      if (highest === 0) break;
      total = 0;
      for (let j = 0; j < scores.length; j++) {
        total += scores[j] === highest ? 1 : weightOf(scores[j] / highest, power);
        sums[j] = total;
      }
    }
    const j = firstAbove(sums, sums.length, random.uniform() * total);
    if (!isPicked(picked, count, j)) picked[count++] = j;
    scores[j] = 0;
  }
  return count;
}

/** Scores every coordinate: the plain twin of the other sampled picks. */
export class SampledScan implements Pick {
  private buffers: Float64Array[] | null = null;

  constructor(
    private readonly score: Score,
    private readonly sampling: Sampling,
  ) {}

  choose(picked: Int32Array): number {
    const { level, state } = this.score;
    this.buffers ??= [0, 1].map(() => new Float64Array(state.x.length));
    const [scores, sums] = this.buffers.map((buffer) => buffer.subarray(0, state.size));
    for (let j = 0; j < scores.length; j++) scores[j] = this.score.exact(j, level);
    return drawFrom(scores, sums, picked, this.sampling);
  }

  moved(): void {}
}

/** For a plain score and the power 1 or 2: a SIMD pass weighs the blocks, and a draw looks at one. */
export class SampledBlockScan implements Pick {
  private readonly sums: Float64Array;
  private readonly plain: SampledScan;

  constructor(
    private readonly score: Score,
    private readonly sampling: Sampling,
    private readonly store: DenseStore,
  ) {
    this.sums = score.state.newVector();
    this.plain = new SampledScan(score, sampling);
  }

  choose(picked: Int32Array): number {
    const { sums, score } = this;
    const { level, state } = score;
    const { power, replacement, random } = this.sampling;
    const { blocks, kernels, dimension } = this.store;
    kernels.runningSums(
      sums.byteOffset,
      state.x.byteOffset,
      state.rest.byteOffset,
      level - state.anchor,
      power,
      blocks,
    );
    if (!(sums[blocks - 1] > 0)) return this.plain.choose(picked);
    let count = 0;
    for (let draws = 0; (replacement ? draws : count) < picked.length; draws++) {
      if (draws > 20 * picked.length) return this.plain.choose(picked);
      let target = random.uniform() * sums[blocks - 1];
      const block = firstAbove(sums, blocks, target);
      if (block > 0) target -= sums[block - 1];
      let j = block * BLOCK;
      for (const last = Math.min(dimension, j + BLOCK) - 1; j < last; j++) {
        target -= weightOf(score.exact(j, level), power);
        if (target < 0) break;
      }
      if (!isPicked(picked, count, j)) picked[count++] = j;
    }
    return count;
  }

  moved(): void {}
}
