import type { ColumnBatch } from "../state/batch.ts";
import type { Pick } from "./pick.ts";
import type { Score } from "./score.ts";
import { TopK } from "./top-k.ts";

/** A pick has at least this share of the score that was highest at the last scan. */
export const LAZY_SHARE = 0.85;
/** Coordinates with more than this share of ‖x‖² are scored at every step, since ν moves their scores most. */
const HEAVY_SHARE = 1 / 64;

/**
 * The lazy greedy pick. A scan stacks the coordinates whose scores are near the highest, and each step adds
 * those of its column that have risen that far. The next scan comes when none is left.
 */
export class GreedyThreshold implements Pick {
  /** Fetches the diagonal, which the update needs, while the score waits for memory anyway. */
  touched = 0.5;
  private readonly topK: TopK;
  private readonly stack: Int32Array;
  private readonly heavy = new Int32Array(2 / HEAVY_SHARE);
  private heavyCount = 0;
  private count = 0;
  private threshold = Number.POSITIVE_INFINITY;
  private harmless = 0;

  constructor(
    private readonly score: Score,
    private readonly batch: ColumnBatch,
  ) {
    this.topK = new TopK(score);
    this.stack = new Int32Array(Math.ceil(score.state.x.length / 4) + score.state.maxColumnEntries);
  }

  choose(picked: Int32Array): number {
    const { topK, score, stack } = this;
    topK.open(picked);
    topK.offerAll(this.heavy, this.heavyCount);
    if (topK.toBeat >= this.threshold) return 1;
    while (this.count > 0 || this.scan()) {
      picked[0] = stack[--this.count];
      this.touched = score.state.diagonal[picked[0]];
      if (score.exact(picked[0], score.level, this.threshold) >= this.threshold) return 1;
    }
    return 0;
  }

  moved(): void {
    const { stack, harmless } = this;
    const { rest } = this.score.state;
    const { rows, count: entries } = this.batch.columns[0];
    let { count } = this;
    if (count + entries > stack.length) return;
    for (let e = 0; e < entries; e++) if (Math.abs(rest[rows[e]]) > harmless) stack[count++] = rows[e];
    this.count = count;
  }

  forget(): void {
    this.count = 0;
    this.threshold = Number.POSITIVE_INFINITY;
  }

  /** Gives false if no coordinate can move. */
  private scan(centres = this.score.state.isAnchorWorthMoving): boolean {
    const { score, stack } = this;
    const { x, rest, squaredLength, size } = score.state;
    if (centres) score.centre(0);
    const { level } = score;
    let [highest, harmless] = [0, 0];
    this.heavyCount = 0;
    for (let j = 0; j < size; j++) {
      if (x[j] * x[j] > HEAVY_SHARE * squaredLength) this.heavy[this.heavyCount++] = j;
      if (Math.abs(rest[j]) < harmless) continue;
      highest = Math.max(highest, score.exact(j, level, highest));
      harmless = score.harmlessSlope(highest, level);
    }
    if (highest === 0) return false;
    const threshold = LAZY_SHARE * highest;
    harmless = score.harmlessSlope(threshold, level);
    for (let j = 0; j < size && this.count < stack.length / 2; j++)
      if (Math.abs(rest[j]) >= harmless && score.exact(j, level, threshold) >= threshold)
        stack[this.count++] = j;
    // An anchor that lags may hide even the highest score.
    if (this.count === 0 && !centres) return this.scan(true);
    this.threshold = threshold;
    this.harmless = harmless;
    return true;
  }
}
