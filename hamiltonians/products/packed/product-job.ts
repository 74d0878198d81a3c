// H·x on packed words, block by block of rows. A block's entries are written when they are first needed, and stay in
// the store while that has room. Those that do not are written anew for each product, and give the same digits.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { inPrecisionOf, type Reals } from "../../../solvers/runtime/shared.ts";
import type { PackedLayout } from "../../bases/packed/coordinates.ts";
import {
  type MoveTable,
  type OrbitKernels,
  type OrbitTables,
  orbitKernels,
} from "../../bases/packed/orbit-kernels.ts";

export const UNPACKED_PER_TASK = 2 ** 13;

/** A narrow entry tells operations apart only by their classes, which the sectors that share it must not split. */
export interface EntryFormat {
  /** 0 for entries that are written out. */
  codeBits: number;
  classes: Uint16Array;
  classCount: number;
}

/** In the heap of the orbits. */
export interface RowStore extends EntryFormat {
  /** By block: where its rows begin, in words of `entries` and plus 1; 0 while they are not stored. */
  starts: Uint32Array;
  entries: Uint32Array;
  /** One word: those of `entries` that are taken. */
  used: Uint32Array;
}

export interface PackedScratch {
  kernels: Uint32Array;
  found: Uint8Array;
  rows: Uint32Array;
  sums: Float64Array;
  /** The coordinates of a task, on their way between a vector and the amplitudes. */
  stage: Float64Array;
}

export interface PackedProductSetup {
  tables: OrbitTables;
  layout: PackedLayout;
  moves: Record<"diagonal" | "others", MoveTable>;
  store: RowStore;
  /** By orbit, and by block whether that is written. */
  diagonal: Float64Array;
  hasDiagonal: Uint8Array;
  /** By code or operation, complex. */
  factors: Float64Array;
  /** As the kernels `pack` and `unpack` read them. */
  kept: Uint16Array;
  norms: Float64Array;
  /** ψ at the representatives. */
  amplitudes: Reals;
  scratch: PackedScratch[];
}

export type PackedOrder = { step: "unpack" | "multiply" | "diagonal"; vector: Reals };

class BlockWorker {
  private readonly kernels: OrbitKernels;
  private readonly scratch: PackedScratch;
  private readonly block: number;
  private readonly stage: Reals;

  constructor(
    private readonly setup: PackedProductSetup,
    thread: number,
  ) {
    this.scratch = setup.scratch[thread];
    this.kernels = orbitKernels(setup.tables, this.scratch.kernels);
    this.stage = inPrecisionOf(setup.amplitudes, this.scratch.stage);
    this.block = this.scratch.sums.length / 2;
  }

  perform({ step, vector }: PackedOrder, task: number): void {
    const { layout, amplitudes, store, factors, kept, norms, diagonal } = this.setup;
    const { kernels, stage } = this;
    const size = step === "unpack" ? UNPACKED_PER_TASK : this.block;
    const from = task * size;
    const length = Math.min(layout.placeOf.length - from, size);
    if (step !== "unpack" && this.setup.hasDiagonal[task] === 0)
      this.writeDiagonal(task, from, from + length);
    if (step === "diagonal") {
      this.copyDiagonal(from, from + length, vector);
      return;
    }
    const kind = layout.components - 1 + (amplitudes.BYTES_PER_ELEMENT === 4 ? 2 : 0);
    const own = amplitudes.byteOffset + amplitudes.BYTES_PER_ELEMENT * layout.components * from;
    const first = this.coordinatesBefore(from);
    const end = this.coordinatesBefore(from + length);
    if (step === "unpack") {
      stage.set(vector.subarray(first, end));
      kernels.unpack(kind, kept.byteOffset + 2 * from, length, norms.byteOffset, stage.byteOffset, own);
      return;
    }
    const rows = this.rowsOf(task, from, from + length);
    const sums = this.scratch.sums.byteOffset;
    kernels.gather(kind, rows, length, store.codeBits, factors.byteOffset, amplitudes.byteOffset, sums);
    kernels.pack(
      kind,
      kept.byteOffset + 2 * from,
      length,
      norms.byteOffset,
      sums,
      diagonal.byteOffset + 8 * from,
      own,
      stage.byteOffset,
    );
    vector.set(stage.subarray(0, end - first), first);
  }

  private coordinatesBefore(orbit: number): number {
    const { placeOf, components, amplitudes } = this.setup.layout;
    while (orbit < placeOf.length && placeOf[orbit] < 0) orbit++;
    return components * (orbit < placeOf.length ? placeOf[orbit] : amplitudes);
  }

  private writeDiagonal(task: number, from: number, to: number): void {
    const [{ tables, moves, diagonal, hasDiagonal }, { sums }] = [this.setup, this.scratch];
    const { at, count } = moves.diagonal;
    this.kernels.writeDiagonal(tables.words.byteOffset + 8 * from, to - from, at, count, sums.byteOffset);
    for (let orbit = from; orbit < to; orbit++) diagonal[orbit] = sums[2 * (orbit - from)];
    hasDiagonal[task] = 1;
  }

  private copyDiagonal(from: number, to: number, out: Reals): void {
    const { diagonal } = this.setup;
    const { placeOf, components } = this.setup.layout;
    for (let orbit = from; orbit < to; orbit++)
      for (let part = 0; placeOf[orbit] >= 0 && part < components; part++)
        out[components * placeOf[orbit] + part] = diagonal[orbit];
  }

  /** The address of a block's rows. */
  private rowsOf(task: number, from: number, to: number): number {
    const { starts, entries, used, codeBits, classes, classCount } = this.setup.store;
    if (starts[task] > 0) return entries.byteOffset + 4 * (starts[task] - 1);
    const [{ rows, found }, { tables, moves }] = [this.scratch, this.setup];
    const common = [
      tables.words.byteOffset + 8 * from,
      to - from,
      moves.others.at,
      moves.others.count,
      found.byteOffset,
      rows.byteOffset,
    ] as const;
    const end =
      codeBits > 0
        ? this.kernels.writeNarrowRows(...common, classes.byteOffset, classCount, codeBits)
        : this.kernels.writeWideRows(...common);
    const length = ((end >>> 0) - rows.byteOffset) / 4;
    const at = Atomics.load(used, 0) + length <= entries.length ? Atomics.add(used, 0, length) : Infinity;
    if (at + length <= entries.length) {
      entries.set(rows.subarray(0, length), at);
      starts[task] = at + 1;
    }
    return rows.byteOffset;
  }
}

export const job: Job<PackedProductSetup, PackedOrder> = {
  url: builtFile("hamiltonians/products/packed/product-job.js"),
  prepare(setup, thread) {
    const worker = new BlockWorker(setup, thread);
    return (order, task) => worker.perform(order, task);
  },
};
