// One pass over a state for its density matrices. A row is the amplitudes of one up string. Only the
// representative of each orbit is read, weighted by the orbit's length.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { Coordinates } from "../../bases/coordinates.ts";
import type { Layout } from "../../bases/layout.ts";
import { NO_EXCITATION } from "../../determinants/excitations.ts";
import type { KeyedList } from "../../determinants/string-keys.ts";
import type { Spin } from "../../operators/terms.ts";
import { type ExcitationLists, ListedPairs } from "./listed-pairs.ts";
import { type DownSums, ProbingPairs, type Row, type RowPairs } from "./row-pairs.ts";
import { type Scope, SpinRecorder, type SpinSums } from "./spin-sums.ts";

/** What one task adds to. */
export interface Part extends DownSums {
  up: SpinSums;
  /** ⟨E↑(a) E↓(b)⟩, by slot of the `PairPattern`. */
  cross: Float64Array;
  /** By down string: its probability. */
  downWeights: Float64Array;
}

export interface DensitySetup extends Scope {
  layout: Layout;
  vector: Float64Array;
  strings: Record<Spin, KeyedList>;
  lists: ExcitationLists | null;
  rows: Int32Array;
  parts: Part[];
}

/** Task i takes every so many of these rows, from the i-th on. Null ends the pass. */
export type DensityOrder = { from: number; to: number } | null;

class RowReader {
  private readonly basis: Coordinates;
  private readonly ups: SpinRecorder;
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
    this.ups = new SpinRecorder(setup, strings.up);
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
    pairs.setTarget(own, spread);
    ups.list(up, false);
    ups.record(part.up, NO_EXCITATION, NO_EXCITATION, weight * this.overlapWith(own));
    this.addUpExcitations(up, part, weight);
    this.addCross(up, part, pairs, weight);
    if (!symmetry.spinFlip) {
      for (let e = 0; e < own.count; e++) part.downWeights[own.downs[e]] += weight * own.amplitudes[e] ** 2;
      pairs.addDownExcitations(part, weight);
    }
    for (let e = 0; e < own.count; e++) spread[own.downs[e]] = 0;
  }

  finish(part: Part, pairs: RowPairs): void {
    const { down, downWeights } = part;
    if (this.setup.layout.symmetry.spinFlip) return;
    const downs = new SpinRecorder(this.setup, this.setup.strings.down);
    for (let s = 0; s < downWeights.length; s++) {
      if (!(downWeights[s] > 0)) continue;
      downs.excitations.load(s);
      downs.record(down, NO_EXCITATION, NO_EXCITATION, downWeights[s]);
    }
    pairs.flush(part);
  }

  private addUpExcitations(up: number, part: Part, weight: number): void {
    const { excitations } = this.ups;
    const { first, second, count } = excitations;
    for (let m = 0; m < count; m++) {
      const times = this.readPartner(up, excitations.target(first[m], second[m], this.setup.strings.up));
      if (times > 0)
        this.ups.record(part.up, first[m], second[m], times * weight * this.overlapWith(this.other));
    }
  }

  private addCross(up: number, { cross }: Part, pairs: RowPairs, weight: number): void {
    const { excitations } = this.ups;
    const { first, count } = excitations.load(up).addSingles();
    const n = this.setup.pattern.orbitals;
    for (const p of excitations.occupied) pairs.addCross(cross, p * n + p, this.own, weight);
    for (let m = 0; m < count; m++) {
      const times = this.readPartner(up, excitations.target(first[m], NO_EXCITATION, this.setup.strings.up));
      if (times === 0) continue;
      // The other row is the source, so the excitation is the reverse one.
      const reverse = (first[m] & 0xffff) * n + (first[m] >> 16);
      pairs.addCross(cross, reverse, this.other, times * weight * excitations.sign(first[m], NO_EXCITATION));
    }
  }

  /**
   * Reads the other row, and gives how often the pair of rows counts. In a real state an excitation and
   * its reverse have one expectation value, so the longer row counts twice and the shorter not at all.
   */
  private readPartner(up: number, other: number): number {
    if (other < 0) return 0;
    const { entryStart, upImages, toFirst } = this.setup.layout;
    const first = upImages[toFirst[other]][other] >> 1;
    const excess =
      entryStart[up + 1] - entryStart[up] - (entryStart[first + 1] - entryStart[first]) || up - first;
    return excess < 0 || this.read(other, this.other) === 0 ? 0 : excess > 0 ? 2 : 1;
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
