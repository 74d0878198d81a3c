// Any one- and two-body terms between all determinants, with the tables in one WebAssembly memory.
import type { Product } from "../../../solvers/matrices/operator.ts";
import { Heap, kernelModule } from "../../../solvers/runtime/heap.ts";
import { sharedCopy } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { Coordinates } from "../../bases/labelled/coordinates.ts";
import { BAND_ROWS, type Layout } from "../../bases/labelled/layout.ts";
import { countStrings } from "../../determinants/census.ts";
import type { Orbitals } from "../../determinants/label-group.ts";
import { binomial, Ranking } from "../../determinants/ranking.ts";
import { StringCollector, type StringTable, tableBytesPerString } from "../../determinants/string-table.ts";
import type { Spin, Terms } from "../../operators/terms.ts";
import { LINE_BYTES, planPanels } from "../panels.ts";
import { paddedRow, unpackSetup } from "../unpack.ts";
import { bySpin, termTables } from "./diagonal.ts";
import { job, LANES, type TermScratch } from "./product-job.ts";
import { meanMatrixBytes, type StringMatrices, stringMatrices } from "./string-matrices.ts";
import { TabulatedHamiltonian } from "./tabulated-hamiltonian.ts";

/** Amplitudes in a task: enough to outweigh handing it out. */
const TASK_SIZE = 2048;

function everyString(orbitals: Orbitals, electrons: number): StringTable {
  const collector = new StringCollector(orbitals, electrons);
  new Ranking(orbitals.labels.length, electrons).forEach((occupied) => {
    collector.addOrbitals(occupied);
  });
  return collector.finish().table;
}

/** The amplitudes of the largest sector, and the longest row. */
function extentOf(terms: Terms, orbitals: Orbitals): { source: number; columns: number } {
  const { up, down } = bySpin(terms, (spin) => countStrings(orbitals, terms[spin].electrons));
  const sizes = up.map((_, total) =>
    up.reduce((sum, rows, g) => sum + rows * paddedRow(down[orbitals.group.subtract(total, g)]), 0),
  );
  return { source: Math.max(...sizes), columns: Math.max(...down) + LANES };
}

const scratchBytes = ({ cross, orbitals }: Terms, columns: number): number =>
  (2 * LINE_BYTES + 8 + 8 * BAND_ROWS) * columns + (cross ? LINE_BYTES * orbitals ** 2 : 0);

export function denseTableBytes(
  terms: Terms,
  orbitals: Orbitals,
  threads: number,
): { total: number; heap: number } {
  const n = terms.orbitals;
  const { source, columns } = extentOf(terms, orbitals);
  let [heap, outside] = [8 * source + threads * scratchBytes(terms, columns), 0];
  for (const spin of terms.up === terms.down ? (["up"] as const) : (["up", "down"] as const)) {
    const { electrons } = terms[spin];
    heap += binomial(n, electrons) * (meanMatrixBytes(terms, spin) + 2 * electrons + 12);
    outside += binomial(n, electrons) * (2 * tableBytesPerString(n, electrons) + 24);
  }
  return { total: heap + outside, heap };
}

export class DenseHamiltonian extends TabulatedHamiltonian {
  private buffers: { source: Float64Array; occupied: Uint16Array; scratch: TermScratch[] } | null = null;

  static of(terms: Terms, orbitals: Orbitals): DenseHamiltonian {
    const heap = new Heap();
    const strings = bySpin(terms, (spin) => everyString(orbitals, terms[spin].electrons));
    return new DenseHamiltonian(
      terms,
      orbitals,
      heap,
      strings,
      bySpin(terms, (spin) => stringMatrices(terms, spin, strings[spin].data, heap)),
    );
  }

  private constructor(
    terms: Terms,
    private readonly orbitals: Orbitals,
    private readonly heap: Heap,
    strings: Record<Spin, StringTable>,
    readonly matrices: Record<Spin, StringMatrices>,
  ) {
    super(termTables(terms, { up: strings.up.data, down: strings.down.data }, heap), strings, matrices);
  }

  /** There is one set of buffers, so products must not run at the same time. */
  product(layout: Layout, team: Team): Product {
    const { source, occupied, scratch } = this.buffersFor(team.threads);
    const [basis, unpack] = [new Coordinates(layout), unpackSetup(this.heap, source, layout, 8)];
    const { upStart } = layout.blocks;
    const blockAt = [0];
    for (const [label, stride] of unpack.stride.entries())
      blockAt.push(blockAt[label] + (upStart[label + 1] - upStart[label]) * stride);
    const [rows, panels] = [sharedCopy(Int32Array, basis.rows), planPanels(basis, 8)];
    const module = kernelModule("hamiltonians/products/general/panel-kernels");
    const loadedJob = team.load(
      job,
      {
        ...this.tables,
        matrices: this.matrices,
        module,
        unpack,
        layout,
        blockAt,
        occupied: occupied.byteOffset,
        rows,
        panels,
        scratch,
      },
      scratch.length,
    );
    const perTask = BAND_ROWS * Math.ceil(TASK_SIZE / BAND_ROWS / Math.max(...unpack.stride));
    return {
      apply: async (x, y, abandon) =>
        (await loadedJob.run(
          { step: "unpack", vector: x, perTask },
          Math.ceil(rows.length / perTask),
          abandon,
        )) &&
        loadedJob.run({ step: "multiply", vector: y, perTask }, Math.ceil(panels.length / perTask), abandon),
      release: () => loadedJob.release(),
    };
  }

  private buffersFor(threads: number): NonNullable<DenseHamiltonian["buffers"]> {
    const { terms, strings } = this.tables;
    const { source, columns } = extentOf(terms, this.orbitals);
    const doubles = (length: number): Float64Array => this.heap.allocate(Float64Array, length);
    if (!this.buffers) {
      this.buffers = {
        source: doubles(source),
        occupied: this.heap.allocate(Uint16Array, strings.down.occupied.length),
        scratch: [],
      };
      this.buffers.occupied.set(strings.down.occupied);
    }
    const scratch = this.heap.scratchFor(threads, this.buffers.scratch, scratchBytes(terms, columns), () => ({
      tile: doubles(LANES * columns),
      panel: doubles(LANES * columns),
      row: doubles(columns),
      work: doubles(BAND_ROWS * columns),
      field: doubles(LANES * (terms.orbitals + 1)),
      weights: doubles(terms.cross ? LANES * terms.orbitals ** 2 : 0),
      addresses: this.heap.allocate(Uint32Array, LANES),
    }));
    return { ...this.buffers, scratch };
  }
}
