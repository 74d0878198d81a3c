// The step of multi-coordinate descent, after Zhang, Gao and Li, arXiv:2411.07565: the least f on γ x + Σ b_j e_j, over
// a scale γ and the picked coordinates j. That is the leading eigenvector of A in their span. Sweeps of exact line
// searches find it, with γ at its best before each. Since x need not have its best length, γ is never applied.
import { lineSearch } from "../state/line-search.ts";
import type { DescentState } from "../state/state.ts";
import type { BatchBuffers } from "./batch-job.ts";

/** The sweeps end when one gains less than this share of what all have gained. */
const LEAST_GAIN = 0.01;
const MOST_SWEEPS = 50;

export class SmallProblem {
  /** By place: x_j, and z_j - ρ x_j for the ρ at the start, which keeps the digits of a small gradient. */
  private readonly amplitudes: Float64Array;
  private readonly slopes: Float64Array;
  private readonly heights: Float64Array;
  /** ν, and what xᵀAx has beyond ν times the ρ at the start. */
  private readonly sums = new Float64Array(2);

  constructor(
    private readonly state: DescentState,
    private readonly buffers: BatchBuffers,
  ) {
    const { length } = buffers.picked;
    this.amplitudes = new Float64Array(length);
    this.slopes = new Float64Array(length);
    this.heights = new Float64Array(length);
  }

  /** Writes b / γ into the buffers' `steps`. */
  solve(count: number): void {
    const { state, amplitudes, slopes, heights, sums } = this;
    const { picked, steps } = this.buffers;
    const level = state.rayleighQuotient;
    for (let place = 0; place < count; place++) {
      amplitudes[place] = state.x[picked[place]];
      slopes[place] = -state.slope(picked[place], level);
      heights[place] = state.diagonal[picked[place]] - level;
      steps[place] = 0;
    }
    sums[0] = state.nu;
    sums[1] = 0;
    for (let sweep = 0, before = 0; sweep < MOST_SWEEPS; sweep++) {
      this.sweep(count, level);
      const gain = sums[1] / sums[0];
      if (!(gain - before > LEAST_GAIN * gain)) return;
      before = gain;
    }
  }

  private sweep(count: number, level: number): void {
    const { amplitudes, slopes, heights, sums } = this;
    const { starts, rows, values, steps, shards } = this.buffers;
    for (let place = 0, at = shards; place < count; place++, at += shards + 3) {
      const rise = sums[1] / sums[0];
      const scale = Math.sqrt((level + rise) / sums[0]);
      const x = scale * amplitudes[place];
      const gradient = rise * x - scale * slopes[place];
      const step = lineSearch(3 * x, 2 * x * x + rise - heights[place], gradient) / scale;
      sums[0] += step * (2 * amplitudes[place] + step);
      sums[1] += step * (2 * slopes[place] + step * heights[place]);
      amplitudes[place] += step;
      steps[place] += step;
      slopes[place] += step * heights[place];
      for (let e = starts[at], end = starts[at + 1]; e < end; e++) slopes[rows[e]] -= step * values[e];
    }
  }
}
