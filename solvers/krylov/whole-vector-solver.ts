// The sector solver for an operator whose whole vector is stored. It chooses between iterating and diagonalising.

import type { VectorReader } from "../matrices/named-state.ts";
import { Column, componentsIn, type Operator, placesOf } from "../matrices/operator.ts";
import { isPart, partOf } from "../matrices/split.ts";
import { resolutionOf } from "../matrices/units.ts";
import type { Crossovers } from "../runtime/crossovers.ts";
import type { Monitor, StopReason } from "../runtime/monitor.ts";
import { Random } from "../runtime/random.ts";
import {
  type Bounds,
  type SearchView,
  type SectorSolver,
  type SolvedState,
  STAGES,
} from "../search/sector-solver.ts";
import { BoundedSector, DiagonalisedSector, DiagonalSector, productsWorthDiagonalising } from "./direct.ts";
import type { Eigensolver, Refinement, SectorRecord, WarmStart } from "./eigensolver.ts";
import { FourVectorSector } from "./four-vector-sector.ts";
import { IteratedSector } from "./iterated-sector.ts";
import { matrixOfOperator } from "./sector-matrix.ts";
import { type StagedContext, StagedSolver } from "./staged-solver.ts";
import { DIAGONAL } from "./vectors/space.ts";

/** One block of H. It is opened only while it is worked on. */
export interface WholeSector {
  /** Its amplitudes. If they are complex, the operator has twice as many coordinates. */
  dimension: number;
  isComplex?: boolean;
  /** How many equivalent blocks it stands for. */
  multiplicity: number;
  isDiagonal: boolean;
  /** Whether it is a matrix held in memory, of which nothing is known but its entries. */
  isStored?: boolean;
  /** The projected energy is taken against the operator's `start`, and not the heaviest of the lowest coordinates. */
  keepsStart: boolean;
  open(): Operator;
  warm?: WarmStart;
  /** An earlier run, whose record `warm` holds, showed it to lie above the answer. */
  dropped?: boolean;
}

/** What the sectors of one search share. */
export interface WholeVectorContext extends StagedContext {
  monitor: Monitor;
  seed: number;
  crossovers: Crossovers;
  /** The residual norm that a level must also reach, whatever its size. */
  residualTol?: number;
}

/** What a checkpoint can keep of a sector. The readers hold until the solver works again. */
export interface VectorSnapshot {
  record: SectorRecord | null;
  vectors: VectorReader[];
  open(): Operator;
}

/** A sector solver that holds whole vectors. */
export interface WholeSolver extends SectorSolver {
  /** Of the lowest levels. */
  readonly residualNorms: readonly number[];
  snapshot(): VectorSnapshot;
  /** Gives up a sector that has had no time slice, and keeps these bounds as its level. */
  dropWithin?(bounds: Bounds): void;
  /** Frees the vectors. */
  release(): void;
}

/** A stored matrix is diagonalised at once up to this multiple of the usual size, since nothing bounds its condition. */
const STORED_FACTOR = 4;

function eigensolverFor(sector: WholeSector, context: WholeVectorContext, stream: number): Eigensolver {
  const { dimension, isDiagonal, isStored, keepsStart, open, warm } = sector;
  const { workspace, monitor, tol, seed, crossovers, trustsRitzGap = false } = context;
  const components = componentsIn(sector);
  const length = components * dimension;
  if (isDiagonal) {
    const { ranks } = workspace.team;
    const scratch = async (operator: Operator): Promise<Float64Array> => {
      const space = await workspace.enter(null, length, 1);
      if (isPart(operator)) space.resize(length, 1, operator.part);
      return space.local(DIAGONAL);
    };
    return new DiagonalSector(() => partOf(open(), ranks), scratch, components, ranks);
  }
  const { basisSize, maxLevels, maxDiagonalised } = workspace.plan;
  const atOnce = Math.min(STORED_FACTOR * crossovers.diagonaliseUpTo, maxDiagonalised, monitor.columnsLeft);
  const isSmall = length <= Math.max(crossovers.diagonaliseUpTo, isStored ? atOnce : 0);
  if (isSmall || dimension <= 2 * (basisSize + maxLevels)) return new DiagonalisedSector(open, monitor, tol);
  // A block of a stored matrix that the preconditioner slows down shows only in the residual, so a loose tol
  // does not loosen that.
  const bySize = dimension <= crossovers.residualStopUpTo ? tol : Infinity;
  const residualTol = trustsRitzGap ? Infinity : isStored ? Math.min(tol, resolutionOf(open())) : bySize;
  const settings = {
    dimension,
    components,
    workspace,
    monitor,
    tol,
    residualTol: context.residualTol ?? residualTol,
    trustsRitzGap,
    keepsStart,
    warm,
    random: new Random(seed, stream),
  };
  const { store, plan } = workspace;
  return store && (plan.fourVectors || dimension >= crossovers.countOnFourFrom)
    ? new FourVectorSector(open, { ...settings, store, hasSinglePrecision: context.hasSinglePrecision })
    : new IteratedSector(matrixOfOperator(open, workspace.team, warm), settings);
}

export function solvedState(operator: Operator, vector: Float64Array): SolvedState {
  const projectedEnergyAt = (j: number): number => {
    const column = new Column(operator);
    if (!operator.isComplex) return column.load(j).dot(vector) / vector[j];
    const [re, im] = placesOf([j >> 1], 2);
    const along = column.load(re).dot(vector) * vector[re] + column.load(im).dot(vector) * vector[im];
    return along / (vector[re] ** 2 + vector[im] ** 2);
  };
  return { operator, vector, projectedEnergyAt };
}

export class WholeVectorSolver extends StagedSolver implements WholeSolver {
  private products = 0;

  /** `stream` tells its random numbers from those of the other sectors. */
  constructor(
    private readonly sector: WholeSector,
    protected override readonly context: WholeVectorContext,
    stream: number,
  ) {
    super(eigensolverFor(sector, context, stream), sector, context);
    this.dropped = sector.dropped === true && this.hasState;
  }

  async state(level: number, copy: number): Promise<SolvedState> {
    const vector = await this.engine.vector(level, copy);
    const [whole, { ranks }] = [this.sector.open(), this.context.workspace.team];
    return solvedState(this.engine instanceof DiagonalisedSector ? whole : partOf(whole, ranks), vector);
  }

  dropWithin(bounds: Bounds): void {
    this.engine = new BoundedSector(bounds);
    this.drop();
  }

  keep(): void {
    this.engine.keep?.();
  }

  snapshot(): VectorSnapshot {
    const { record = null, vectors = [] } = this.engine.snapshot?.() ?? {};
    return { record: record?.levels.length ? record : null, vectors, open: this.sector.open };
  }

  /**
   * A sector that starts on four vectors is done in one time slice, if its lowest level stands alone. If another
   * lies close, or the slice was a coarse one, Davidson's method goes on from their vector.
   */
  override async narrow(search: SearchView): Promise<StopReason | null> {
    const [{ engine, sector }, { workspace }] = [this, this.context];
    let stop = await super.narrow(search);
    if (!(engine instanceof FourVectorSector && workspace.plan.startsOnFour)) return stop;
    const isBehind = (): boolean => this.levels[0].floor > search.cutoff();
    if (!stop && !isBehind() && this.stage === STAGES.furtherLevels) stop = await super.narrow(search);
    if (stop || isBehind() || engine.restFloor > search.cutoff()) return stop;
    await engine.certify();
    const warm = { levels: 0, record: engine.snapshot().record, isExact: true };
    const settings = { ...engine.context, trustsRitzGap: false, warm };
    const davidson = new IteratedSector(matrixOfOperator(sector.open, workspace.team), settings);
    await engine.leave();
    workspace.transfer(engine, davidson);
    [this.engine, this.stage, this.shortfall] = [davidson, Math.min(this.stage, STAGES.furtherLevels), null];
    return null;
  }

  /** Where the iteration has cost as much as a diagonalisation would, or has stalled, that takes over. */
  protected override async refine(search: SearchView, request: Refinement): Promise<StopReason | null> {
    const { monitor, workspace, crossovers, tol } = this.context;
    const { dimension } = this;
    const length = componentsIn(this.sector) * dimension;
    const mayDiagonalise =
      this.engine instanceof IteratedSector &&
      crossovers.diagonaliseUpTo > 0 &&
      length <= workspace.plan.maxDiagonalised;
    const before = monitor.iterations - this.products;
    const isTooSlow = (): boolean =>
      mayDiagonalise && monitor.iterations - before > productsWorthDiagonalising(length);
    const stop = await super.refine(search, {
      ...request,
      enough: (...level) => isTooSlow() || request.enough(...level),
    });
    this.products = monitor.iterations - before;
    if (!(stop ? stop === "stalled" && mayDiagonalise : isTooSlow())) return stop;
    const limit = monitor.limitReached(dimension);
    if (limit) return limit;
    this.engine.discard();
    this.engine = new DiagonalisedSector(this.sector.open, monitor, tol);
    return this.engine.refine(request);
  }
}
