// One sector of the search, on its whole vector.
import type { VectorReader } from "../matrices/named-state.ts";
import { Column, type Operator } from "../matrices/operator.ts";
import type { Crossovers } from "../runtime/crossovers.ts";
import { logarithmicFraction, type Monitor, type StopReason } from "../runtime/monitor.ts";
import { Random } from "../runtime/random.ts";
import { hiddenDepth } from "../search/error-bounds.ts";
import type { Level } from "../search/level.ts";
import { rankOf } from "../search/ranking.ts";
import {
  type Claim,
  type SectorSolver,
  type SolvedState,
  STAGES,
  type Standing,
} from "../search/sector-solver.ts";
import { DIAGONAL } from "./davidson.ts";
import { DiagonalisedSector, DiagonalSector, productsWorthDiagonalising } from "./direct.ts";
import type { Eigensolver, Refinement, RitzLevel, SectorRecord, WarmStart } from "./eigensolver.ts";
import { IteratedSector } from "./iterated-sector.ts";
import type { Workspace } from "./workspace.ts";

/** One block of H. It is opened only while it is worked on. */
export interface WholeSector {
  dimension: number;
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
export interface WholeVectorContext {
  workspace: Workspace;
  monitor: Monitor;
  tol: number;
  seed: number;
  crossovers: Crossovers;
  /** The η of `hiddenDepth`. */
  hiddenAmplitude: number;
  /** For a step within another method, which makes its own checks: stop on the gap between the Ritz values. */
  trustsRitzGap?: boolean;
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
  /** Frees the vectors. */
  release(): void;
}

/** The residuals, as shares of the coupling scale, at which the two coarse time slices end. */
const SLICE_ENDS = [1e-2, 3e-4];
/** The level above the wanted ones is narrowed until its floor shows at least this share of its distance as a gap. */
const SHOWN_GAP = 0.2;
/** A stored matrix is diagonalised at once up to this multiple of the usual size, since nothing bounds its condition. */
const STORED_FACTOR = 4;

export class WholeVectorSolver implements WholeSolver {
  readonly dimension: number;
  readonly multiplicity: number;
  dropped: boolean;
  shortfall: StopReason | null = null;
  private engine: Eigensolver;
  /** The stage of its next time slice; beyond the last when it is done. */
  private stage: number = STAGES.coarse;
  private products = 0;
  private firstError: number | null = null;

  /** `stream` tells its random numbers from those of the other sectors. */
  constructor(
    private readonly sector: WholeSector,
    private readonly context: WholeVectorContext,
    stream: number,
  ) {
    const { dimension, isDiagonal, isStored, keepsStart, open, warm } = sector;
    const { workspace, monitor, tol, seed, crossovers, trustsRitzGap = false } = context;
    const { room, maxLevels, maxDiagonalised } = workspace.plan;
    const atOnce = Math.min(STORED_FACTOR * crossovers.diagonaliseUpTo, maxDiagonalised, monitor.columnsLeft);
    const isSmall =
      dimension <= Math.max(crossovers.diagonaliseUpTo, 2 * (room + maxLevels), isStored ? atOnce : 0);
    // A block of a stored matrix that the preconditioner slows down shows only in the residual.
    const stopsOnResidual = !trustsRitzGap && (isStored || dimension <= crossovers.residualStopUpTo);
    this.dimension = dimension;
    this.multiplicity = sector.multiplicity;
    if (isDiagonal)
      this.engine = new DiagonalSector(open, async () =>
        (await workspace.enter(null, dimension)).vector(DIAGONAL),
      );
    else if (isSmall) this.engine = new DiagonalisedSector(open, monitor, tol);
    else
      this.engine = new IteratedSector(open, {
        dimension,
        workspace,
        monitor,
        tol,
        residualTol: context.residualTol ?? (stopsOnResidual ? tol : Infinity),
        trustsRitzGap,
        keepsStart,
        warm,
        random: new Random(seed, stream),
      });
    this.dropped = sector.dropped === true && this.engine.levels.length > 0;
  }

  get levels(): Level[] {
    return this.engine.levels.map((level, index) => {
      const { energy, errorEstimate, converged, copies } = level;
      return {
        energy,
        errorEstimate,
        floor: this.floorOf(level, index),
        ceiling: energy,
        rank: energy,
        converged,
        copies,
      };
    });
  }

  get residualNorms(): number[] {
    return this.engine.levels.map(({ residualNorm }) => residualNorm);
  }

  get isComplete(): boolean {
    return this.engine.isComplete;
  }

  get stored(): number {
    return this.dimension;
  }

  get hasState(): boolean {
    return this.engine.levels.length > 0;
  }

  get projectedEnergy(): number | null {
    return this.engine.projectedEnergy();
  }

  get progress(): number {
    const [lowest] = this.engine.levels;
    return lowest ? logarithmicFraction(this.firstError ?? 0, lowest.errorEstimate, this.context.tol) : 0;
  }

  claim(): Claim | null {
    return this.stage > STAGES.furtherLevels ? null : { stage: this.stage, order: rankOf(this) };
  }

  async narrow(standing: Standing): Promise<StopReason | null> {
    if (this.stage < STAGES.lowestLevel && standing.survivors.length === 1) this.stage = STAGES.lowestLevel;
    const stage = this.stage++;
    const stop = await (stage === STAGES.furtherLevels
      ? this.findGap(standing)
      : this.lower(stage, standing));
    standing.report();
    if (stop !== "stalled") return stop;
    if (stage >= STAGES.lowestLevel) [this.shortfall, this.stage] = [stop, Infinity];
    return null;
  }

  async certify(): Promise<void> {
    await this.engine.certify?.();
  }

  async state(level: number, copy: number): Promise<SolvedState> {
    const [vector, operator] = [await this.engine.vector(level, copy), this.sector.open()];
    return {
      operator,
      vector,
      projectedEnergyAt: (j) => new Column(operator).load(j).dot(vector) / vector[j],
    };
  }

  snapshot(): VectorSnapshot {
    const { record = null, vectors = [] } = this.engine.snapshot?.() ?? {};
    return { record: record?.levels.length ? record : null, vectors, open: this.sector.open };
  }

  drop(): void {
    this.dropped = true;
    this.release();
  }

  release(): void {
    this.engine.discard();
  }

  /**
   * The lowest level starts near the low states. A further one starts from plain noise, whose residual is small
   * beside its energy from the first, so it shows nothing until it is close to an eigenvector.
   */
  private floorOf({ energy, converged, errorEstimate, residualNorm }: RitzLevel, index: number): number {
    if (converged) return energy - errorEstimate;
    const couplingScale = index === 0 ? this.engine.couplingScale : 0;
    return energy - hiddenDepth(residualNorm, this.context.hiddenAmplitude, couplingScale);
  }

  /** Works on the lowest level until the sector can be dropped, or the time slice of this stage is over. */
  private async lower(stage: number, standing: Standing): Promise<StopReason | null> {
    const sliceEnd = SLICE_ENDS[stage - STAGES.coarse] ?? 0;
    const isOver = (level: RitzLevel): boolean => {
      // A sector that is clearly behind goes on until it can be dropped, since a new slice costs several products.
      const isBehind = level.energy - level.residualNorm > rankOf(standing.leader);
      const share = isBehind ? Math.min(sliceEnd, SLICE_ENDS[1]) : sliceEnd;
      return (
        this.floorOf(level, 0) > standing.cutoff() || level.residualNorm < share * this.engine.couplingScale
      );
    };
    const [lowest] = this.engine.levels;
    if (lowest && (lowest.converged || (sliceEnd > 0 && isOver(lowest)))) return null;
    return this.refine(standing, {
      levels: 1,
      enough: (level, _, looksConverged) => looksConverged || isOver(level),
      singlePrecision: sliceEnd > 0,
    });
  }

  /**
   * A mixture of two close levels looks converged, and its Ritz values show no small gap. So further levels
   * are started, each from new noise, until one lies above those wanted. Its floor is a gap that was seen.
   */
  private async findGap(standing: Standing): Promise<StopReason | null> {
    const { trustsRitzGap } = this.context;
    const firstAbove = (): number => {
      const cutoff = standing.cutoff();
      return this.engine.levels.findIndex((level, index) => this.floorOf(level, index) > cutoff);
    };
    const gapEdge = (): number => this.levels[firstAbove()]?.floor ?? -Infinity;
    const enough: Refinement["enough"] = (level, index, looksConverged) => {
      const [above, cutoff] = [firstAbove(), standing.cutoff()];
      if (above < 0) return looksConverged;
      return (
        index > above || this.floorOf(level, index) - cutoff > SHOWN_GAP * Math.abs(level.energy - cutoff)
      );
    };
    const { states } = standing.goal;
    const most = trustsRitzGap ? states : this.mostLevels(standing);
    let stop: StopReason | null = null;
    for (let levels = Math.min(most, this.engine.levels.length); !stop; levels++) {
      stop = await this.refine(standing, { levels, enough, gapEdge });
      if (!stop && (this.engine.isComplete || firstAbove() >= 0)) return null;
      if (levels >= most) break;
    }
    if (trustsRitzGap || (stop && stop !== "stalled")) return stop;
    // No gap could be shown, so the wanted levels must pass on their residuals alone.
    const levels = Math.min(states, this.dimension);
    return this.refine(standing, {
      levels,
      enough: (level, index) => this.floorOf(level, index) > standing.cutoff(),
    });
  }

  /** Once one sector has more states in the lowest level than it can hold, no count can succeed, and the others try less. */
  private mostLevels(standing: Standing): number {
    if (!(this.engine instanceof IteratedSector)) return Infinity;
    const cutoff = standing.cutoff();
    const isUncountable = standing.survivors.some(
      (other) =>
        other !== this &&
        !other.isComplete &&
        !other.claim(standing) &&
        other.levels.every(({ floor }) => floor <= cutoff),
    );
    return Math.min(
      this.context.workspace.plan.maxLevels,
      isUncountable ? standing.goal.states + 1 : Infinity,
    );
  }

  /** Where the iteration has cost as much as a diagonalisation would, or has stalled, that takes over. */
  private async refine(standing: Standing, request: Refinement): Promise<StopReason | null> {
    const { monitor, workspace, crossovers, tol } = this.context;
    const { dimension } = this;
    const mayDiagonalise =
      this.engine instanceof IteratedSector &&
      crossovers.diagonaliseUpTo > 0 &&
      dimension <= workspace.plan.maxDiagonalised;
    const before = monitor.iterations - this.products;
    const isTooSlow = (): boolean =>
      mayDiagonalise && monitor.iterations - before > productsWorthDiagonalising(dimension);
    const stop = await this.engine.refine({
      ...request,
      enough: (...level) => isTooSlow() || request.enough(...level),
      onChange: () => {
        this.firstError ??= this.engine.levels[0].errorEstimate;
        standing.report();
      },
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
