// A stored matrix that falls into blocks. An iteration hardly sees a block whose lowest state converges slowly,
// so each block is a sector of a search of its own.

import { readerOf, type VectorReader } from "../matrices/named-state.ts";
import { amplitudesIn, componentsIn } from "../matrices/operator.ts";
import { blocksOf } from "../matrices/structure.ts";
import { diagonalBlocks, type Restricted, widened } from "../matrices/transforms.ts";
import type { StopReason } from "../runtime/monitor.ts";
import type { Goal, Level } from "../search/level.ts";
import { Search } from "../search/search.ts";
import { type Priority, type SolvedState, STAGES } from "../search/sector-solver.ts";
import type { WarmStart } from "./eigensolver.ts";
import {
  solvedState,
  type VectorSnapshot,
  type WholeSector,
  type WholeSolver,
  type WholeVectorContext,
  WholeVectorSolver,
} from "./whole-vector-solver.ts";

/** Further connected parts share the last block. Their discs lie highest, and the noise of the start reaches them. */
const MAX_BLOCKS = 32;

class BlockSolver implements WholeSolver {
  readonly multiplicity = 1;
  readonly dropped = false;
  readonly dimension: number;
  readonly stored: number;
  readonly progress = 0;
  shortfall: StopReason | null = null;
  /** The real numbers in a vector. */
  private readonly length: number;
  private stopReason: StopReason | null = null;
  private readonly search: Search<WholeVectorSolver>;

  constructor(
    private readonly sector: WholeSector,
    private readonly blocks: Restricted[],
    context: WholeVectorContext,
    goal: Goal,
  ) {
    const { dimension, warm, open } = sector;
    this.length = componentsIn(sector) * dimension;
    const warmStartOf = (whole: WarmStart, { indices }: Restricted): WarmStart => ({
      levels: whole.levels,
      fill: (level, _, out) => {
        const vector = new Float64Array(this.length);
        whole.fill(level, open(), vector);
        for (const [place, j] of indices.entries()) out[place] = vector[j];
      },
    });
    const solvers = blocks.map((block, stream) => {
      const own = { ...sector, dimension: amplitudesIn(block), keepsStart: false, open: () => block };
      return new WholeVectorSolver({ ...own, warm: warm && warmStartOf(warm, block) }, context, stream);
    });
    this.search = new Search(solvers, goal, context.monitor);
    this.dimension = dimension;
    this.stored = dimension;
  }

  get levels(): Level[] {
    const { search, stopReason } = this;
    return this.merged().map(({ level }, index) => {
      if (stopReason === "tolerance") return level;
      const errorEstimate = index === 0 ? (search.errorEstimate(search.best) ?? Infinity) : Infinity;
      return { ...level, errorEstimate, floor: level.energy - errorEstimate, converged: false };
    });
  }

  get residualNorms(): number[] {
    return this.merged().map(({ solver, index }) => solver.residualNorms[index]);
  }

  /** A block that was dropped has no level among those wanted. */
  get isComplete(): boolean {
    return this.stopReason === "tolerance" && this.search.degeneracy() !== null;
  }

  get hasState(): boolean {
    return this.search.survivors.some(({ hasState }) => hasState);
  }

  get projectedEnergy(): number | null {
    return this.search.leader.projectedEnergy;
  }

  priority(): Priority | null {
    return this.stopReason ? null : { stage: STAGES.lowestLevel, order: 0 };
  }

  async narrow(): Promise<StopReason | null> {
    this.stopReason = await this.search.run();
    if (this.stopReason === "stalled") this.shortfall = this.stopReason;
    return this.stopReason === "tolerance" || this.shortfall ? null : this.stopReason;
  }

  async state(level: number, copy: number): Promise<SolvedState> {
    const { solver, index } = this.merged()[level];
    const own = await solver.state(index, copy);
    return solvedState(this.sector.open(), widened(own.operator as Restricted, own.vector));
  }

  /** The blocks do not overlap, so one vector holds the k-th level of each. */
  snapshot(): VectorSnapshot {
    const snapshots = this.search.sectors.map((solver) => solver.snapshot());
    const levels = Math.max(...snapshots.map(({ vectors }) => vectors.length));
    const joined = (level: number): VectorReader => {
      const whole = new Float64Array(this.length);
      for (const [block, { indices }] of this.blocks.entries()) {
        const own = new Float64Array(indices.length);
        snapshots[block].vectors[level]?.(0, own);
        for (const [place, j] of indices.entries()) whole[j] = own[place];
      }
      return readerOf(whole);
    };
    return {
      record: null,
      vectors: Array.from({ length: levels }, (_, level) => joined(level)),
      open: this.sector.open,
    };
  }

  /** A stored matrix is the only sector of its search, so it is never dropped. */
  drop(): void {}

  release(): void {
    for (const solver of this.search.sectors) solver.release();
  }

  private merged(): { solver: WholeVectorSolver; index: number; level: Level }[] {
    return this.search.survivors
      .flatMap((solver) => solver.levels.map((level, index) => ({ solver, index, level })))
      .sort((a, b) => a.level.energy - b.level.energy);
  }
}

/** The solver for a sector's whole vector. */
export function wholeSolverFor(
  sector: WholeSector,
  context: WholeVectorContext,
  goal: Goal,
  stream: number,
): WholeSolver {
  const blocks = sector.isStored && !sector.isDiagonal ? blocksOf(sector.open(), MAX_BLOCKS) : [];
  if (blocks.length < 2) return new WholeVectorSolver(sector, context, stream);
  return new BlockSolver(sector, diagonalBlocks(sector.open(), blocks), context, goal);
}
