// One pass over the rows of a state. Only the first row of each orbit is read, and stands for all of them.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { Coordinates } from "../../bases/coordinates.ts";
import type { Layout } from "../../bases/layout.ts";
import type { Spin } from "../../operators/terms.ts";
import { NO_MOVE } from "../../products/general/moves.ts";
import { Excitations, type KeyedList, type Scope, type SpinSums } from "./excitations.ts";
import { ListedPairs, type MoveLists } from "./listed-pairs.ts";
import { type DownSums, ProbingPairs, type Row, type RowPairs } from "./row-pairs.ts";

/** What one task adds to. */
export interface Part extends DownSums {
  up: SpinSums;
  /** ⟨E↑(a) E↓(b)⟩ by slot. */
  cross: Float64Array;
  /** By down string. */
  downWeights: Float64Array;
}

export interface DensitySetup extends Scope {
  layout: Layout;
  vector: Float64Array;
  strings: Record<Spin, KeyedList>;
  lists: MoveLists | null;
  rows: Int32Array;
  parts: Part[];
}

/** Task i takes every so many of these rows, from the i-th on. Null ends the pass. */
export type DensityOrder = { from: number; to: number } | null;

class RowReader {
  private readonly basis: Coordinates;
  private readonly ups: Excitations;
  private readonly own: Row;
  private readonly other: Row;
  private readonly spread: Float64Array;

  constructor(private readonly setup: DensitySetup) {
    const { layout, strings, rows } = setup;
    const longest = rows.reduce(
      (most, up) => Math.max(most, layout.entryStart[up + 1] - layout.entryStart[up]),
      0,
    );
    const emptyRow = (): Row => ({
      downs: new Int32Array(longest),
      amplitudes: new Float64Array(longest),
      count: 0,
    });
    this.basis = new Coordinates(layout);
    this.ups = new Excitations(setup, strings.up);
    this.own = emptyRow();
    this.other = emptyRow();
    this.spread = new Float64Array(strings.down.size);
  }

  measure(up: number, part: Part, pairs: RowPairs): void {
    const { own, spread, ups } = this;
    const { upImages, symmetry } = this.setup.layout;
    if (this.read(up, own) === 0) return;
    const weight = upImages.length / upImages.filter((images) => images[up] >> 1 === up).length;
    for (let e = 0; e < own.count; e++) spread[own.downs[e]] = own.amplitudes[e];
    pairs.aimAt(own, spread);
    ups.load(up).record(part.up, NO_MOVE, NO_MOVE, weight * this.overlapWith(own));
    this.addUpMoves(up, part, weight);
    this.addCross(up, part, pairs, weight);
    if (!symmetry.spinFlip) {
      for (let e = 0; e < own.count; e++) part.downWeights[own.downs[e]] += weight * own.amplitudes[e] ** 2;
      pairs.addDownMoves(part, weight);
    }
    for (let e = 0; e < own.count; e++) spread[own.downs[e]] = 0;
  }

  finish(part: Part, pairs: RowPairs): void {
    const { down, downWeights } = part;
    if (this.setup.layout.symmetry.spinFlip) return;
    const downs = new Excitations(this.setup, this.setup.strings.down);
    for (let s = 0; s < downWeights.length; s++)
      if (downWeights[s] > 0) downs.load(s).record(down, NO_MOVE, NO_MOVE, downWeights[s]);
    pairs.flush(part);
  }

  private addUpMoves(up: number, part: Part, weight: number): void {
    const { ups } = this;
    ups.listKeeping(false);
    for (let m = 0; m < ups.count; m++) {
      const share = this.meet(up, ups.target(ups.first[m], ups.second[m]));
      if (share > 0)
        ups.record(part.up, ups.first[m], ups.second[m], share * weight * this.overlapWith(this.other));
    }
  }

  private addCross(up: number, { cross }: Part, pairs: RowPairs, weight: number): void {
    const { ups } = this;
    const n = this.setup.pattern.orbitals;
    for (const p of ups.occupied) {
      pairs.addCross(cross, p * n + p, this.own, weight);
      for (let q = 0; q < n; q++) {
        const share = p !== q && ups.allows(p, q) ? this.meet(up, ups.target((p << 16) | q, NO_MOVE)) : 0;
        if (share > 0)
          pairs.addCross(cross, q * n + p, this.other, share * weight * ups.sign((p << 16) | q, NO_MOVE));
      }
    }
  }

  /** Reads the other row and gives how often the two count. A move equals its reverse, so the longer row takes both. */
  private meet(up: number, other: number): number {
    if (other < 0) return 0;
    const { entryStart, upImages, toFirst } = this.setup.layout;
    const first = upImages[toFirst[other]][other] >> 1;
    const lead =
      entryStart[up + 1] - entryStart[up] - (entryStart[first + 1] - entryStart[first]) || up - first;
    return lead < 0 || this.read(other, this.other) === 0 ? 0 : lead > 0 ? 2 : 1;
  }

  private read(up: number, row: Row): number {
    row.count = this.basis.readRow(up, this.setup.vector, row.downs, row.amplitudes);
    return row.count;
  }

  private overlapWith({ downs, amplitudes, count }: Row): number {
    let sum = 0;
    for (let e = 0; e < count; e++) sum += amplitudes[e] * this.spread[downs[e]];
    return sum;
  }
}

export const job: Job<DensitySetup, DensityOrder> = {
  url: builtFile("hamiltonians/states/densities/density-job.js"),
  prepare(setup) {
    const [reader, { rows, parts, lists, strings }] = [new RowReader(setup), setup];
    const pairs = lists ? new ListedPairs(setup, strings.down, lists) : new ProbingPairs(setup, strings.down);
    return (order, task) => {
      if (!order) reader.finish(parts[task], pairs);
      else
        for (let i = order.from + task; i < order.to; i += parts.length)
          reader.measure(rows[i], parts[task], pairs);
    };
  },
};
