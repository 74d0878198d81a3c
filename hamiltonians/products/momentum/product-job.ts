// The interaction is (U/N) Σ_q ρ↑(q) ρ↓(-q). A row is the amplitudes of one up string, a column those of one
// down string, and a block the rows of one momentum, their label. For a panel of a few rows, ρ↑(q) sums the rows
// that their excitations lead to into a tile; ρ↓(-q) then sums columns of the tile into each column of the panel.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { firstColumn } from "../../bases/blocks.ts";
import { Coordinates } from "../../bases/labelled/coordinates.ts";
import type { Layout } from "../../bases/labelled/layout.ts";
import type { ExcitationTable } from "../../determinants/excitation-table.ts";
import { LINE_BYTES } from "../panels.ts";
import { Unpacker, type UnpackSetup } from "../unpack.ts";
import { type PanelKernels, panelKernels } from "./panel-kernels.ts";

export interface SpinTables {
  singles: ExcitationTable<"source">;
  /** By string: Σ ε(k) over its electrons. */
  kinetic: Float64Array;
}

export interface PanelScratch {
  tile: Float64Array;
  /** For all panels of a task. */
  panels: Float64Array;
  row: Float64Array;
  work: Float64Array;
  ranges: Uint32Array;
}

/** The blocks of x that are unpacked at one time. */
export interface Batch {
  /** Their down labels are cut into runs, from cuts[i] up to cuts[i + 1], that each fit a tile, and whose blocks fit the cache. */
  cuts: number[];
  /** As in an `UnpackSetup`. */
  blockAt: number[];
  /** The rows to unpack. */
  rows: Int32Array;
}

export interface ProductSetup {
  module: WebAssembly.Module;
  unpack: UnpackSetup;
  layout: Layout;
  up: SpinTables;
  down: SpinTables;
  /** U / N, and the Hartree energy of q = 0. */
  coupling: number;
  hartree: number;
  batches: Batch[];
  /** As `planPanels` gives them. */
  panels: Int32Array;
  scratch: PanelScratch[];
}

/** A task is `perTask` rows to unpack from `vector`, or as many panels to work out and pack into it. */
export interface ProductOrder {
  step: "unpack" | "multiply";
  batch: number;
  vector: Float64Array;
  perTask: number;
}

interface Panel {
  rows: Int32Array;
  columns: number;
  address: number;
}

class PanelWorker {
  private readonly kernels: PanelKernels;
  private readonly basis: Coordinates;
  private readonly unpacker: Unpacker;

  constructor(
    private readonly setup: ProductSetup,
    private readonly scratch: PanelScratch,
  ) {
    this.kernels = panelKernels(setup.module, setup.unpack.memory, setup.unpack.bytes);
    this.basis = new Coordinates(setup.layout);
    this.unpacker = new Unpacker(this.basis, setup.unpack, scratch.work);
  }

  perform({ step, batch: index, vector, perTask }: ProductOrder, task: number): void {
    const { batches, unpack, panels } = this.setup;
    const height = LINE_BYTES / unpack.bytes;
    const batch = batches[index];
    if (step === "unpack") {
      this.unpacker.unpack(batch.rows.subarray(task * perTask, (task + 1) * perTask), vector, batch.blockAt);
      return;
    }
    const group: Panel[] = [];
    let address = this.scratch.panels.byteOffset;
    for (
      let at = task * perTask * height;
      at < Math.min(panels.length, (task + 1) * perTask * height);
      at += height
    ) {
      const rows = panels.subarray(at, at + height);
      let columns = 0;
      for (const up of rows) if (up >= 0) columns = Math.max(columns, this.setup.layout.columnsUsed[up]);
      group.push({ rows, columns, address });
      address += LINE_BYTES * columns;
    }
    this.scratch.panels.fill(0, 0, (address - this.scratch.panels.byteOffset) / 8);
    // All panels read one run's blocks while those are in the cache.
    for (let run = 0; run + 1 < batch.cuts.length; run++)
      for (const panel of group) this.interact(panel, batch, run);
    for (const { rows, address } of group) {
      for (let lane = 0; lane < height && rows[lane] >= 0; lane++) {
        this.finishRow(rows[lane], address + unpack.bytes * lane, batch);
        this.basis.pack(rows[lane], this.scratch.row, vector, index > 0);
      }
    }
  }

  private interact({ rows, columns, address }: Panel, batch: Batch, run: number): void {
    const { blocks } = this.basis;
    const { entries, stride, start } = this.setup.down.singles;
    const first = firstColumn(blocks, rows[0]);
    const ranges = start.byteOffset + 2 * first * blocks.downStart.length;
    const from = batch.cuts[run];
    const to = batch.cuts[run + 1];
    const tileBase = this.scratch.tile.byteOffset - LINE_BYTES * blocks.downStart[from];
    for (let label = from; label < to; label++) this.gather(rows, label, tileBase, batch);
    this.kernels.addDownExcitations(
      address,
      tileBase,
      entries.byteOffset + 4 * first * stride,
      4 * stride,
      ranges + 2 * from,
      ranges + 2 * to,
      2 * blocks.downStart.length,
      columns,
    );
  }

  /** Fills the tile columns of one down label. */
  private gather(rows: Int32Array, downLabel: number, tileBase: number, { blockAt }: Batch): void {
    const { upStart, downStart, upLabel, partner } = this.basis.blocks;
    const {
      unpack: { bytes, stride },
      up: { singles },
    } = this.setup;
    const { ranges, work } = this.scratch;
    const label = partner[downLabel];
    const columns = downStart[downLabel + 1] - downStart[downLabel];
    if (label === upLabel[rows[0]] || columns === 0) return;
    const base = this.unpacker.rowAt(0, label, blockAt);
    const together = 16 / bytes;
    for (let lane = 0; lane < rows.length && rows[lane] >= 0; lane += together) {
      for (let i = 0; i < 2 * together; i++) {
        const row = rows[lane + (i >> 1)];
        ranges[i] =
          row < 0
            ? 0
            : singles.entries.byteOffset +
              4 * (row * singles.stride + singles.start[row * upStart.length + label + (i & 1)]);
      }
      const tile = tileBase + LINE_BYTES * downStart[downLabel] + bytes * lane;
      this.kernels.gather(tile, ranges.byteOffset, base, bytes * stride[label], columns, work.byteOffset);
    }
  }

  /** Takes the row at the address `lane` out of its panel, and adds the diagonal in the batch that holds the row itself. */
  private finishRow(up: number, lane: number, { blockAt }: Batch): void {
    const { blocks } = this.basis;
    const { coupling, hartree, up: ups, down: downs, layout } = this.setup;
    const label = blocks.upLabel[up];
    this.kernels.takeRow(
      this.scratch.row.byteOffset,
      lane,
      coupling,
      blockAt[label] < 0 ? 0 : this.unpacker.rowAt(up, label, blockAt),
      downs.kinetic.byteOffset + 8 * firstColumn(blocks, up),
      ups.kinetic[up] + hartree,
      layout.columnsUsed[up],
    );
  }
}

export const job: Job<ProductSetup, ProductOrder> = {
  url: builtFile("hamiltonians/products/momentum/product-job.js"),
  prepare(setup, thread) {
    const worker = new PanelWorker(setup, setup.scratch[thread]);
    return (order, task) => worker.perform(order, task);
  },
};
