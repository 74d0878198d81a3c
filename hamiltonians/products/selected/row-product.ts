// H·x within a selection of determinants. A row is the amplitudes of one up string, and a task owns the rows
// that it writes. Only one row of each orbit is stored; the others are its signed images.

import type { Product } from "../../../solvers/matrices/operator.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { Coordinates } from "../../bases/labelled/coordinates.ts";
import { entryOf, type Layout } from "../../bases/labelled/layout.ts";
import { SIGNS } from "../../determinants/excitation-signs.ts";
import type { CrossTerms } from "../../operators/terms.ts";
import { Diagonal } from "../general/diagonal.ts";
import type { ProductTables } from "../general/tabulated-hamiltonian.ts";

const ENTRIES_PER_TASK = 2048;
/** Looking one determinant up in a row costs as much as reading so many. */
const SEARCH_COST = 16;

interface RowSetup extends ProductTables {
  layout: Layout;
  /** ⟨determinant|x⟩, by entry of the layout. */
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
  /** By down string: the row of Hx, valid only at `representatives`; and a source row of x, zero between uses. */
  private readonly sums: Float64Array;
  private readonly spread: Float64Array;
  /** The down strings of the row's orbit representatives. */
  private readonly representatives: Int32Array;
  private representativeCount = 0;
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
    this.representatives = sharedArray(Int32Array, strings.down.size);
    this.toSource = layout.downImages[0];
    this.toRow = layout.downImages[0];
  }

  perform({ step, vector }: RowOrder, task: number): void {
    const { cuts, amplitudes, layout } = this.setup;
    const { entryStart, rowStart, coordinates, kinds } = layout;
    const { norms } = this.basis;
    if (step === "multiply") {
      for (let up = cuts[task]; up < cuts[task + 1]; up++)
        if (rowStart[up + 1] > rowStart[up]) this.multiplyRow(up, vector);
      return;
    }
    for (let entry = entryStart[cuts[task]], end = entryStart[cuts[task + 1]]; entry < end; entry++)
      amplitudes[entry] = vector[coordinates[entry]] * norms[kinds[entry]];
  }

  private multiplyRow(up: number, y: Float64Array): void {
    const { layout, amplitudes, matrices, terms } = this.setup;
    const { entryStart, rowStart, coordinates, kinds } = layout;
    const { sums, representatives, columns } = this;
    const first = rowStart[up];
    this.representativeCount = rowStart[up + 1] - first;
    for (let entry = entryStart[up], i = 0; i < this.representativeCount; entry++) {
      if (coordinates[entry] !== first + i || kinds[entry] === 0) continue;
      representatives[i] = columns[entry];
      sums[columns[entry]] = this.diagonal.energy(up, columns[entry]) * amplitudes[entry];
      y[first + i++] = 1 / this.basis.norms[kinds[entry]];
    }
    if (terms.down.mixes && this.select(up)) this.addDownTerms();
    const { sameStart, same, sameValues } = matrices.up;
    for (let k = sameStart[up]; k < sameStart[up + 1]; k++)
      if (this.select(same[k])) this.addSource(sameValues[k]);
    for (let label = 0; terms.cross && label < terms.groupSize; label++)
      this.addCross(terms.cross, up, label);
    for (let i = 0; i < this.representativeCount; i++) y[first + i] *= sums[representatives[i]];
  }

  /** The opposite-spin terms, for the excitations of an up string into one symmetry label. */
  private addCross(cross: CrossTerms, up: number, label: number): void {
    const { start, entries, pairs } = this.setup.matrices.up.singles;
    const { partner, upLabel, downLabel } = this.setup.layout.blocks;
    const n = this.setup.terms.orbitals;
    for (
      let k = start[label * upLabel.length + up], end = start[label * upLabel.length + up + 1];
      k < end;
      k++
    ) {
      const length = this.select(entries[k] >> 1);
      if (length === 0) continue;
      const pair = cross.channelOf ? pairs[k] : 0;
      const factor = SIGNS[entries[k] & 1] * this.sign;
      // H is symmetric, so the down excitations of either row give the same sum; the shorter row's are followed.
      if (this.representativeCount < 0.6 * length)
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
    const { representatives, sums } = this;
    if (SEARCH_COST * this.representativeCount > entryStart[this.row + 1] - entryStart[this.row])
      this.addSourceTo(sums, value * this.sign);
    else
      for (let i = 0; i < this.representativeCount; i++)
        sums[representatives[i]] += value * this.sign * this.sourceAt(representatives[i]);
  }

  private addDownTerms(): void {
    const { sameStart, same, sameValues } = this.setup.matrices.down;
    const { representatives, sums, spread } = this;
    this.addSourceTo(spread, 1);
    for (let i = 0; i < this.representativeCount; i++) {
      let sum = 0;
      for (let k = sameStart[representatives[i]], end = sameStart[representatives[i] + 1]; k < end; k++)
        sum += sameValues[k] * spread[same[k]];
      sums[representatives[i]] += sum;
    }
    this.clearSpread();
  }

  /** Follows the down excitations of the row's representatives into the source. Their lists begin at `starts`. */
  private pull(
    { values, channelOf }: CrossTerms,
    rowAt: number,
    factor: number,
    starts: number,
    length: number,
  ): void {
    const { start, entries, pairs } = this.setup.matrices.down.singles;
    const { representatives, representativeCount, sums, spread } = this;
    const firstRange = starts + representatives[0];
    const searches =
      SEARCH_COST * representativeCount * (1 + start[firstRange + 1] - start[firstRange]) < 2 * length;
    const scale = channelOf ? factor : factor * values[0];
    if (!searches) this.addSourceTo(spread, 1);
    for (let i = 0; i < representativeCount; i++) {
      const range = starts + representatives[i];
      const end = start[range + 1];
      let sum = 0;
      let k = start[range];
      if (searches)
        for (; k < end; k++)
          sum +=
            (channelOf ? values[rowAt + channelOf[pairs[k]]] : 1) *
            SIGNS[entries[k] & 1] *
            this.sourceAt(entries[k] >> 1);
      else if (channelOf)
        for (; k < end; k++)
          sum += values[rowAt + channelOf[pairs[k]]] * SIGNS[entries[k] & 1] * spread[entries[k] >> 1];
      else for (; k < end; k++) sum += SIGNS[entries[k] & 1] * spread[entries[k] >> 1];
      sums[representatives[i]] += scale * sum;
    }
    if (!searches) this.clearSpread();
  }

  /** Follows the down excitations of the source's determinants into the row. Their lists begin at `starts`. */
  private push({ values, channelOf }: CrossTerms, rowAt: number, factor: number, starts: number): void {
    const {
      amplitudes,
      layout: { entryStart },
    } = this.setup;
    const { start, entries, pairs } = this.setup.matrices.down.singles;
    const { columns, toSource, sums } = this;
    const scale = channelOf ? factor : factor * values[0];
    for (let entry = entryStart[this.row], last = entryStart[this.row + 1]; entry < last; entry++) {
      const image = toSource[columns[entry]];
      const amplitude = scale * SIGNS[image & 1] * amplitudes[entry];
      const range = starts + (image >> 1);
      const end = start[range + 1];
      let k = start[range];
      if (channelOf)
        for (; k < end; k++)
          sums[entries[k] >> 1] += values[rowAt + channelOf[pairs[k]]] * SIGNS[entries[k] & 1] * amplitude;
      else for (; k < end; k++) sums[entries[k] >> 1] += SIGNS[entries[k] & 1] * amplitude;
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

export function rowProduct(tables: ProductTables, layout: Layout, team: Team): Product {
  const { entryStart } = layout;
  const cuts = [0];
  for (let up = 1; up < entryStart.length; up++)
    if (
      entryStart[up] - entryStart[cuts[cuts.length - 1]] >= ENTRIES_PER_TASK ||
      up === entryStart.length - 1
    )
      cuts.push(up);
  const amplitudes = sharedArray(Float64Array, layout.kinds.length);
  const loadedJob = team.load(job, { ...tables, layout, amplitudes, cuts: Int32Array.from(cuts) });
  return {
    apply: async (x, y, abandon) =>
      (await loadedJob.run({ step: "unpack", vector: x }, cuts.length - 1, abandon)) &&
      loadedJob.run({ step: "multiply", vector: y }, cuts.length - 1, abandon),
    release: () => loadedJob.release(),
  };
}
