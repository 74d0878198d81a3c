// H·x within a selection of determinants, row by row. A task owns the rows that it writes.

import type { Product } from "../../../solvers/matrices/operator.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { Coordinates } from "../../bases/coordinates.ts";
import { entryOf, type Layout } from "../../bases/layout.ts";
import type { CrossTerms } from "../../operators/terms.ts";
import { Diagonal } from "../general/diagonal.ts";
import type { LinkedTables } from "../general/linked-hamiltonian.ts";
import { SIGNS } from "../general/moves.ts";

const ENTRIES_PER_TASK = 2048;
/** Looking one determinant up in a row costs as much as reading so many. */
const SEARCH_COST = 16;

interface RowSetup extends LinkedTables {
  layout: Layout;
  /** By entry. */
  amplitudes: Float64Array;
  /** Task i has the up strings from cuts[i] up to cuts[i + 1]. */
  cuts: Int32Array;
}

interface RowOrder {
  step: "unpack" | "multiply";
  vector: Float64Array;
}

class RowWorker {
  private readonly basis: Coordinates;
  private readonly diagonal: Diagonal;
  private readonly columns: Int32Array;
  /** By down string: the row being summed, which only its named places keep clean, and a source row, else zero. */
  private readonly sums: Float64Array;
  private readonly spread: Float64Array;
  /** The down strings that name the row's coordinates. */
  private readonly named: Int32Array;
  private namedCount = 0;
  /** The source: the stored row `row`, whose down strings `toSource` takes to the source's, with this sign. */
  private row = 0;
  private toSource: Int32Array;
  private toRow: Int32Array;
  private sign = 0.5;

  constructor(private readonly setup: RowSetup) {
    const { layout, strings } = setup;
    this.basis = new Coordinates(layout);
    this.diagonal = new Diagonal(setup);
    this.columns = layout.columns as Int32Array;
    this.sums = sharedArray(Float64Array, strings.down.size);
    this.spread = sharedArray(Float64Array, strings.down.size);
    this.named = sharedArray(Int32Array, strings.down.size);
    this.toSource = layout.downImages[0];
    this.toRow = layout.downImages[0];
  }

  perform({ step, vector }: RowOrder, task: number): void {
    const { cuts, amplitudes, layout } = this.setup;
    const { entryStart, rowStart, coordinates, kinds } = layout;
    const { shares } = this.basis;
    if (step === "multiply") {
      for (let up = cuts[task]; up < cuts[task + 1]; up++)
        if (rowStart[up + 1] > rowStart[up]) this.multiplyRow(up, vector);
      return;
    }
    for (let entry = entryStart[cuts[task]], end = entryStart[cuts[task + 1]]; entry < end; entry++)
      amplitudes[entry] = vector[coordinates[entry]] * shares[kinds[entry]];
  }

  private multiplyRow(up: number, y: Float64Array): void {
    const { layout, amplitudes, links, terms } = this.setup;
    const { entryStart, rowStart, coordinates, kinds } = layout;
    const { sums, named, columns } = this;
    const first = rowStart[up];
    this.namedCount = rowStart[up + 1] - first;
    for (let entry = entryStart[up], i = 0; i < this.namedCount; entry++) {
      if (coordinates[entry] !== first + i || kinds[entry] === 0) continue;
      named[i] = columns[entry];
      sums[columns[entry]] = this.diagonal.energy(up, columns[entry]) * amplitudes[entry];
      y[first + i++] = 1 / this.basis.shares[kinds[entry]];
    }
    if (terms.down.mixes && this.select(up)) this.addDownTerms();
    const { sameStart, same, sameValues } = links.up;
    for (let k = sameStart[up]; k < sameStart[up + 1]; k++)
      if (this.select(same[k])) this.addSource(sameValues[k]);
    for (let label = 0; terms.cross && label < terms.groupSize; label++)
      this.addCross(terms.cross, up, label);
    for (let i = 0; i < this.namedCount; i++) y[first + i] *= sums[named[i]];
  }

  /** For the hops of a row into one label. */
  private addCross(cross: CrossTerms, up: number, label: number): void {
    const { hopStart, hops, pairs } = this.setup.links.up;
    const { partner, upLabel, downLabel } = this.setup.layout.blocks;
    const n = this.setup.terms.orbitals;
    for (
      let k = hopStart[label * upLabel.length + up], end = hopStart[label * upLabel.length + up + 1];
      k < end;
      k++
    ) {
      const length = this.select(hops[k] >> 1);
      if (length === 0) continue;
      const pair = cross.channelOf ? pairs[k] : 0;
      const factor = SIGNS[hops[k] & 1] * this.sign;
      // Either row's hops give the same sum, so the shorter one's are followed.
      if (this.namedCount < 0.6 * length)
        this.pull(cross, cross.rowAt[pair], factor, partner[label] * downLabel.length, length);
      else
        this.push(
          cross,
          cross.rowAt[(pair % n) * n + ((pair / n) | 0)],
          factor,
          partner[upLabel[up]] * downLabel.length,
        );
    }
  }

  /** Makes an up string's row the source, and gives its length. */
  private select(up: number): number {
    const { toFirst, upImages, downImages, inverses, entryStart, symmetry } = this.setup.layout;
    const g = toFirst[up];
    const image = upImages[g][up];
    this.row = image >> 1;
    this.toRow = downImages[g];
    this.toSource = downImages[inverses[g]];
    this.sign = SIGNS[image & 1] * symmetry.characters[g];
    return entryStart[this.row + 1] - entryStart[this.row];
  }

  private sourceAt(down: number): number {
    const image = this.toRow[down];
    const entry = entryOf(this.setup.layout, this.row, image >> 1);
    return entry < 0 ? 0 : SIGNS[image & 1] * this.setup.amplitudes[entry];
  }

  private addSourceTo(target: Float64Array, factor: number): void {
    const { columns, toSource } = this;
    const {
      amplitudes,
      layout: { entryStart },
    } = this.setup;
    for (let entry = entryStart[this.row], end = entryStart[this.row + 1]; entry < end; entry++) {
      const image = toSource[columns[entry]];
      target[image >> 1] += factor * SIGNS[image & 1] * amplitudes[entry];
    }
  }

  private clearSpread(): void {
    const { columns, toSource, spread } = this;
    const { entryStart } = this.setup.layout;
    for (let entry = entryStart[this.row], end = entryStart[this.row + 1]; entry < end; entry++)
      spread[toSource[columns[entry]] >> 1] = 0;
  }

  private addSource(value: number): void {
    const { entryStart } = this.setup.layout;
    const { named, sums } = this;
    if (SEARCH_COST * this.namedCount > entryStart[this.row + 1] - entryStart[this.row])
      this.addSourceTo(sums, value * this.sign);
    else
      for (let i = 0; i < this.namedCount; i++) sums[named[i]] += value * this.sign * this.sourceAt(named[i]);
  }

  private addDownTerms(): void {
    const { sameStart, same, sameValues } = this.setup.links.down;
    const { named, sums, spread } = this;
    this.addSourceTo(spread, 1);
    for (let i = 0; i < this.namedCount; i++) {
      let sum = 0;
      for (let k = sameStart[named[i]], end = sameStart[named[i] + 1]; k < end; k++)
        sum += sameValues[k] * spread[same[k]];
      sums[named[i]] += sum;
    }
    this.clearSpread();
  }

  /** Follows the hops of the named determinants into the source, whose label's starts begin at `starts`. */
  private pull(
    { values, channelOf }: CrossTerms,
    rowAt: number,
    factor: number,
    starts: number,
    length: number,
  ): void {
    const { hopStart, hops, pairs } = this.setup.links.down;
    const { named, namedCount, sums, spread } = this;
    const firstRange = starts + named[0];
    const searches =
      SEARCH_COST * namedCount * (1 + hopStart[firstRange + 1] - hopStart[firstRange]) < 2 * length;
    const scale = channelOf ? factor : factor * values[0];
    if (!searches) this.addSourceTo(spread, 1);
    for (let i = 0; i < namedCount; i++) {
      const range = starts + named[i];
      const end = hopStart[range + 1];
      let sum = 0;
      let k = hopStart[range];
      if (searches)
        for (; k < end; k++)
          sum +=
            (channelOf ? values[rowAt + channelOf[pairs[k]]] : 1) *
            SIGNS[hops[k] & 1] *
            this.sourceAt(hops[k] >> 1);
      else if (channelOf)
        for (; k < end; k++)
          sum += values[rowAt + channelOf[pairs[k]]] * SIGNS[hops[k] & 1] * spread[hops[k] >> 1];
      else for (; k < end; k++) sum += SIGNS[hops[k] & 1] * spread[hops[k] >> 1];
      sums[named[i]] += scale * sum;
    }
    if (!searches) this.clearSpread();
  }

  /** Follows the hops of the source's determinants into the row, whose label's starts begin at `starts`. */
  private push({ values, channelOf }: CrossTerms, rowAt: number, factor: number, starts: number): void {
    const {
      amplitudes,
      layout: { entryStart },
    } = this.setup;
    const { hopStart, hops, pairs } = this.setup.links.down;
    const { columns, toSource, sums } = this;
    const scale = channelOf ? factor : factor * values[0];
    for (let entry = entryStart[this.row], last = entryStart[this.row + 1]; entry < last; entry++) {
      const image = toSource[columns[entry]];
      const amplitude = scale * SIGNS[image & 1] * amplitudes[entry];
      const range = starts + (image >> 1);
      const end = hopStart[range + 1];
      let k = hopStart[range];
      if (channelOf)
        for (; k < end; k++)
          sums[hops[k] >> 1] += values[rowAt + channelOf[pairs[k]]] * SIGNS[hops[k] & 1] * amplitude;
      else for (; k < end; k++) sums[hops[k] >> 1] += SIGNS[hops[k] & 1] * amplitude;
    }
  }
}

export const job: Job<RowSetup, RowOrder> = {
  url: builtFile("hamiltonians/products/selected/row-product.js"),
  prepare(setup) {
    const worker = new RowWorker(setup);
    return (order, task) => worker.perform(order, task);
  },
};

export function rowProduct(tables: LinkedTables, layout: Layout, team: Team): Product {
  const { entryStart } = layout;
  const cuts = [0];
  for (let up = 1; up < entryStart.length; up++)
    if (
      entryStart[up] - entryStart[cuts[cuts.length - 1]] >= ENTRIES_PER_TASK ||
      up === entryStart.length - 1
    )
      cuts.push(up);
  const amplitudes = sharedArray(Float64Array, layout.kinds.length);
  const crew = team.hire(job, { ...tables, layout, amplitudes, cuts: Int32Array.from(cuts) });
  return {
    apply: async (x, y, abandon) =>
      (await crew.run({ step: "unpack", vector: x }, cuts.length - 1, abandon)) &&
      crew.run({ step: "multiply", vector: y }, cuts.length - 1, abandon),
    release: () => crew.dismiss(),
  };
}
