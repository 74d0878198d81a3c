// H·x for any one- and two-body terms on dense storage. A row is the amplitudes of one up string.
// Eight rows form a panel, laid out as [down string][8], so that a down excitation adds a whole cache line.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { instantiate } from "../../../solvers/runtime/heap.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { columnCount, firstColumn } from "../../bases/blocks.ts";
import { Coordinates } from "../../bases/labelled/coordinates.ts";
import type { Layout } from "../../bases/labelled/layout.ts";
import { SIGNS } from "../../determinants/excitation-signs.ts";
import { LabelGroup } from "../../determinants/label-group.ts";
import type { CrossTerms } from "../../operators/terms.ts";
import { LINE_BYTES } from "../panels.ts";
import { Unpacker, type UnpackSetup } from "../unpack.ts";
import { Diagonal } from "./diagonal.ts";
import type { TermKernels } from "./panel-kernels.ts";
import type { ProductTables } from "./tabulated-hamiltonian.ts";

export const LANES = LINE_BYTES / 8;

export interface TermScratch {
  tile: Float64Array;
  panel: Float64Array;
  row: Float64Array;
  work: Float64Array;
  /** Eight doubles for each orbital, Σ_p (pp↑|rr↓), and eight for the up strings' own energies. */
  field: Float64Array;
  /** Eight doubles for each r→s: the signed (qp↑|sr↓) of eight up excitations. */
  weights: Float64Array;
  addresses: Uint32Array;
}

export interface TermProductSetup extends ProductTables {
  module: WebAssembly.Module;
  unpack: UnpackSetup;
  layout: Layout;
  blockAt: number[];
  /** The address of the down strings' `occupied`. */
  occupied: number;
  rows: Int32Array;
  panels: Int32Array;
  scratch: TermScratch[];
}

export interface TermProductOrder {
  step: "unpack" | "multiply";
  vector: Float64Array;
  /** Rows in a task. */
  perTask: number;
}

class TermWorker {
  private readonly kernels: TermKernels;
  private readonly basis: Coordinates;
  private readonly unpacker: Unpacker;
  private readonly diagonal: Diagonal;
  private readonly group: LabelGroup;
  /** By the label that they add: the pairs of orbitals that down electrons move between. */
  private readonly downPairs: number[][];

  constructor(
    private readonly setup: TermProductSetup,
    private readonly scratch: TermScratch,
  ) {
    const { groupSize, sums, labels, orbitals: n, cross } = setup.terms;
    this.kernels = instantiate(setup.module, setup.unpack.memory);
    this.basis = new Coordinates(setup.layout);
    this.unpacker = new Unpacker(this.basis, setup.unpack, scratch.work);
    this.diagonal = new Diagonal(setup);
    this.group = new LabelGroup(groupSize, sums);
    this.downPairs = Array.from({ length: groupSize }, (): number[] => []);
    for (const [pair, largest] of cross?.largestDown.entries() ?? [])
      if (largest > 0)
        this.downPairs[this.group.subtract(labels[pair % n], labels[Math.floor(pair / n)])].push(pair);
  }

  perform({ step, vector, perTask }: TermProductOrder, task: number): void {
    const { rows, panels, blockAt } = this.setup;
    if (step === "unpack")
      this.unpacker.unpack(rows.subarray(task * perTask, (task + 1) * perTask), vector, blockAt);
    else
      for (let at = task * perTask; at < Math.min(panels.length, (task + 1) * perTask); at += LANES)
        this.multiply(panels.subarray(at, at + LANES), vector);
  }

  private rowAt(up: number): number {
    return this.unpacker.rowAt(up, this.basis.blocks.upLabel[up], this.setup.blockAt);
  }

  private multiply(rows: Int32Array, y: Float64Array): void {
    const { matrices, layout, unpack, blockAt, terms } = this.setup;
    const { panel, row } = this.scratch;
    const label = layout.blocks.upLabel[rows[0]];
    this.applyDownTerms(rows);
    const { singles, sameStart, same, sameValues } = matrices.up;
    for (let lane = 0; lane < LANES && rows[lane] >= 0; lane++) {
      const up = rows[lane];
      this.kernels.addUpTerms(
        row.byteOffset,
        panel.byteOffset + 8 * lane,
        this.unpacker.rowAt(0, label, blockAt),
        8 * unpack.stride[label],
        same.byteOffset + 4 * sameStart[up],
        sameValues.byteOffset + 8 * sameStart[up],
        sameStart[up + 1] - sameStart[up],
        layout.columnsUsed[up],
      );
      for (let g = 0; terms.cross && g < terms.groupSize; g++) {
        const end = singles.start[g * layout.toFirst.length + up + 1];
        for (let k = singles.start[g * layout.toFirst.length + up]; k < end; k += LANES)
          this.addCross(terms.cross, up, k, Math.min(LANES, end - k));
      }
      this.basis.pack(up, row, y, false);
    }
  }

  /** Sets the panel to the diagonal and the down spin's own terms. */
  private applyDownTerms(rows: Int32Array): void {
    const { matrices, layout, terms, energies, strings, occupied } = this.setup;
    const { tile, panel, field, addresses } = this.scratch;
    const n = terms.orbitals;
    let columns = 0;
    for (let lane = 0; lane < LANES; lane++) {
      const up = rows[lane] < 0 ? rows[0] : rows[lane];
      const felt = this.diagonal.fieldFor(up);
      for (let r = 0; r < n; r++) field[LANES * r + lane] = felt[r];
      field[LANES * n + lane] = terms.constant + energies.up[up];
      addresses[lane] = this.rowAt(up);
      columns = Math.max(columns, layout.columnsUsed[up]);
    }
    const [first, { electrons }] = [firstColumn(layout.blocks, rows[0]), strings.down];
    const { sameStart, same, sameValues } = matrices.down;
    this.kernels.interleave(tile.byteOffset, addresses.byteOffset, columnCount(layout.blocks, rows[0]));
    this.kernels.setDiagonal(
      panel.byteOffset,
      tile.byteOffset,
      field.byteOffset,
      field.byteOffset + LINE_BYTES * n,
      energies.down.byteOffset + 8 * first,
      occupied + 2 * electrons * first,
      electrons,
      columns,
    );
    this.kernels.addDownTerms(
      panel.byteOffset,
      tile.byteOffset - LINE_BYTES * first,
      sameStart.byteOffset + 4 * first,
      same.byteOffset,
      sameValues.byteOffset,
      columns,
    );
  }

  /** Adds Σ (qp↑|sr↓) E↑(p→q) E↓(r→s), for `count` up excitations into one label, from entry k of their table on. */
  private addCross({ values, rowAt, channelOf }: CrossTerms, up: number, k: number, count: number): void {
    const {
      matrices,
      layout: { blocks, columnsUsed },
    } = this.setup;
    const { tile, row, weights, addresses } = this.scratch;
    const source = matrices.up.singles.entries[k] >> 1;
    if (columnCount(blocks, source) === 0) return;
    const pairs = this.downPairs[this.group.subtract(blocks.upLabel[up], blocks.upLabel[source])];
    for (let lane = 0; lane < LANES; lane++) {
      const entry = lane < count ? k + lane : k;
      const sign = lane < count ? SIGNS[matrices.up.singles.entries[entry] & 1] : 0;
      const at = rowAt[matrices.up.singles.pairs[entry]];
      addresses[lane] = this.rowAt(matrices.up.singles.entries[entry] >> 1);
      for (const pair of pairs)
        weights[LANES * pair + lane] = sign * values[at + (channelOf as Int32Array)[pair]];
    }
    const down = matrices.down.singles;
    this.kernels.interleave(tile.byteOffset, addresses.byteOffset, columnCount(blocks, source));
    this.kernels.addCross(
      row.byteOffset,
      tile.byteOffset - LINE_BYTES * firstColumn(blocks, source),
      weights.byteOffset,
      down.start.byteOffset +
        4 * (blocks.partner[blocks.upLabel[source]] * blocks.downLabel.length + firstColumn(blocks, up)),
      down.entries.byteOffset,
      down.pairs.byteOffset,
      columnsUsed[up],
    );
  }
}

export const job: Job<TermProductSetup, TermProductOrder> = {
  url: builtFile("hamiltonians/products/general/product-job.js"),
  prepare(setup, thread) {
    const worker = new TermWorker(setup, setup.scratch[thread]);
    return (order, task) => worker.perform(order, task);
  },
};
