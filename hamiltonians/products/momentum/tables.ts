import type { Product } from "../../../solvers/matrices/operator.ts";
import { Heap } from "../../../solvers/runtime/heap.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { BAND_ROWS, type Layout } from "../../bases/labelled/layout.ts";
import { completeTable, emptyTable, sourceTableBytes } from "../../determinants/excitation-table.ts";
import type { LabelGroup } from "../../determinants/label-group.ts";
import { binomial } from "../../determinants/ranking.ts";
import { StringSet } from "../../determinants/string-set.ts";
import { LINE_BYTES } from "../panels.ts";
import type { StringHamiltonian } from "../sector.ts";
import { paddedRow } from "../unpack.ts";
import type { FilledBand } from "./filled-band.ts";
import { type FactorisedTables, factorisedProduct, type ProductBuffers } from "./product.ts";
import type { SpinTables } from "./product-job.ts";

/** A tile of so many columns stays in a core's second-level cache. */
const TILE_COLUMNS = 6656;
/** The panels of a task take up to so many columns. The more there are, the more rows they read in common. */
const GROUP_COLUMNS = 2 ** 17;
/** And those of all threads up to so many. */
const ALL_GROUP_COLUMNS = 2 ** 22;
/** Blocks are unpacked together up to so many amplitudes. */
export const UNPACK_LENGTH = 2 ** 27;

function bufferSizes(
  { stringCounts }: FilledBand,
  threads: number,
  unpackLength: number,
): {
  source: number;
  columns: number;
  tileColumns: number;
  groupColumns: number;
  scratchBytes: number;
} {
  const columns = Math.max(...stringCounts.down);
  const everyRow = stringCounts.up.reduce((sum, count) => sum + count) * paddedRow(columns);
  const source = Math.max(
    Math.max(...stringCounts.up) * paddedRow(columns),
    Math.min(everyRow, unpackLength),
  );
  const tileColumns = Math.max(columns, TILE_COLUMNS);
  const groupColumns = Math.max(
    columns,
    Math.min(GROUP_COLUMNS, Math.floor(Math.min(ALL_GROUP_COLUMNS, everyRow) / threads)),
  );
  const scratchBytes = LINE_BYTES * (tileColumns + groupColumns) + 8 * (BAND_ROWS + 1) * columns;
  return { source, columns, tileColumns, groupColumns, scratchBytes };
}

/** What the tables and the product's buffers will take, in all and of the one WebAssembly memory. */
export function tableBytes(
  model: FilledBand,
  threads: number,
  unpackLength: number,
): { total: number; heap: number } {
  const sites = model.band.length;
  const spins = [...new Set([model.up, model.down])];
  const sum = (bytes: (electrons: number) => number): number =>
    spins.reduce((total, electrons) => total + bytes(electrons), 0);
  const strings = sum(
    (electrons) => binomial(sites, electrons) * (64 + 4 * model.orbitals.pointGroup.length + sites / 8),
  );
  const energies = sum(
    (electrons) => (8 + 4 * model.orbitals.pointGroup.length) * binomial(sites, electrons),
  );
  if (model.isDiagonal) return { total: strings + energies, heap: energies };
  const { source, scratchBytes } = bufferSizes(model, threads, unpackLength);
  const heap =
    sum((electrons) => sourceTableBytes(sites, electrons, sites)) +
    energies +
    8 * source +
    threads * scratchBytes;
  return { total: strings + heap, heap };
}

/**
 * All that is stored of a Hubbard Hamiltonian in the momentum basis: the strings of each spin,
 * with their kinetic energies and single excitations.
 */
export class MomentumTables implements StringHamiltonian, FactorisedTables {
  readonly group: LabelGroup;
  readonly maxColumnEntries: number;
  readonly upperBound: number;
  readonly isDiagonal: boolean;
  readonly heap = new Heap();
  readonly upStrings: StringSet;
  readonly downStrings: StringSet;
  readonly up: SpinTables;
  readonly down: SpinTables;
  readonly coupling: number;
  readonly hartree: number;
  private buffers: ProductBuffers | null = null;

  constructor(
    private readonly model: FilledBand,
    readonly unpackLength: number,
  ) {
    const tablesOf = (strings: StringSet): SpinTables => ({
      singles: model.isDiagonal
        ? emptyTable("source", 0, this.heap)
        : completeTable(strings, model.orbitals, "source", this.heap),
      kinetic: strings.sums(model.band, this.heap.allocate(Float64Array, strings.size)),
    });
    const sameSpins = model.up === model.down;
    this.upStrings = new StringSet(model.orbitals, model.up, model.stringOrder);
    this.downStrings = sameSpins ? this.upStrings : new StringSet(model.orbitals, model.down);
    this.up = tablesOf(this.upStrings);
    this.down = sameSpins ? this.up : tablesOf(this.downStrings);
    this.group = model.orbitals.group;
    this.maxColumnEntries = model.maxColumnEntries;
    this.upperBound = model.upperBound;
    this.isDiagonal = model.isDiagonal;
    this.coupling = model.coupling;
    this.hartree = model.hartree;
  }

  energy(up: number, down: number): number {
    return this.up.kinetic[up] + this.hartree + this.down.kinetic[down];
  }

  column(up: number, down: number, ups: Int32Array, downs: Int32Array, values: Float64Array): number {
    const { group, coupling, upStrings } = this;
    const { entries, start, stride } = this.down.singles;
    const upSingles = this.up.singles;
    const total = group.add(upStrings.labelOf[up], this.downStrings.labelOf[down]);
    ups[0] = up;
    downs[0] = down;
    values[0] = this.energy(up, down);
    let count = 1;
    for (let i = up * upSingles.stride, end = i + upSingles.stride; i < end; i++) {
      const upEntry = upSingles.entries[i];
      const range = down * (group.size + 1) + group.subtract(total, upStrings.labelOf[upEntry >> 1]);
      for (let k = start[range]; k < start[range + 1]; k++) {
        const downEntry = entries[down * stride + k];
        ups[count] = upEntry >> 1;
        downs[count] = downEntry >> 1;
        values[count++] = (1 - 2 * ((upEntry ^ downEntry) & 1)) * coupling;
      }
    }
    return count;
  }

  product(layout: Layout, team: Team, rough = false): Product {
    return factorisedProduct(this, layout, team, rough ? 4 : 8);
  }

  productBuffers(threads: number): ProductBuffers {
    const { source, columns, tileColumns, groupColumns, scratchBytes } = bufferSizes(
      this.model,
      threads,
      this.unpackLength,
    );
    this.buffers ??= { source: this.heap.allocate(Float64Array, source), scratch: [], tileColumns };
    const scratch = this.heap.scratchFor(threads, this.buffers.scratch, scratchBytes, () => ({
      tile: this.heap.allocate(Float64Array, (LINE_BYTES / 8) * (tileColumns + 8)),
      panels: this.heap.allocate(Float64Array, (LINE_BYTES / 8) * groupColumns),
      row: this.heap.allocate(Float64Array, columns),
      work: this.heap.allocate(Float64Array, BAND_ROWS * (columns + 4) + 8 * this.model.up),
      ranges: this.heap.allocate(Uint32Array, 8),
    }));
    return { ...this.buffers, scratch };
  }
}
