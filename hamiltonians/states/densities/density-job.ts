// One pass over a state for its density matrices. A row is the amplitudes of one up string. Only the
// representative of each orbit is read, weighted by the orbit's length.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { Layout } from "../../bases/labelled/layout.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import { NO_EXCITATION } from "../../determinants/excitations.ts";
import type { KeyedList } from "../../determinants/string-keys.ts";
import type { Spin } from "../../operators/terms.ts";
import { type ExcitationLists, ListedPairs } from "./listed-pairs.ts";
import { type DownSums, ProbingPairs, type RowPairs } from "./row-pairs.ts";
import { type Row, type Rows, rowsOf } from "./rows.ts";
import { type Scope, SpinRecorder, type SpinSums } from "./spin-sums.ts";

/** The real or the imaginary parts of what one task adds up. */
export interface Part extends DownSums {
  up: SpinSums;
  /** ⟨E↑(a) E↓(b)⟩, by slot of the `PairPattern`. */
  cross: Float64Array;
  /** By down string: its probability. */
  downWeights: Float64Array;
}

export interface DensitySetup extends Scope {
  layout: Layout | SiteLayout;
  vector: Float64Array;
  strings: Record<Spin, KeyedList>;
  lists: ExcitationLists | null;
  representatives: Int32Array;
  /** By task: the real parts, and the imaginary ones if they are wanted. */
  parts: Part[][];
}

/** Task i takes every so many of these rows, from the i-th on. Null ends the pass. */
export type DensityOrder = { from: number; to: number } | null;

/** ⟨target|source⟩, component by component: each product adds to the real part (0) or the imaginary part (1). */
const PRODUCTS = [
  { target: 0, source: 0, part: 0, sign: 1 },
  { target: 1, source: 1, part: 0, sign: 1 },
  { target: 0, source: 1, part: 1, sign: 1 },
  { target: 1, source: 0, part: 1, sign: -1 },
];

class RowReader {
  private readonly rows: Rows;
  private readonly products: typeof PRODUCTS;
  private readonly ups: SpinRecorder;
  /** These four have an entry for each component. `spread` holds the own row by down string. */
  private readonly own: Row[];
  private readonly other: Row[];
  private readonly spread: Float64Array[];
  private readonly pairs: RowPairs[];

  constructor(private readonly setup: DensitySetup) {
    const { layout, strings, lists, parts } = setup;
    this.rows = rowsOf(layout);
    this.products = PRODUCTS.slice(0, this.rows.components * parts[0].length);
    this.ups = new SpinRecorder(setup, strings.up);
    this.own = this.rows.emptyRow();
    this.other = this.rows.emptyRow();
    this.spread = this.own.map(() => new Float64Array(strings.down.size));
    this.pairs = this.own.map(() =>
      lists ? new ListedPairs(setup, strings.down, lists) : new ProbingPairs(setup, strings.down),
    );
  }

  measure(up: number, parts: Part[]): void {
    const { rows, own, spread, pairs } = this;
    if (rows.read(up, this.setup.vector, own) === 0) return;
    const weight = rows.weightOf(up);
    for (let c = 0; c < own.length; c++) {
      const { downs, amplitudes, count } = own[c];
      for (let e = 0; e < count; e++) spread[c][downs[e]] = amplitudes[e];
      pairs[c].setTarget(own[c], spread[c]);
    }
    this.addUpDoubles(up, parts, weight);
    this.addUpSingles(up, parts, weight);
    if (!rows.hasSpinFlip) this.addDownExcitations(parts, weight);
    for (let c = 0; c < own.length; c++)
      for (let e = 0; e < own[c].count; e++) spread[c][own[c].downs[e]] = 0;
  }

  finish(parts: Part[]): void {
    const [{ down, downWeights }] = parts;
    if (this.rows.hasSpinFlip) return;
    const downs = new SpinRecorder(this.setup, this.setup.strings.down);
    for (let s = 0; s < downWeights.length; s++) {
      if (!(downWeights[s] > 0)) continue;
      downs.excitations.load(s);
      downs.record(down, NO_EXCITATION, NO_EXCITATION, downWeights[s]);
    }
    for (const part of parts) this.pairs[0].flush(part);
  }

  private addUpDoubles(up: number, parts: Part[], weight: number): void {
    const { excitations } = this.ups;
    this.ups.list(up, false);
    const { first, second, count } = excitations;
    for (let m = 0; m < count; m++) {
      if (second[m] === NO_EXCITATION) continue;
      const times = this.readPartner(up, excitations.target(first[m], second[m], this.setup.strings.up));
      if (times > 0) this.addOverlap(parts, first[m], second[m], this.other, times * weight);
    }
  }

  /** And the occupations, each by itself and with the down electrons' excitations. */
  private addUpSingles(up: number, parts: Part[], weight: number): void {
    const { excitations } = this.ups;
    const { first, count } = excitations.load(up).addSingles();
    const { labels } = this.setup;
    const n = labels.length;
    this.addOverlap(parts, NO_EXCITATION, NO_EXCITATION, this.own, weight);
    for (const p of excitations.occupied) this.addCross(parts, p * n + p, this.own, weight);
    for (let m = 0; m < count; m++) {
      const times = this.readPartner(up, excitations.target(first[m], NO_EXCITATION, this.setup.strings.up));
      if (times === 0) continue;
      const p = first[m] >> 16;
      const q = first[m] & 0xffff;
      if (labels[p] === labels[q])
        this.addOverlap(parts, first[m], NO_EXCITATION, this.other, times * weight);
      // The other row is the source, so the excitation is the reverse one.
      this.addCross(parts, q * n + p, this.other, times * weight * excitations.sign(first[m], NO_EXCITATION));
    }
  }

  private addDownExcitations(parts: Part[], weight: number): void {
    const { downWeights } = parts[0];
    for (const { downs, amplitudes, count } of this.own)
      for (let e = 0; e < count; e++) downWeights[downs[e]] += weight * amplitudes[e] ** 2;
    for (const { target, source, part, sign } of this.products)
      this.pairs[target].addDownExcitations(parts[part], this.own[source], sign * weight);
  }

  private addCross(parts: Part[], upPair: number, row: Row[], factor: number): void {
    for (const { target, source, part, sign } of this.products)
      this.pairs[target].addCross(parts[part].cross, upPair, row[source], sign * factor);
  }

  /** For the excitation that leads from the own row to `row`. */
  private addOverlap(parts: Part[], first: number, second: number, row: Row[], factor: number): void {
    for (const { target, source, part, sign } of this.products) {
      const { downs, amplitudes, count } = row[target];
      const spread = this.spread[source];
      let sum = 0;
      for (let e = 0; e < count; e++) sum += amplitudes[e] * spread[downs[e]];
      this.ups.record(parts[part].up, first, second, sign * factor * sum);
    }
  }

  /**
   * Reads the other row, and gives how often the pair of rows counts. An excitation and its reverse have conjugate
   * expectation values, so the longer row counts twice and the shorter not at all.
   */
  private readPartner(up: number, other: number): number {
    if (other < 0) return 0;
    const excess = this.rows.compare(up, other);
    return excess < 0 || this.rows.read(other, this.setup.vector, this.other) === 0 ? 0 : excess > 0 ? 2 : 1;
  }
}

export const job: Job<DensitySetup, DensityOrder> = {
  url: builtFile("hamiltonians/states/densities/density-job.js"),
  prepare(setup) {
    const [reader, { representatives, parts }] = [new RowReader(setup), setup];
    return (order, task) => {
      if (!order) reader.finish(parts[task]);
      else
        for (let i = order.from + task; i < order.to; i += parts.length)
          reader.measure(representatives[i], parts[task]);
    };
  },
};
