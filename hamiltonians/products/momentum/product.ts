// Plans H·x in the momentum basis, where the interaction is (U/N) Σ_q ρ↑(q) ρ↓(-q); product-job.ts does the work.
import type { Product } from "../../../solvers/matrices/operator.ts";
import { type Heap, kernelModule } from "../../../solvers/runtime/heap.ts";
import { sharedCopy } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { Coordinates } from "../../bases/labelled/coordinates.ts";
import { BAND_ROWS, type Layout } from "../../bases/labelled/layout.ts";
import { orderOf } from "../../symmetry/symmetry.ts";
import { LINE_BYTES, type Precision, planPanels } from "../panels.ts";
import { type UnpackSetup, unpackSetup } from "../unpack.ts";
import { type Batch, job, type PanelScratch, type SpinTables } from "./product-job.ts";

export interface ProductBuffers {
  /** The unpacked blocks. */
  source: Float64Array;
  /** By thread, for as many as there is room. */
  scratch: PanelScratch[];
  tileColumns: number;
}

/** What the product reads of a Hamiltonian. All of it lies in the `heap`. */
export interface FactorisedTables {
  readonly heap: Heap;
  readonly up: SpinTables;
  readonly down: SpinTables;
  readonly coupling: number;
  readonly hartree: number;
  productBuffers(threads: number): ProductBuffers;
}

/** Amplitudes in a task: enough to outweigh handing it out. */
const TASK_SIZE = 16384;

/** The blocks of x that are read together take at most so much, to stay in the last-level cache. */
const RUN_BYTES = 6 * 2 ** 20;

function planBatches(
  basis: Coordinates,
  { stride, bytes }: UnpackSetup,
  unpackLength: number,
  tileColumns: number,
): Batch[] {
  const { upStart, downStart, upLabel, partner } = basis.blocks;
  const plans: Omit<Batch, "rows">[] = [];
  let [used, runStart] = [Number.POSITIVE_INFINITY, 0];
  for (const [downLabel, label] of partner.entries()) {
    const size = (upStart[label + 1] - upStart[label]) * stride[label];
    if (used + size > unpackLength) {
      plans.push({ cuts: [downLabel, downLabel], blockAt: stride.map(() => -1) });
      [used, runStart] = [0, 0];
    }
    const { cuts, blockAt } = plans[plans.length - 1];
    const isFull = downStart[downLabel + 1] - downStart[cuts[cuts.length - 2]] > tileColumns;
    if (isFull || (used > runStart && bytes * (used + size - runStart) > RUN_BYTES)) {
      cuts.push(downLabel);
      runStart = used;
    }
    cuts[cuts.length - 1] = downLabel + 1;
    blockAt[label] = used;
    used += size;
  }
  const {
    rows,
    layout: { upImages },
  } = basis;
  const rowsFor = (blockAt: number[]): Int32Array =>
    sharedCopy(
      Int32Array,
      rows.filter((up) => upImages.some((images) => blockAt[upLabel[images[up] >> 1]] >= 0)),
    );
  return plans.map(({ cuts, blockAt }) => ({ cuts, blockAt, rows: rowsFor(blockAt) }));
}

/** A Hamiltonian has one set of buffers, so its products must not run at the same time. */
export function factorisedProduct(
  tables: FactorisedTables,
  layout: Layout,
  team: Team,
  bytes: Precision,
): Product {
  const basis = new Coordinates(layout);
  const { heap, up, down, coupling, hartree } = tables;
  const { source, scratch, tileColumns } = tables.productBuffers(team.threads);
  const unpack = unpackSetup(heap, source, layout, bytes);
  const batches = planBatches(basis, unpack, source.byteLength / bytes, tileColumns);
  const [panels, height] = [planPanels(basis, bytes), LINE_BYTES / bytes];
  const module = kernelModule("hamiltonians/products/momentum/panel-kernels");
  const loadedJob = team.load(
    job,
    {
      module,
      unpack,
      layout,
      up,
      down,
      coupling,
      hartree,
      batches,
      panels,
      scratch,
    },
    scratch.length,
  );
  const rowsPerTask = BAND_ROWS * Math.ceil(TASK_SIZE / BAND_ROWS / Math.max(...unpack.stride));
  const fitting = Math.floor(
    Math.min(...scratch.map(({ panels }) => panels.byteLength)) /
      LINE_BYTES /
      Math.max(...basis.blocks.downStart.slice(1).map((end, g) => end - basis.blocks.downStart[g])),
  );
  const isCached = batches.length === 1 && bytes * basis.dimension * orderOf(layout.symmetry) < 2 * RUN_BYTES;
  const tasks = scratch.length * Math.ceil(panels.length / height / fitting / scratch.length);
  const panelsPerTask = Math.min(
    fitting,
    Math.ceil(isCached ? rowsPerTask / height / 4 : panels.length / height / tasks),
  );
  return {
    async apply(x, y, abandon) {
      for (const [batch, { rows }] of batches.entries()) {
        const unpacking = { step: "unpack", batch, vector: x, perTask: rowsPerTask } as const;
        if (!(await loadedJob.run(unpacking, Math.ceil(rows.length / rowsPerTask), abandon))) return false;
        const multiply = { step: "multiply", batch, vector: y, perTask: panelsPerTask } as const;
        if (!(await loadedJob.run(multiply, Math.ceil(panels.length / height / panelsPerTask), abandon)))
          return false;
      }
      return true;
    },
    release: () => loadedJob.release(),
  };
}
