import { touch } from "../../matrices/operator.ts";
import type { ColumnBatch } from "../state/batch.ts";
import { isPicked, type Pick } from "./pick.ts";
import { SampledScan, type Sampling, weightOf } from "./sampled-scan.ts";
import type { Score } from "./score.ts";
import { Window } from "./window.ts";

/** A tree of two wide levels: an update, which is frequent, costs little, and a draw costs about a column. */
const LEVELS = 2;
/** The sums are kept by differences, so they are made anew before rounding shows. */
const MAX_FALL = 1e-6;

/**
 * Exact sampling at about the cost of a column. It draws by the scores' bounds, from a tree of sums,
 * and accepts with the ratio of the true weight to the bound's.
 */
export class SampledTree implements Pick {
  /** Each coordinate's weight, and then the sums of the levels above. */
  private readonly weights: Float64Array;
  private readonly leaves: Float64Array;
  private readonly branches: Float64Array;
  private readonly bits: number;
  private readonly window: Window;
  private readonly plain: SampledScan;
  private scale = 1;
  private total = 0;
  private highestTotal = 0;

  constructor(
    private readonly score: Score,
    private readonly sampling: Sampling,
    private readonly batch: ColumnBatch,
  ) {
    const dimension = score.state.x.length;
    this.bits = Math.ceil(Math.log2(dimension) / (LEVELS + 1));
    this.weights = new Float64Array(dimension);
    this.leaves = new Float64Array(((dimension - 1) >> this.bits) + 1);
    this.branches = new Float64Array(((dimension - 1) >> (2 * this.bits)) + 1);
    this.window = new Window(score);
    this.plain = new SampledScan(score, sampling);
    this.forget();
  }

  forget(): void {
    this.window.recentre();
    this.rebuild();
  }

  choose(picked: Int32Array): number {
    const { score, weights } = this;
    const { power, replacement, random } = this.sampling;
    if (this.window.expired() || !(this.total > MAX_FALL * this.highestTotal)) this.rebuild();
    if (this.total === 0) return 0;
    const { level } = score;
    const cost = 3 << this.bits;
    let count = 0;
    this.window.waste -= cost * picked.length;
    for (let accepted = 0, wasted = 0; accepted < picked.length;) {
      const j = this.draw();
      const isRepeat = isPicked(picked, count, j);
      const weight = weightOf(score.exact(j, level) * this.scale, power);
      if (random.uniform() * weights[j] < weight && (replacement || !isRepeat)) {
        accepted++;
        if (!isRepeat) picked[count++] = j;
        continue;
      }
      this.window.waste += cost;
      wasted += cost;
      if (wasted > 4 * score.state.size + 16 * cost * picked.length) return this.plain.choose(picked);
    }
    return count;
  }

  moved(picked: Int32Array, count: number): void {
    const { x, diagonal } = this.score.state;
    for (let place = 0; place < count; place++) {
      const column = this.batch.columns[place];
      const { rows, count: entries } = column;
      column.touched = touch(x, rows, entries) + touch(this.weights, rows, entries);
      if (!this.score.isPlain) column.touched = touch(diagonal, rows, entries);
      this.reweigh(rows, entries);
    }
    this.reweigh(picked, count);
    this.highestTotal = Math.max(this.highestTotal, this.total);
  }

  private reweigh(rows: Int32Array, count: number): void {
    const { score, weights, leaves, branches, bits, scale } = this;
    const { power } = this.sampling;
    let total = 0;
    for (let e = 0; e < count; e++) {
      const j = rows[e];
      const weight = weightOf(score.bound(j) * scale, power);
      const change = weight - weights[j];
      weights[j] = weight;
      leaves[j >> bits] += change;
      branches[j >> (2 * bits)] += change;
      total += change;
    }
    this.total += total;
  }

  private draw(): number {
    const { bits } = this;
    let target = this.sampling.random.uniform() * this.total;
    let node = 0;
    for (let level = LEVELS; level >= 0; level--) {
      const sums = level === LEVELS ? this.branches : level === 1 ? this.leaves : this.weights;
      node <<= bits;
      const last = Math.min(sums.length, node + (1 << bits)) - 1;
      for (; node < last && target >= sums[node]; node++) target -= sums[node];
    }
    return node;
  }

  private rebuild(): void {
    const { score, weights, leaves, branches, bits } = this;
    const { size } = score.state;
    let highest = 0;
    for (let j = 0; j < size; j++) {
      weights[j] = score.bound(j);
      if (weights[j] > highest) highest = weights[j];
    }
    this.scale = highest > 0 ? 1 / highest : 1;
    leaves.fill(0);
    branches.fill(0);
    for (let j = 0; j < size; j++) {
      weights[j] = weightOf(weights[j] * this.scale, this.sampling.power);
      leaves[j >> bits] += weights[j];
    }
    for (let leaf = 0; leaf < leaves.length; leaf++) branches[leaf >> bits] += leaves[leaf];
    this.total = branches.reduce((sum, value) => sum + value);
    this.highestTotal = this.total;
  }
}
