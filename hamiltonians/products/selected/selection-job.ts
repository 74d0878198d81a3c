// The second half of a selection pass. For each up string that H reaches: its row of Hx over all down strings,
// the Epstein-Nesbet PT2 contribution of each determinant outside the selection, and the candidates for joining it.

import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { pt2Contribution } from "../../../solvers/search/error-bounds.ts";
import { type CandidateStore, CandidateWriter } from "../../../solvers/selected-ci/candidates.ts";
import { withTieBreak } from "../../../solvers/selected-ci/selection.ts";
import { listOccupied, popcount } from "../../determinants/bitstring.ts";
import { applyExcitations, NO_EXCITATION } from "../../determinants/excitations.ts";
import { hashOf, slotOf } from "../../determinants/string-keys.ts";
import { fillField, spinEnergy } from "../../operators/terms.ts";
import { orderOf } from "../../symmetry/symmetry.ts";
import { Accumulator, FIRST, ITEM, ORIGIN, SECOND } from "./accumulator.ts";
import {
  CONNECTION_WORDS,
  type Connections,
  heightChange,
  ImageKeys,
  type PassTables,
} from "./connections.ts";
import { RowResidual, STORED } from "./row-residual.ts";

export interface SelectionSetup extends PassTables {
  vector: Float64Array;
  energy: number;
  candidates: CandidateStore;
  connections: Connections;
  /** The most sums that a thread holds at a time. */
  accumulatorLimit: number;
  /** By bucket: where its connections begin and end, and its PT2 contribution and squared residual. */
  ranges: Int32Array;
  totals: Float64Array;
}

class Selector {
  private readonly accumulator: Accumulator;
  private readonly residual: RowResidual;
  private readonly images: ImageKeys;
  private readonly writer: CandidateWriter;
  /** Of the row: its up string, that string's orbitals p, and Σ_p (pp↑|rr↓) by orbital r. */
  private readonly bits: Uint32Array;
  private readonly occupied: Int32Array;
  private readonly field: Float64Array;
  /** The connections of the bucket, chained by the string that they reach. */
  private next: Int32Array = new Int32Array(0);
  private heads: Int32Array = new Int32Array(0);
  private first = 0;

  constructor(private readonly setup: SelectionSetup) {
    const { terms, strings } = setup;
    this.accumulator = new Accumulator(setup.accumulatorLimit);
    this.residual = new RowResidual(setup, setup.vector, this.accumulator);
    this.images = new ImageKeys(setup);
    this.writer = new CandidateWriter(setup.candidates);
    this.bits = new Uint32Array(strings.up.words);
    this.occupied = new Int32Array(strings.up.electrons);
    this.field = new Float64Array(terms.orbitals);
  }

  selectionPass(bucket: number): void {
    const { ranges } = this.setup;
    this.first = ranges[2 * bucket];
    const count = ranges[2 * bucket + 1] - this.first;
    if (this.next.length < count) this.next = sharedArray(Int32Array, 2 * count);
    const mask = 2 ** Math.ceil(Math.log2(2 * count + 1)) - 1;
    if (this.heads.length < 3 * (mask + 1)) this.heads = sharedArray(Int32Array, 3 * (mask + 1));
    const heads = this.heads.fill(0, 0, 3 * (mask + 1));
    for (let i = count - 1; i >= 0; i--) {
      this.reach(i, 1);
      const { low, high } = this.images;
      // Not the hash that chose the bucket, of which all here share some bits.
      let slot = hashOf(high, low) & mask;
      while (heads[3 * slot] !== 0 && (heads[3 * slot + 1] !== low || heads[3 * slot + 2] !== high))
        slot = (slot + 1) & mask;
      this.next[i] = heads[3 * slot] - 1;
      heads[3 * slot] = i + 1;
      heads[3 * slot + 1] = low;
      heads[3 * slot + 2] = high;
    }
    for (let slot = 0; slot <= mask; slot++)
      if (heads[3 * slot] !== 0) this.selectFromRow(bucket, heads[3 * slot] - 1, 0, 0);
    this.writer.flush();
  }

  /** Sets the key of the string that a connection reaches, and gives the order of its stabiliser among the first operations. */
  private reach(i: number, operations?: number): number {
    const { words } = this.setup.connections;
    const at = CONNECTION_WORDS * (this.first + i);
    return popcount(this.images.smallest(words[at], words[at + 1], words[at + 2], operations));
  }

  /** A row that overflows the accumulator is done in parts. */
  private selectFromRow(bucket: number, head: number, partMask: number, part: number): void {
    const {
      connections: { words, values },
      strings: { up },
      heights,
      weights,
      layout,
    } = this.setup;
    const { bits, accumulator, residual, images } = this;
    const stabiliserOrder = this.reach(head);
    const at = CONNECTION_WORDS * (this.first + head);
    for (let word = 0; word < up.words; word++) bits[word] = up.bits[words[at] * up.words + word];
    applyExcitations(bits, 0, words[at + 1], words[at + 2]);
    residual.height = layout.symmetry.spinFlip
      ? heights[words[at]] + heightChange(weights, words[at + 1]) + heightChange(weights, words[at + 2])
      : 0;
    accumulator.clear(partMask, part);
    const own = up.slots[slotOf(up, images.low, images.high, bits, 0)] - 1;
    if (own >= 0) residual.markStored(own);
    for (let i = head; i >= 0 && !accumulator.overflowed; i = this.next[i]) {
      const place = CONNECTION_WORDS * (this.first + i);
      residual.addConnection(words[place], words[place + 1], words[place + 2], values[this.first + i]);
    }
    if (accumulator.overflowed)
      for (const half of [0, partMask + 1]) this.selectFromRow(bucket, head, 2 * partMask + 1, part + half);
    else if (accumulator.count > 0) this.addContributions(bucket, layout.upImages.length / stabiliserOrder);
  }

  /** Adds the row's PT2 contributions and offers its candidates. `copies` is the length of its up string's orbit. */
  private addContributions(bucket: number, copies: number): void {
    const {
      terms,
      strings: { down },
      heights,
      weights,
      layout,
      totals,
      energy,
    } = this.setup;
    const {
      accumulator: { items, sums, count },
      writer,
      bits,
    } = this;
    listOccupied(bits, 0, bits.length, this.occupied);
    fillField(terms, this.occupied, 0, this.field);
    const offset = terms.constant + spinEnergy(terms.up, terms.orbitals, this.occupied) - energy;
    const order = orderOf(layout.symmetry);
    let contributions = 0;
    let squares = 0;
    for (let item = 0, at = 0; item < count; item++, at += ITEM) {
      const origin = items[at + ORIGIN];
      if (origin === STORED || sums[item] === 0) continue;
      const first = items[at + FIRST];
      const second = items[at + SECOND];
      const contribution = pt2Contribution(sums[item], offset + this.downEnergy(origin, first, second));
      const images =
        heights[origin] + heightChange(weights, first) + heightChange(weights, second) > this.residual.height
          ? 2
          : 1;
      contributions += images * contribution;
      squares += images * sums[item] * sums[item];
      if (1.01 * order * contribution < writer.floor) continue;
      const to = writer.offer(
        withTieBreak(
          order * contribution,
          hashOf(items[at] ^ hashOf(this.images.low, this.images.high), items[at + 1]),
        ),
      );
      for (let word = 0; word < down.words; word++) {
        writer.records[to + word] = bits[word];
        writer.records[to + down.words + word] = down.bits[origin * down.words + word];
      }
      applyExcitations(writer.records, to + down.words, first, second);
    }
    totals[2 * bucket] += copies * contributions;
    totals[2 * bucket + 1] += copies * squares;
  }

  /** What the down electrons add to the diagonal, after up to two excitations from a stored string. */
  private downEnergy(origin: number, first: number, second: number): number {
    const { terms, strings, energies } = this.setup;
    const { occupied, electrons } = strings.down;
    const { oneBody, pairs } = terms.down;
    const { field } = this;
    const n = terms.orbitals;
    const at = origin * electrons;
    let energy = energies.down[origin];
    if (terms.density) for (let i = 0; i < electrons; i++) energy += field[occupied[at + i]];
    for (
      let excitation = first, left = 2;
      left > 0 && excitation !== NO_EXCITATION;
      left--, excitation = second
    ) {
      const r = excitation >> 16;
      const s = excitation & 0xffff;
      energy += oneBody[s * n + s] - oneBody[r * n + r] + field[s] - field[r];
      if (!pairs) continue;
      const pair = pairs.energy;
      for (let i = 0; i < electrons; i++)
        energy += pair[s * n + occupied[at + i]] - pair[r * n + occupied[at + i]];
      energy -= pair[s * n + r];
      if (left === 2) continue;
      const p = first >> 16;
      const q = first & 0xffff;
      energy += pair[s * n + q] - pair[s * n + p] - pair[r * n + q] + pair[r * n + p];
    }
    return energy;
  }
}

/** An order is the first bucket of its batch. */
export const job: Job<SelectionSetup, number> = {
  url: builtFile("hamiltonians/products/selected/selection-job.js"),
  prepare(setup) {
    const selector = new Selector(setup);
    return (firstBucket, task) => selector.selectionPass(firstBucket + task);
  },
};
