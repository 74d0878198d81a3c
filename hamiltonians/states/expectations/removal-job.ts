// ⟨Aψ|Bψ⟩, where A and B each remove electrons from sites and ψ is in plane waves. Aψ and Bψ have every momentum and are
// far longer than ψ, so they are made for one remaining up string at a time, and never stored.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { Layout } from "../../bases/labelled/layout.ts";
import type { Spin } from "../../operators/terms.ts";
import { rowsOf } from "../densities/rows.ts";

/** All ways to take so many electrons out of each string. Way w of string s is the entry s * ways + w. */
export interface Removals {
  ways: number;
  /** By entry: the rank of the string that remains, and 2 · the rank of the orbitals taken + (1 for a negative sign). */
  remaining: Int32Array;
  taken: Int32Array;
  /** The entries that leave the string r are those in `sorted` from start[r] on. */
  start: Int32Array;
  sorted: Int32Array;
}

export interface RemovalSetup {
  layout: Layout;
  vector: Float64Array;
  removals: Record<Spin, Removals>;
  /** By set of orbitals taken, four numbers: its complex coefficient in A, and that in B. */
  weights: Record<Spin, Float64Array>;
  /** By task, the real and the imaginary part of its sum. */
  sums: Float64Array;
}

/** A row of Aψ and of Bψ, as four numbers for each string, with a list of the strings in use. */
class RowPair {
  readonly values: Float64Array;
  readonly used: Int32Array;
  count = 0;
  private readonly isUsed: Uint8Array;

  constructor(size: number) {
    this.values = new Float64Array(4 * size);
    this.used = new Int32Array(size);
    this.isUsed = new Uint8Array(size);
  }

  /** Gives the place of a string's numbers. */
  use(string: number): number {
    if (!this.isUsed[string]) this.used[this.count++] = string;
    this.isUsed[string] = 1;
    return 4 * string;
  }

  clear(): void {
    const { values, used, isUsed } = this;
    for (let i = 0; i < this.count; i++) {
      isUsed[used[i]] = 0;
      for (let k = 0; k < 4; k++) values[4 * used[i] + k] = 0;
    }
    this.count = 0;
  }
}

function removeDowns(from: RowPair, to: RowPair, removals: Removals, weights: Float64Array): void {
  const { ways, remaining, taken } = removals;
  const [x, y] = [from.values, to.values];
  for (let i = 0; i < from.count; i++) {
    const string = from.used[i];
    for (let entry = string * ways; entry < (string + 1) * ways; entry++) {
      const at = to.use(remaining[entry]);
      const w = 4 * (taken[entry] >> 1);
      const sign = 1 - 2 * (taken[entry] & 1);
      for (let k = 0; k < 4; k += 2) {
        const re = sign * x[4 * string + k];
        const im = sign * x[4 * string + k + 1];
        y[at + k] += weights[w + k] * re - weights[w + k + 1] * im;
        y[at + k + 1] += weights[w + k] * im + weights[w + k + 1] * re;
      }
    }
  }
}

/** Task i takes every so many of the remaining up strings in the order's range, from the i-th on. */
export const job: Job<RemovalSetup, { from: number; to: number }> = {
  url: builtFile("hamiltonians/states/expectations/removal-job.js"),
  prepare({ layout, vector, removals: { up, down }, weights, sums }) {
    const rows = rowsOf(layout);
    const row = rows.emptyRow();
    const [half, whole] = [new RowPair(down.taken.length / down.ways), new RowPair(down.start.length - 1)];
    const { downs, amplitudes } = row[0];
    return ({ from, to }, task) => {
      for (let r = from + task; r < to; r += sums.length / 2) {
        for (let place = up.start[r]; place < up.start[r + 1]; place++) {
          const entry = up.sorted[place];
          const w = 4 * (up.taken[entry] >> 1);
          const sign = 1 - 2 * (up.taken[entry] & 1);
          for (let e = 0, count = rows.read(Math.floor(entry / up.ways), vector, row); e < count; e++) {
            const at = half.use(downs[e]);
            for (let k = 0; k < 4; k++) half.values[at + k] += sign * amplitudes[e] * weights.up[w + k];
          }
        }
        removeDowns(half, whole, down, weights.down);
        const { values } = whole;
        let re = 0;
        let im = 0;
        for (let i = 0; i < whole.count; i++) {
          const at = 4 * whole.used[i];
          re += values[at] * values[at + 2] + values[at + 1] * values[at + 3];
          im += values[at] * values[at + 3] - values[at + 1] * values[at + 2];
        }
        sums[2 * task] += re;
        sums[2 * task + 1] += im;
        half.clear();
        whole.clear();
      }
    };
  },
};
