// Writes a column of H from the links of its two strings, on any thread. string-links.ts explains the links.
import { batchJob } from "../../../solvers/coordinate/multi/batch-job.ts";
import { KeyedReader, type KeyedReading } from "../../../solvers/coordinate/sparse/keyed-reader.ts";
import { KeyedEntries, RUN } from "../../../solvers/matrices/keyed-operator.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { SIGNS } from "../../determinants/excitation-signs.ts";
import type { CrossTerms, Spin } from "../../operators/terms.ts";
import { DeterminantOrbits, type KeyedSymmetry } from "./determinant-orbits.ts";
import type { Links } from "./string-links.ts";

/** Plain data, for workers. */
export interface ColumnTables extends Record<Spin, Links> {
  orbitals: number;
  groupSize: number;
  maxColumnEntries: number;
  cross: CrossTerms | null;
  symmetry: KeyedSymmetry;
  /** At h * groupSize + g: the label that a down representative must add, so that its image under h adds -g. */
  partners: Int32Array;
}

export class ColumnWriter {
  /** Both are null without symmetry. */
  private readonly orbits: DeterminantOrbits | null = null;
  private readonly plain: KeyedEntries | null = null;
  /** By operation: the permutation of the pairs p * orbitals + q. */
  private readonly pairs: Int32Array[];
  private readonly others: Int32Array;

  constructor(private readonly tables: ColumnTables) {
    const { symmetry, maxColumnEntries: room, orbitals: n, cross } = tables;
    this.pairs = symmetry.group.permutations.map((permutation) =>
      new Int32Array(cross?.channelOf ? n * n : 0).map(
        (_, pair) => permutation[Math.floor(pair / n)] * n + permutation[pair % n],
      ),
    );
    this.others = new Int32Array(n);
    if (symmetry.group.order === 1 && symmetry.spinFlip === 0) return;
    this.orbits = new DeterminantOrbits(symmetry, room);
    this.plain = new KeyedEntries(new Int32Array(RUN * room), new Int32Array(room), new Float64Array(room));
  }

  /** A ticket is a key, and then where the links of its two representatives begin. */
  write(tickets: Int32Array, at: number, out: KeyedEntries): void {
    const { cross, symmetry } = this.tables;
    const { shift } = symmetry.group;
    const [row, column, upLinks, downLinks] = [
      tickets[at],
      tickets[at + 1],
      tickets[at + 2],
      tickets[at + 3],
    ];
    const [plain, h] = [this.plain ?? out, column & ((1 << shift) - 1)];
    plain.clear();
    this.addOwn("up", upLinks, downLinks, column - h, h, plain);
    this.addOwn("down", downLinks, upLinks, row << shift, h, plain);
    if (cross) this.addCross(cross, upLinks, downLinks, h, plain);
    this.orbits?.symmetrise(row, column, plain, out);
  }

  /**
   * The `other` spin's string stays. A single excitation p→q also has Σ_r (qp|rr), over that string's electrons. The down
   * string is the image of its representative under h.
   */
  private addOwn(
    spin: Spin,
    links: number,
    otherLinks: number,
    other: number,
    h: number,
    out: KeyedEntries,
  ): void {
    const isUp = spin === "up";
    const { groupSize, cross, orbitals: n, up, down } = this.tables;
    const { words, values } = isUp ? up : down;
    const end = words[links + groupSize + 1];
    if (words[links + groupSize] === end) return;
    const { others } = this;
    const [pairs, { electrons, words: otherWords }] = [this.pairs[h], isUp ? down : up];
    for (let i = 0; i < electrons && cross?.channelOf; i++) {
      const occupation = otherWords[otherLinks + groupSize + 3 + i] * (n + 1);
      others[i] = isUp ? cross.channelOf[pairs[occupation]] : cross.rowAt[occupation];
    }
    const from = out.count;
    let count = from;
    if (isUp) out.columns[from] = other;
    for (let at = words[links + groupSize], k = words[links + groupSize + 2]; at < end; at += 2, k++) {
      let value = values[k];
      if (words[at + 1] >= 0 && cross?.channelOf) {
        const pair = words[at + 1] >> 1;
        const base = isUp ? cross.rowAt[pair] : cross.channelOf[pairs[pair]];
        let field = 0;
        for (let i = 0; i < electrons; i++) field += cross.values[base + others[i]];
        value += SIGNS[words[at + 1] & 1] * field;
      }
      if (value === 0) continue;
      out.values[count] = value;
      if (isUp) out.addRun(2 * words[at], from, count, 1);
      else out.columns[count] = words[at];
      count++;
    }
    if (!isUp) out.addRun(2 * other, from, from, count - from);
  }

  /** An up excitation that adds a label pairs with each down excitation that takes it away. */
  private addCross(
    cross: CrossTerms,
    upLinks: number,
    downLinks: number,
    h: number,
    out: KeyedEntries,
  ): void {
    const { columns, values } = out;
    const { rowAt, channelOf, values: integrals } = cross;
    const { partners, groupSize } = this.tables;
    const [ups, downs, pairs] = [this.tables.up.words, this.tables.down.words, this.pairs[h]];
    for (let label = 0; label < groupSize; label++) {
      const partner = downLinks + partners[h * groupSize + label];
      const first = downs[partner];
      const length = (downs[partner + 1] - first) >> 1;
      const end = ups[upLinks + label + 1];
      if (length === 0 || ups[upLinks + label] === end) continue;
      const from = out.count;
      for (let k = 0; k < length; k++) {
        const entry = downs[first + 2 * k];
        columns[from + k] = entry >> 1;
        values[from + k] = (1 - 2 * (entry & 1)) * integrals[0];
      }
      for (let i = ups[upLinks + label]; i < end; i += 2) {
        // A contact interaction has one value, so its runs share their values too.
        const to = channelOf ? out.count : from;
        if (channelOf)
          for (let k = 0, at = rowAt[ups[i + 1]]; k < length; k++)
            values[to + k] =
              (1 - 2 * (downs[first + 2 * k] & 1)) *
              integrals[at + channelOf[pairs[downs[first + 2 * k + 1]]]];
        out.addRun(ups[i], from, to, length);
      }
    }
  }
}

export const job = batchJob(
  builtFile("hamiltonians/products/keyed/column-writer.js"),
  (source: KeyedReading<ColumnTables>, _, thread) =>
    new KeyedReader(source, thread, new ColumnWriter(source.tables)),
);
