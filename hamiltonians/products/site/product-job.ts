// H·x in the site basis. A panel holds the amplitudes of a few up representatives with every down string, so the down
// hops and the diagonal never leave it. The up hops are the same with the spins exchanged, on the blocks' other lines.
// With spin flip one panel serves both: it holds own lines up to its orbits, and other lines beyond them.

import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { Reals } from "../../../solvers/runtime/shared.ts";
import { BAND_HEIGHT } from "../../bases/site/bands.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import { listOrbitals } from "../../determinants/strings.ts";
import type { TermBatch } from "../../operators/term-batches.ts";
import type { Spin } from "../../operators/terms.ts";
import type { HopTables } from "./hop-tables.ts";
import { type LineKernels, type LineMaps, lineKernels, PlainLineKernels } from "./line-kernels.ts";
import { LineTransfer, type Slab, type Stretch } from "./line-transfer.ts";
import { type HopKernel, type HopRange, hopKernel, lanesOf } from "./panel-kernels.ts";
import { RestRows } from "./rest-rows.ts";
import type { Buffers } from "./segment-job.ts";
import { fillField, fillSums } from "./string-fields.ts";

/** In the heap. */
export interface SiteScratch {
  tile: Reals;
  panel: Reals;
  sums: Reals;
  stage: Reals;
  offsets: Int32Array;
}

export interface SiteProductTerms {
  tables: Record<Spin, HopTables>;
  /** As in `SiteTerms`. */
  opposite: Float64Array;
  rest: TermBatch | null;
}

/** What the kernels need in the memory of a vector. */
export interface HeapTables extends Pick<SiteProductTerms, "tables"> {
  memory: WebAssembly.Memory;
  layout: SiteLayout;
  maps: LineMaps;
  /** By thread. */
  scratch: SiteScratch[];
  /** Null in one process. */
  slab: Buffers | null;
}

/** Its own tables lie beside x. */
export interface SiteProductSetup extends SiteProductTerms, HeapTables {
  modules: Record<"hops" | "lines", WebAssembly.Module>;
  /** Those for y, if that lies in another memory or in the other half. */
  target: HeapTables | null;
  /** By panel: the number of the last product in which it has set its rows of y. */
  written: Int32Array;
}

/** Task i is the panel `top` - i of the representatives of `spin`. Over ranks, the tasks run through the `bands`. */
export interface SiteProductOrder {
  spin: Spin;
  top: number;
  bands?: number[];
  serial: number;
  x: Reals;
  y: Reals;
  /** Whether x and y lie in those memories. */
  isResident: boolean;
}

/** A thread's way between a panel and a vector in one memory. */
interface Transfer {
  lines: LineTransfer;
  kernels: LineKernels;
  plain: LineKernels;
  panel: Reals;
  slab: Slab | null;
}

class PanelWorker {
  private readonly hop: HopKernel;
  private readonly scratch: SiteScratch;
  private readonly source: Transfer;
  private readonly target: Transfer;
  private readonly rest: RestRows | null;
  private readonly field: Float64Array;
  private readonly occupied: Int32Array;
  private readonly lanes: number;

  constructor(
    private readonly setup: SiteProductSetup,
    thread: number,
  ) {
    this.scratch = setup.scratch[thread];
    this.lanes = lanesOf(this.scratch.panel);
    this.hop = hopKernel(setup.modules.hops, setup.memory);
    const transferIn = ({ layout, tables, maps, memory, scratch, slab }: HeapTables): Transfer => ({
      lines: new LineTransfer(layout, tables, scratch[thread].offsets, this.lanes),
      kernels: lineKernels(maps, scratch[thread].stage, setup.modules.lines, memory),
      plain: new PlainLineKernels(layout),
      panel: scratch[thread].panel,
      slab,
    });
    this.source = transferIn(setup);
    this.target = setup.target ? transferIn(setup.target) : this.source;
    this.rest = setup.rest && new RestRows(setup.rest, setup.layout, setup.tables.down.lineOf);
    this.field = new Float64Array(Math.sqrt(setup.opposite.length));
    this.occupied = new Int32Array(setup.layout.up.electrons);
  }

  perform({ spin, top, bands, serial, x, y, isResident }: SiteProductOrder, task: number): void {
    const { source, target } = this;
    const [reader, writer] = [source, target].map(({ kernels, plain }) => (isResident ? kernels : plain));
    const { layout, tables, written } = this.setup;
    const { tile, panel, sums } = this.scratch;
    const height = this.lanes / layout.components;
    const index = bands ? this.enterBand(bands, task, BAND_HEIGHT / height) : top - task;
    if (index * height >= layout[spin].typeOf.length) return;
    const [first, end] = [index * height, Math.min((index + 1) * height, layout[spin].typeOf.length)];
    const stretches = this.stretchesOf(spin, first, end);
    for (const stretch of stretches) source.lines.unpack(stretch, reader, x, tile);
    for (let a = first; spin === "up" && layout.half === null && a < end; a++)
      this.setField(a, (a - first) * layout.components);
    for (const range of this.rangesOf(spin, first, end))
      this.hop(panel, tile, spin === "up" ? tables.down : tables.up, sums, range);
    // With spin flip each coordinate is packed from two lines, so each has half of the other terms.
    for (let a = first; spin === "up" && a < end; a++)
      this.rest?.addRow(
        layout.up.orbitStart[a],
        x,
        layout.spinFlip ? 0.5 : 1,
        panel,
        (a - first) * layout.components,
        this.lanes,
      );
    if (this.setup.target && this.setup.target.memory !== this.setup.memory) target.panel.set(panel);
    for (const stretch of stretches) {
      if (!stretch.isOwn) continue;
      target.lines.pack(stretch, writer, target.panel, y);
      if (layout.spinFlip && stretch.from === stretch.orbit && stretch.to > stretch.from)
        target.lines.pack(stretch, writer, target.panel, y, 1);
    }
    if (layout.spinFlip && !bands) {
      Atomics.store(written, index, serial);
      Atomics.notify(written, index);
      // The later panels were taken up first, so this wait is short.
      for (let later = index + 1; later <= top; later++)
        for (let seen = Atomics.load(written, later); seen !== serial; seen = Atomics.load(written, later))
          Atomics.wait(written, later, seen);
    }
    for (const stretch of stretches) if (!stretch.isOwn) target.lines.pack(stretch, writer, target.panel, y);
  }

  /** Gives the task's panel, and turns to its band's part of the slab. */
  private enterBand(bands: number[], task: number, panels: number): number {
    const [place, rows] = [Math.floor(task / panels), this.setup.layout.up.typeOf.length];
    for (const { lines, slab } of [this.source, this.target])
      lines.slab = slab && { values: slab.values, starts: slab.starts.subarray(place * rows) };
    return bands[place] * panels + (task % panels);
  }

  private stretchesOf(spin: Spin, first: number, end: number): Stretch[] {
    const { layout } = this.setup;
    const [{ typeOf }, others] = [layout[spin], (spin === "up" ? layout.down : layout.up).typeOf.length];
    const stretches: Stretch[] = [];
    const add = (isOwn: boolean, orbit: number, count: number, from: number, to: number): void => {
      stretches.push({ isOwn, orbit, count, lane: (orbit - first) * layout.components, from, to });
    };
    for (let orbit = first, next = first; orbit < end; orbit = next) {
      while (next < end && typeOf[next] === typeOf[orbit]) next++;
      if (!layout.spinFlip) {
        add(spin === "up", orbit, next - orbit, 0, others);
        continue;
      }
      add(true, orbit, next - orbit, 0, orbit);
      add(false, orbit, next - orbit, next, others);
      for (let a = orbit; a < next; a++) {
        add(true, a, 1, orbit, a);
        add(true, a, 1, a, a + 1);
        add(false, a, 1, a + 1, next);
      }
    }
    return stretches;
  }

  /** A coordinate gets the field of the other spin on its own line. If its other line is in this panel too, each has half. */
  private rangesOf(spin: Spin, first: number, end: number): HopRange[] {
    const { layout, tables } = this.setup;
    const [{ size, orbitStart }, lanes] = [
      spin === "up" ? layout.down : layout.up,
      (end - first) * layout.components,
    ];
    if (layout.half !== null) {
      // A hop leads to the other half, so only the strings that make up its parity with one of the lanes are wanted.
      const [{ parities, typeOf }, { evenLines }] = [layout[spin], spin === "up" ? tables.down : tables.up];
      const wanted = [first, end - 1].map((orbit) => 1 ^ parities[typeOf[orbit]] ^ (layout.half as number));
      return [
        {
          from: wanted.includes(0) ? 0 : evenLines,
          to: wanted.includes(1) ? size : evenLines,
          lanes,
          share: 0,
        },
      ];
    }
    if (!layout.spinFlip) return [{ from: 0, to: size, lanes, share: spin === "up" ? 1 : 0 }];
    // In another order the own lines lie anywhere.
    if (!tables.down.isByOrbit) return [{ from: 0, to: size, lanes, share: 0.5 }];
    return [
      { from: 0, to: orbitStart[first], lanes, share: 1 },
      { from: orbitStart[first], to: orbitStart[end], lanes, share: 0.5 },
      { from: orbitStart[end], to: size, lanes, share: 0 },
    ];
  }

  private setField(a: number, lane: number): void {
    const { layout, opposite, tables } = this.setup;
    const { field, occupied } = this;
    listOrbitals(layout.up, layout.up.orbitStart[a], occupied);
    fillField(opposite, occupied, field);
    for (let c = 0; c < layout.components; c++)
      fillSums(field, tables.down.width, this.scratch.sums, lane + c, this.lanes);
  }
}

export const job: Job<SiteProductSetup, SiteProductOrder> = {
  url: builtFile("hamiltonians/products/site/product-job.js"),
  prepare(setup, thread) {
    const worker = new PanelWorker(setup, thread);
    return (order, task) => worker.perform(order, task);
  },
};
