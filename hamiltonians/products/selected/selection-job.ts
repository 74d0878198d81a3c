// The second half of a survey: for each up string in a bucket, its row of Hx, the correction and the candidates.

import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { type CandidateStore, CandidateWriter } from "../../../solvers/selected-ci/candidates.ts";
import { pt2Contribution, untied } from "../../../solvers/selected-ci/selection.ts";
import { listOccupied, popcount } from "../../determinants/bitstring.ts";
import { hashOf, slotOf } from "../../determinants/string-keys.ts";
import { fillField, spinEnergy } from "../../operators/terms.ts";
import { orderOf } from "../../symmetry/symmetry.ts";
import { applyMoves, NO_MOVE } from "../general/moves.ts";
import { Accumulator, FIRST, ITEM, ORIGIN, SECOND } from "./accumulator.ts";
import {
  APPROACH_WORDS,
  type Approaches,
  heightChange,
  ImageKeys,
  type SurveyTables,
} from "./connections.ts";
import { RowResidual, STORED } from "./row-residual.ts";

export interface SurveySetup extends SurveyTables {
  vector: Float64Array;
  energy: number;
  candidates: CandidateStore;
  approaches: Approaches;
  /** The most sums that a thread holds at a time. */
  tallyLimit: number;
  /** By bucket: where its approaches begin and end, and its gain and squared residual. */
  ranges: Int32Array;
  totals: Float64Array;
}

class Surveyor {
  private readonly tally: Accumulator;
  private readonly residual: RowResidual;
  private readonly images: ImageKeys;
  private readonly writer: CandidateWriter;
  /** Of the row: its up string, that string's orbitals, and what a down electron feels of them. */
  private readonly bits: Uint32Array;
  private readonly occupied: Int32Array;
  private readonly field: Float64Array;
  /** The approaches of the bucket, chained by the string that they reach. */
  private next: Int32Array = new Int32Array(0);
  private heads: Int32Array = new Int32Array(0);
  private first = 0;

  constructor(private readonly setup: SurveySetup) {
    const { terms, strings } = setup;
    this.tally = new Accumulator(setup.tallyLimit);
    this.residual = new RowResidual(setup, setup.vector, this.tally);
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
      if (heads[3 * slot] !== 0) this.surveyRow(bucket, heads[3 * slot] - 1, 0, 0);
    this.writer.flush();
  }

  /** Sets the key of the string that an approach reaches, and gives how many of the first operations keep it. */
  private reach(i: number, operations?: number): number {
    const { words } = this.setup.approaches;
    const at = APPROACH_WORDS * (this.first + i);
    return popcount(this.images.smallest(words[at], words[at + 1], words[at + 2], operations));
  }

  /** A row that overflows the tally is done in parts. */
  private surveyRow(bucket: number, head: number, partMask: number, part: number): void {
    const {
      approaches: { words, values },
      strings: { up },
      heights,
      weights,
      layout,
    } = this.setup;
    const { bits, tally, residual, images } = this;
    const keepers = this.reach(head);
    const at = APPROACH_WORDS * (this.first + head);
    for (let word = 0; word < up.words; word++) bits[word] = up.bits[words[at] * up.words + word];
    applyMoves(bits, 0, words[at + 1], words[at + 2]);
    residual.height = layout.symmetry.spinFlip
      ? heights[words[at]] + heightChange(weights, words[at + 1]) + heightChange(weights, words[at + 2])
      : 0;
    tally.clear(partMask, part);
    const own = up.slots[slotOf(up, images.low, images.high, bits, 0)] - 1;
    if (own >= 0) residual.markStored(own);
    for (let i = head; i >= 0 && !tally.overflowed; i = this.next[i]) {
      const place = APPROACH_WORDS * (this.first + i);
      residual.addApproach(words[place], words[place + 1], words[place + 2], values[this.first + i]);
    }
    if (tally.overflowed)
      for (const half of [0, partMask + 1]) this.surveyRow(bucket, head, 2 * partMask + 1, part + half);
    else if (tally.count > 0) this.harvest(bucket, layout.upImages.length / keepers);
  }

  /** `copies` is the number of rows that this one stands for. */
  private harvest(bucket: number, copies: number): void {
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
      tally: { items, sums, count },
      writer,
      bits,
    } = this;
    listOccupied(bits, 0, bits.length, this.occupied);
    fillField(terms, this.occupied, 0, this.field);
    const offset = terms.constant + spinEnergy(terms.up, terms.orbitals, this.occupied) - energy;
    const order = orderOf(layout.symmetry);
    let gains = 0;
    let squares = 0;
    for (let item = 0, at = 0; item < count; item++, at += ITEM) {
      const origin = items[at + ORIGIN];
      if (origin === STORED || sums[item] === 0) continue;
      const first = items[at + FIRST];
      const second = items[at + SECOND];
      const gain = pt2Contribution(sums[item], offset + this.downEnergy(origin, first, second));
      const images =
        heights[origin] + heightChange(weights, first) + heightChange(weights, second) > this.residual.height
          ? 2
          : 1;
      gains += images * gain;
      squares += images * sums[item] * sums[item];
      if (1.01 * order * gain < writer.floor) continue;
      const to = writer.offer(
        untied(order * gain, hashOf(items[at] ^ hashOf(this.images.low, this.images.high), items[at + 1])),
      );
      for (let word = 0; word < down.words; word++) {
        writer.records[to + word] = bits[word];
        writer.records[to + down.words + word] = down.bits[origin * down.words + word];
      }
      applyMoves(writer.records, to + down.words, first, second);
    }
    totals[2 * bucket] += copies * gains;
    totals[2 * bucket + 1] += copies * squares;
  }

  /** What the down electrons add to the diagonal, after up to two moves from a stored string. */
  private downEnergy(origin: number, first: number, second: number): number {
    const { terms, strings, energies } = this.setup;
    const { occupied, electrons } = strings.down;
    const { oneBody, pairs } = terms.down;
    const { field } = this;
    const n = terms.orbitals;
    const at = origin * electrons;
    let energy = energies.down[origin];
    if (terms.density) for (let i = 0; i < electrons; i++) energy += field[occupied[at + i]];
    for (let move = first, left = 2; left > 0 && move !== NO_MOVE; left--, move = second) {
      const r = move >> 16;
      const s = move & 0xffff;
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
export const job: Job<SurveySetup, number> = {
  url: builtFile("hamiltonians/products/selected/selection-job.js"),
  prepare(setup) {
    const surveyor = new Surveyor(setup);
    return (firstBucket, task) => surveyor.selectionPass(firstBucket + task);
  },
};
