// The two halves of the way from sites to plane waves, a panel to a task. First the down strings of the rows are
// transformed, which gives φ(a, q). Then the up strings of a column q are, which gives ψ(p, q).
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { instantiate } from "../../../solvers/runtime/heap.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { SiteCoordinates } from "../../bases/site/site-coordinates.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import { LANES, LINE, type RotationKernels } from "./rotation-kernels.ts";
import { type StringTransform, transformPanel } from "./string-transform.ts";
import type { UpOrbits } from "./up-orbits.ts";

export interface WaveSetup {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  layout: SiteLayout;
  vector: Float64Array;
  up: StringTransform;
  down: StringTransform;
  orbits: UpOrbits;
  /** The rank of each down string of the basis. */
  downRanks: Int32Array;
  /** By operation: -1 if it conjugates, and else 1. */
  conjugations: Float64Array;
  /** By thread, in the memory. `weights` are by line. */
  scratch: { panel: Float64Array; weights: Float64Array }[];
  /** For each orbit a, φ(a, q) of up to `room` strings q. Complex numbers have their two parts side by side. */
  kept: Float64Array;
  room: number;
  /** The amplitudes of an order's columns, each from a multiple of `stride` on. */
  amplitudes: Float64Array;
  stride: number;
}

export interface RowOrder {
  kind: "rows";
  /** The down strings of plane waves to keep. */
  downs: Int32Array;
  isWeighing: boolean;
}

export interface ColumnRequest {
  /** By operation: the place among those kept of the string that it takes to this column's, and the factor that it gives. */
  sources: Int32Array;
  factors: Float64Array;
  /** The up strings of plane waves that are wanted. */
  first: number;
  end: number;
}

export type WaveOrder = RowOrder | { kind: "columns"; columns: ColumnRequest[] };

/** Writes the amplitudes that one lane of a transformed panel has at these strings of plane waves, from `at` on. */
function readWaves(
  { lineOf, phases }: StringTransform,
  panel: Float64Array,
  lane: number,
  strings: Int32Array,
  out: Float64Array,
  at: number,
): void {
  for (let i = 0; i < strings.length; i++) {
    const string = strings[i];
    const re = panel[LINE * lineOf[string] + lane];
    const im = panel[LINE * lineOf[string] + lane + LANES];
    out[at + 2 * i] = phases[2 * string] * re - phases[2 * string + 1] * im;
    out[at + 2 * i + 1] = phases[2 * string] * im + phases[2 * string + 1] * re;
  }
}

class WaveWorker {
  private readonly kernels: RotationKernels;
  private readonly coordinates: SiteCoordinates;
  private readonly panel: Float64Array;
  private readonly weights: Float64Array;
  /** 0, 1, 2, …, so that a range of up strings is a list too. */
  private readonly ups: Int32Array;
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;

  constructor(
    private readonly setup: WaveSetup,
    thread: number,
  ) {
    this.kernels = instantiate(setup.module, setup.memory);
    this.coordinates = new SiteCoordinates(setup.layout);
    this.panel = setup.scratch[thread].panel;
    this.weights = setup.scratch[thread].weights;
    this.ups = new Int32Array(setup.up.size).map((_, string) => string);
    this.real = new Float64Array(setup.down.size);
    this.imaginary = new Float64Array(setup.down.size);
  }

  transformRows({ downs, isWeighing }: RowOrder, top: number): void {
    const { kernels, panel } = this;
    const { down, orbits, kept, room } = this.setup;
    const rows = orbits.rows.length;
    const lanes = Math.min(LANES, rows - top);
    for (let lane = 0; lane < lanes; lane++) this.loadRow(orbits.rows[top + lane], lane);
    transformPanel(kernels, down, panel);
    const lengths = Array.from({ length: LANES }, (_, lane) =>
      lane < lanes ? orbits.lengths[top + lane] : 0,
    );
    if (isWeighing) kernels.weigh(this.weights.byteOffset, panel.byteOffset, down.size, ...lengths);
    for (let lane = 0; lane < lanes; lane++)
      readWaves(down, panel, lane, downs, kept, 2 * room * (top + lane));
  }

  transformColumns(columns: ColumnRequest[], left: number): void {
    const { up, amplitudes, stride } = this.setup;
    const own = columns.slice(left, left + LANES);
    for (const [lane, column] of own.entries()) this.loadColumn(column, lane);
    transformPanel(this.kernels, up, this.panel);
    for (const [lane, { first, end }] of own.entries())
      readWaves(up, this.panel, lane, this.ups.subarray(first, end), amplitudes, (left + lane) * stride);
  }

  private loadRow(row: number, lane: number): void {
    const { panel, real, imaginary } = this;
    const { vector, downRanks } = this.setup;
    this.coordinates.readRow(row, vector, real, imaginary);
    for (let d = 0; d < downRanks.length; d++) {
      panel[LINE * downRanks[d] + lane] = real[d];
      panel[LINE * downRanks[d] + lane + LANES] = imaginary[d];
    }
  }

  /** φ(ga, gq) is φ(a, q), or its conjugate, times the phases of the two images and the inverse character. */
  private loadColumn({ sources, factors }: ColumnRequest, lane: number): void {
    const { panel } = this;
    const { kept, room, conjugations, orbits } = this.setup;
    const { orbitOf, operationOf, phases } = orbits;
    for (let rank = 0; rank < orbitOf.length; rank++) {
      const g = operationOf[rank];
      const at = 2 * (orbitOf[rank] * room + sources[g]);
      const cos = factors[2 * g] * phases[2 * rank] - factors[2 * g + 1] * phases[2 * rank + 1];
      const sin = factors[2 * g] * phases[2 * rank + 1] + factors[2 * g + 1] * phases[2 * rank];
      const im = conjugations[g] * kept[at + 1];
      panel[LINE * rank + lane] = cos * kept[at] - sin * im;
      panel[LINE * rank + lane + LANES] = sin * kept[at] + cos * im;
    }
  }
}

export const job: Job<WaveSetup, WaveOrder> = {
  url: builtFile("hamiltonians/states/plane-waves/wave-job.js"),
  prepare(setup, thread) {
    const worker = new WaveWorker(setup, thread);
    return (order, task) =>
      order.kind === "rows"
        ? worker.transformRows(order, LANES * task)
        : worker.transformColumns(order.columns, LANES * task);
  },
};
