// Narrows a sector's energy intervals in stages, and decides when it is done. It sees only levels and residuals,
// so it serves any eigensolver on any space of vectors.
import { logarithmicFraction, type StopReason } from "../runtime/monitor.ts";
import { hiddenDepth, scaleForPoorStart } from "../search/error-bounds.ts";
import type { Level } from "../search/level.ts";
import { rankOf } from "../search/ranking.ts";
import { type IntervalSolver, type Priority, type SearchView, STAGES } from "../search/sector-solver.ts";
import type { Eigensolver, Refinement, RitzLevel } from "./eigensolver.ts";
import { IteratedSector, SINGLE_PRECISION_FROM } from "./iterated-sector.ts";
import type { Workspace } from "./workspace.ts";

export interface StagedContext {
  workspace: Workspace;
  tol: number;
  /** The η of `hiddenDepth`. */
  hiddenAmplitude: number;
  /** The low coordinates say little about the low states, as in the site basis, so a start is hardly better than noise. */
  hasPoorStart?: boolean;
  /** For a step within another method, which makes its own checks: stop on the gap between the Ritz values. */
  trustsRitzGap?: boolean;
  /** Whether the product is faster in single precision, if that is known. */
  hasSinglePrecision?: boolean;
}

/**
 * The residuals, as shares of the coupling scale, at which the two coarse time slices end. The energy's error goes as
 * the square of the residual, so the first already ranks the sectors, and the second parts close ones while single
 * precision still has digits. They only set the order of the work: a sector is dropped by its interval alone.
 */
const SLICE_ENDS = [1e-2, 3e-4];
/**
 * The level above the wanted ones is narrowed until its floor shows at least this share of its distance as a gap.
 * Any positive share is safe, since only the part shown enters Temple's bound. The residual that the wanted levels
 * then need goes as its square root, so showing the whole gap would ease that by a factor of only √5.
 */
const SHOWN_GAP = 0.2;

/** Below this dimension, compiling the kernels of a second precision costs more than they save, unless a coarse slice has done so. */
const SKETCH_FROM = 2e5;

export class StagedSolver implements IntervalSolver {
  readonly dimension: number;
  readonly multiplicity: number;
  dropped = false;
  shortfall: StopReason | null = null;
  /** The stage of its next time slice; beyond the last when it is done. */
  protected stage: number = STAGES.coarse;
  private firstError: number | null = null;

  constructor(
    protected engine: Eigensolver,
    sector: { dimension: number; multiplicity: number },
    protected readonly context: StagedContext,
  ) {
    this.dimension = sector.dimension;
    this.multiplicity = sector.multiplicity;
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

  get restFloor(): number | undefined {
    return this.engine.restFloor;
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

  priority(): Priority | null {
    return this.stage > STAGES.furtherLevels ? null : { stage: this.stage, order: rankOf(this) };
  }

  async narrow(search: SearchView): Promise<StopReason | null> {
    if (this.stage < STAGES.lowestLevel && this.skipsCoarseSlices(search)) this.stage = STAGES.lowestLevel;
    const stage = this.stage++;
    const stop = await (stage === STAGES.furtherLevels
      ? this.findGap(search)
      : ((stage === STAGES.lowestLevel ? await this.sketchTwoLevels(search) : null) ??
        this.narrowLowest(stage, search)));
    search.report();
    if (stop !== "stalled") return stop;
    if (stage >= STAGES.lowestLevel) [this.shortfall, this.stage] = [stop, Infinity];
    return null;
  }

  async certify(): Promise<void> {
    await this.engine.certify?.();
  }

  drop(): void {
    this.dropped = true;
    this.release();
  }

  release(): void {
    this.engine.discard();
  }

  /**
   * Where only the best sector keeps its vector, a coarse slice would be thrown away. Four vectors that only start a
   * sector are fastest in one go, but the first of many sectors seldom wins, and need only give an energy to beat.
   */
  private skipsCoarseSlices(search: SearchView): boolean {
    const isFirst = this.context.workspace.plan.startsOnFour && search.cutoff() === Infinity;
    return search.survivors.length === 1 || (this.engine.converge !== undefined && !isFirst);
  }

  /**
   * The lower end of a level's energy interval.
   *
   * The lowest level starts near the low states. A further one starts from plain noise, whose residual is small
   * beside its energy from the first, so it shows nothing until it is close to an eigenvector.
   */
  private floorOf({ energy, converged, errorEstimate, residualNorm }: RitzLevel, index: number): number {
    if (converged || residualNorm === Infinity) return energy - errorEstimate;
    const own = index === 0 ? this.engine.couplingScale : 0;
    const couplingScale = this.context.hasPoorStart ? scaleForPoorStart(residualNorm, own) : own;
    return energy - hiddenDepth(residualNorm, this.context.hiddenAmplitude, couplingScale);
  }

  /** Works on the lowest level until the sector can be dropped, or the time slice of this stage is over. */
  private async narrowLowest(stage: number, search: SearchView): Promise<StopReason | null> {
    const sliceEnd = SLICE_ENDS[stage - STAGES.coarse] ?? 0;
    const isOver = (level: RitzLevel): boolean => {
      // A sector that is clearly behind goes on until it can be dropped, since a new slice costs several products.
      const isBehind = level.energy - level.residualNorm > rankOf(search.leader);
      const share = isBehind ? Math.min(sliceEnd, SLICE_ENDS[1]) : sliceEnd;
      return (
        this.floorOf(level, 0) > search.cutoff() || level.residualNorm < share * this.engine.couplingScale
      );
    };
    const [lowest] = this.engine.levels;
    if (lowest && (lowest.converged || (sliceEnd > 0 && isOver(lowest)))) return null;
    return this.refine(search, {
      levels: 1,
      enough: (level, _, looksConverged) => looksConverged || isOver(level),
      singlePrecision: sliceEnd > 0 && this.context.hasSinglePrecision !== false,
    });
  }

  /** Most steps towards the lowest level, and towards the gap above it, need few digits. Both are checked in double precision. */
  private async sketchTwoLevels(search: SearchView): Promise<StopReason | null> {
    const { hasSinglePrecision, trustsRitzGap, workspace } = this.context;
    const { engine } = this;
    // The change of precision parks both vectors, in the room of a further level.
    const pays =
      hasSinglePrecision &&
      !trustsRitzGap &&
      workspace.plan.maxLevels > 2 &&
      this.dimension > (this.hasState ? SINGLE_PRECISION_FROM : SKETCH_FROM);
    const isAhead = (): boolean => !engine.levels[0] || this.floorOf(engine.levels[0], 0) <= search.cutoff();
    if (!pays || engine.converge || search.goal.states > 1 || engine.levels.length > 1 || !isAhead())
      return null;
    const enough: Refinement["enough"] = (level, index) =>
      !isAhead() ||
      level.residualNorm < SLICE_ENDS[1] * engine.couplingScale ||
      (index > 0 && this.showsGap(level, index, search.cutoff()));
    let stop = await this.refine(search, { levels: 1, enough, singlePrecision: true });
    if (!stop && isAhead()) stop = await this.refine(search, { levels: 2, enough, singlePrecision: true });
    return stop === "stalled" ? null : stop;
  }

  private showsGap(level: RitzLevel, index: number, cutoff: number): boolean {
    return this.floorOf(level, index) - cutoff > SHOWN_GAP * Math.abs(level.energy - cutoff);
  }

  /**
   * A mixture of two close levels looks converged, and its Ritz values show no small gap. So further levels
   * are started, each from new noise, until one lies above those wanted. Its floor is a gap that was seen.
   */
  private async findGap(search: SearchView): Promise<StopReason | null> {
    if (this.engine.converge) return this.engine.converge(() => search.report());
    const { trustsRitzGap } = this.context;
    const firstAbove = (): number => {
      const cutoff = search.cutoff();
      return this.engine.levels.findIndex((level, index) => this.floorOf(level, index) > cutoff);
    };
    const gapEdge = (): number => this.levels[firstAbove()]?.floor ?? -Infinity;
    const enough: Refinement["enough"] = (level, index, looksConverged) => {
      const [above, cutoff] = [firstAbove(), search.cutoff()];
      if (above < 0) return looksConverged;
      return index > above || this.showsGap(level, index, cutoff);
    };
    const { states } = search.goal;
    const most = trustsRitzGap ? states : this.mostLevels(search);
    let stop: StopReason | null = null;
    for (let levels = Math.min(most, this.engine.levels.length); !stop; levels++) {
      stop = await this.refine(search, { levels, enough, gapEdge });
      if (!stop && (this.engine.isComplete || firstAbove() >= 0)) return null;
      if (levels >= most) break;
    }
    if (trustsRitzGap || (stop && stop !== "stalled")) return stop;
    // No gap could be shown, so the wanted levels must pass on their residuals alone.
    const levels = Math.min(states, this.dimension);
    return this.refine(search, {
      levels,
      enough: (level, index) => this.floorOf(level, index) > search.cutoff(),
    });
  }

  /** Once one sector has more states in the lowest level than it can hold, no count can succeed, and the others try less. */
  private mostLevels(search: SearchView): number {
    if (!(this.engine instanceof IteratedSector)) return Infinity;
    const cutoff = search.cutoff();
    const isUncountable = search.survivors.some(
      (other) =>
        other !== this &&
        !other.isComplete &&
        !other.priority(search) &&
        (other.restFloor ?? -Infinity) <= cutoff &&
        other.levels.every(({ floor }) => floor <= cutoff),
    );
    return Math.min(this.context.workspace.plan.maxLevels, isUncountable ? search.goal.states + 1 : Infinity);
  }

  protected refine(search: SearchView, request: Refinement): Promise<StopReason | null> {
    const onChange = (): void => {
      this.firstError ??= this.engine.levels[0].errorEstimate;
      search.report();
    };
    return this.engine.refine({ ...request, onChange });
  }
}
