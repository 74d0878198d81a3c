// H between the orbits of one group, which all its sectors share: the moves, the diagonal, and the stored rows.
import type { Product } from "../../../solvers/matrices/operator.ts";
import { noteAllocation, type Reals, sharedArray, singlesIn } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { characterValues, type PackedLayout } from "../../bases/packed/coordinates.ts";
import { FOUND_BYTES, WIDE_ENTRY_BYTES } from "../../bases/packed/kernel-constants.ts";
import type { Moves } from "../../bases/packed/moves.ts";
import { type MoveTable, moveTableOf, scratchLength, valuesOf } from "../../bases/packed/orbit-kernels.ts";
import type { Orbits } from "../../bases/packed/orbits.ts";
import { reduced } from "../../symmetry/turns.ts";
import {
  type EntryFormat,
  job,
  type PackedOrder,
  type PackedScratch,
  type RowStore,
  UNPACKED_PER_TASK,
} from "./product-job.ts";

/** The entries of a block, at most. */
const BLOCK_ENTRIES = 2 ** 15;
/** More codes would not stay in the caches. */
const MOST_CODE_BITS = 13;
/** So many rows tell how long the others are, and the store gets this much more than they suggest. */
const [SAMPLED_ROWS, MARGIN] = [256, 1.2];
/** What a store leaves of its heap, for `add` and for the threads: a few vectors, and this much. */
const RESERVED_BYTES = 2 ** 27;

const bitsFor = (count: number): number => Math.max(1, Math.ceil(Math.log2(count)));

/** The bits of a narrow entry's code, or 0 if it has no room for so many codes beside the orbit. */
export function codeBitsFor(orbits: number, values: number, classes: number): number {
  const bits = bitsFor(2 * values * classes + 2);
  return bits <= MOST_CODE_BITS && bits + bitsFor(orbits) <= 32 ? bits : 0;
}

export const scratchBytes = (longestRow: number): number =>
  WIDE_ENTRY_BYTES * (BLOCK_ENTRIES + 3 * longestRow) + 2 ** 18;

function writeKept({ placeOf, stabilisers }: PackedLayout, kept: Uint16Array): void {
  for (let orbit = 0; orbit < placeOf.length; orbit++)
    kept[orbit] = placeOf[orbit] < 0 ? 0 : stabilisers[orbit];
}

/** As gather-kernels.as.ts reads them: the characters for wide entries, and else each code's value times its character. */
function writeFactors(
  values: [number, number][],
  layout: PackedLayout,
  format: EntryFormat,
  areSingles: boolean,
  out: Float64Array,
): void {
  const [characters, { codeBits, classes, classCount }] = [characterValues(layout), format];
  // `turn` is -1 where the amplitude is to be conjugated, which only singles can do.
  const write = (code: number, re: number, im: number, turn = 1): void =>
    areSingles
      ? new Float32Array(out.buffer, out.byteOffset + 16 * code, 4).set([re, turn * re, im, turn * im])
      : out.set([re, im], 2 * code);
  if (codeBits === 0) {
    out.set(characters);
    return;
  }
  write(0, 0, 0);
  for (const [number, [re, im]] of values.entries()) {
    for (const [g, own] of classes.entries()) {
      const turn = layout.conjugates[g] ? -1 : 1;
      const [c, s, code] = [
        characters[2 * g],
        turn * characters[2 * g + 1],
        2 * (1 + number * classCount + own),
      ];
      write(code, re * c - im * s, re * s + im * c, turn);
      write(code + 1, im * s - re * c, -re * s - im * c, turn);
    }
  }
}

/** The bytes that the stores of one Hamiltonian may still take. */
export interface StoreBudget {
  bytes: number;
}

export interface OrbitProduct extends Product {
  apply(x: Reals, y: Reals, abandon?: () => boolean): Promise<boolean>;
  fillDiagonal(out: Reals): Promise<unknown>;
}

export class OrbitMatrix {
  readonly moves: Record<keyof Moves, MoveTable>;
  /** No row has more entries than the moves. */
  readonly block: number;
  private readonly values: [re: number, im: number][];
  private readonly scratch: PackedScratch[] = [];
  private readonly stores = new Map<string, RowStore>();
  /** By orbit, once a product has written it. */
  readonly diagonal: Float64Array;
  private readonly hasDiagonal: Uint8Array;
  private buffers: (Record<"amplitudes" | "factors" | "norms", Float64Array> & { kept: Uint16Array }) | null =
    null;
  /** The product whose tables the buffers hold. */
  private user: object | null = null;

  constructor(
    readonly orbits: Orbits,
    { diagonal, others }: Moves,
    private readonly budget: StoreBudget,
  ) {
    const { heap, tables, kernels, count } = orbits;
    const tableOf = (own: Moves["others"]): MoveTable => moveTableOf(own, tables.group, kernels, heap);
    this.moves = { diagonal: tableOf(diagonal), others: tableOf(others) };
    this.values = valuesOf(others).values;
    this.block = Math.ceil(Math.min(count, 2048, BLOCK_ENTRIES / (others.length + 1)));
    this.diagonal = heap.allocate(Float64Array, count);
    this.hasDiagonal = sharedArray(Uint8Array, this.blocks);
  }

  /** The main thread's may be used between two products. */
  scratchOf(thread: number): PackedScratch {
    const [{ heap, tables }, longest] = [this.orbits, this.moves.others.count];
    this.scratch[thread] ??= {
      kernels: heap.allocate(Uint32Array, scratchLength(tables.group)),
      found: heap.allocate(Uint8Array, FOUND_BYTES * (longest + 1)),
      rows: heap.allocate(Uint32Array, (this.block * (8 + WIDE_ENTRY_BYTES * longest)) / 4),
      stage: heap.allocate(Float64Array, 2 * Math.min(this.orbits.count, UNPACKED_PER_TASK) + 2),
      sums: heap.allocate(Float64Array, 2 * this.block),
    };
    return this.scratch[thread];
  }

  /** Writes one orbit's row with wide entries into the main thread's scratch, and gives their number. */
  writeRow(orbit: number): number {
    const [{ rows, found }, { at, count }, { kernels, tables }] = [
      this.scratchOf(0),
      this.moves.others,
      this.orbits,
    ];
    kernels.writeWideRows(
      tables.words.byteOffset + 8 * orbit,
      1,
      at,
      count,
      found.byteOffset,
      rows.byteOffset,
    );
    return rows[0];
  }

  isNarrowFor(layout: PackedLayout): boolean {
    return this.formatFor(layout).codeBits > 0;
  }

  /** Products of one matrix share their buffers, so they must not run at the same time. `onUnpacked` may change the amplitudes. */
  product(
    layout: PackedLayout,
    team: Team,
    takesSingles: boolean,
    onUnpacked?: (amplitudes: Reals) => void,
  ): OrbitProduct {
    const { heap, tables, count, order } = this.orbits;
    this.buffers ??= {
      amplitudes: heap.allocate(Float64Array, 2 * count),
      kept: heap.allocate(Uint16Array, count),
      norms: heap.allocate(Float64Array, 2 * order + 2),
      factors: heap.allocate(Float64Array, 2 * Math.max(order, 2 ** MOST_CODE_BITS)),
    };
    const { buffers, moves, diagonal, hasDiagonal } = this;
    const scratch = Array.from({ length: team.threads }, (_, thread) => this.scratchOf(thread));
    const store = this.storeFor(layout);
    const amplitudes = takesSingles ? singlesIn(buffers.amplitudes) : buffers.amplitudes;
    const loaded = team.load(job, {
      tables,
      layout,
      moves,
      store,
      diagonal,
      hasDiagonal,
      ...buffers,
      amplitudes,
      scratch,
    });
    const run = (order: PackedOrder, abandon?: () => boolean): Promise<boolean> =>
      loaded.run(
        order,
        order.step === "unpack" ? Math.ceil(count / UNPACKED_PER_TASK) : this.blocks,
        abandon,
      );
    const apply = async (x: Reals, y: Reals, abandon?: () => boolean): Promise<boolean> => {
      if (this.user !== loaded) {
        this.user = loaded;
        writeKept(layout, buffers.kept);
        buffers.norms.set(Array.from(layout.norms).flatMap((norm) => [norm, norm && 1 / norm]));
        writeFactors(this.values, layout, store, takesSingles, buffers.factors);
      }
      await run({ step: "unpack", vector: x });
      onUnpacked?.(amplitudes);
      return run({ step: "multiply", vector: y }, abandon);
    };
    return {
      apply,
      ...(takesSingles && { applyToSingles: apply }),
      fillDiagonal: (vector) => run({ step: "diagonal", vector }),
      release: () => loaded.release(),
    };
  }

  private get blocks(): number {
    return Math.ceil(this.orbits.count / this.block);
  }

  /** The narrowest that serves: one for all sectors, one for those with this pattern of characters, or entries that are written out. */
  private formatFor({ characters, conjugates }: PackedLayout): { own: number[]; codeBits: number } {
    const { tables, count } = this.orbits;
    const names = Array.from(characters, (turns, g) => `${reduced(turns).toFixed(9)} ${conjugates[g]}`);
    const distinct = [...new Set(names)];
    const formats = [[...names.keys()], names.map((name) => distinct.indexOf(name))].map((own) => ({
      own,
      codeBits: tables.group.turns ? 0 : codeBitsFor(count, this.values.length, new Set(own).size),
    }));
    return formats.find(({ codeBits }) => codeBits > 0) ?? formats[0];
  }

  private storeFor(layout: PackedLayout): RowStore {
    const [{ heap, count }, { own, codeBits }] = [this.orbits, this.formatFor(layout)];
    return this.stores.getOrInsertComputed(own.join(), () => {
      const classes = heap.allocate(Uint16Array, own.length);
      classes.set(own);
      const sampled = Array.from({ length: Math.min(count, SAMPLED_ROWS) }, (_, i) =>
        this.writeRow(Math.floor(((i + 0.5) * count) / Math.min(count, SAMPLED_ROWS))),
      );
      const perRow = 4 + (MARGIN * sampled.reduce((sum, length) => sum + length, 0)) / sampled.length;
      const wished = count * perRow * (codeBits > 0 ? 4 : WIDE_ENTRY_BYTES);
      const bytes = Math.max(
        0,
        Math.min(wished, this.budget.bytes, heap.freeBytes - RESERVED_BYTES - 32 * count),
      );
      this.budget.bytes -= bytes;
      noteAllocation(bytes);
      return {
        codeBits,
        classes,
        classCount: new Set(own).size,
        starts: heap.allocate(Uint32Array, this.blocks),
        used: heap.allocate(Uint32Array, 1),
        entries: heap.allocate(Uint32Array, Math.floor(bytes / 4)),
      };
    });
  }
}
