import type { VectorReader } from "../matrices/named-state.ts";
import type { Operator } from "../matrices/operator.ts";
import { checkIdentity } from "../runtime/identity.ts";
import type { StopReason } from "../runtime/monitor.ts";
import type { Reals } from "../runtime/shared.ts";
import { estimateError, gapNeeded, residualNeeded, roundingError } from "../search/error-bounds.ts";
import { VectorLost } from "../search/sector-solver.ts";
import type { Eigensolver, Refinement, RitzLevel, SectorRecord, WarmStart } from "./eigensolver.ts";
import { Iterate, type Pacer, SINGLE } from "./four-vector-iterate.ts";
import { Room } from "./four-vectors/room.ts";
import type { FourVectorStore } from "./four-vectors/store.ts";
import { type SectorContext, SINGLE_PRECISION_FROM } from "./iterated-sector.ts";
import type { WorkspaceUser } from "./workspace.ts";

/**
 * The gap that is tested first, as a share of the correlation energy or the coupling scale. A small one is likely to be
 * there, and is shown in fewer steps, while the residual that it asks for goes only as its square root.
 */
const FIRST_GAP = 0.003;
/** So many gaps are tested, each smaller than the last by this factor, before the residual alone must do. */
const [GAPS, SHRINKING] = [3, 100];

export interface FourVectorContext extends Omit<SectorContext, "trustsRitzGap"> {
  store: FourVectorStore;
  hasSinglePrecision?: boolean;
  warm?: WarmStart;
}

/**
 * The lowest level of one sector, on four vectors: it judges when that has converged. Where they are only a part of
 * Davidson's, it stalls as soon as its first gap is not there, since that method can hold the close levels.
 */
export class FourVectorSector implements Eigensolver, WorkspaceUser {
  levels: RitzLevel[];
  readonly isComplete = false;
  restFloor = -Infinity;
  couplingScale: number;
  private iterate: Iterate | null = null;
  private projected: number | null;
  /** Whether the level is exact for its vector. */
  private isCertain: boolean;
  /** The result is owed this sector's vector, so that is found again in spite of any limit. */
  private isAnswer = false;
  private products = 0;

  constructor(
    private readonly open: () => Operator,
    readonly context: FourVectorContext,
  ) {
    const record = context.warm?.record;
    this.levels = record?.levels.slice(0, 1).map((level) => ({ ...level, converged: false })) ?? [];
    this.couplingScale = record?.couplingScale ?? 0;
    this.projected = record?.projectedEnergy ?? null;
    this.isCertain = !record;
  }

  /** Works until the level is `enough`, or is ready for its first gap to be tested. It never converges here. */
  async refine({ enough, onChange }: Refinement): Promise<StopReason | null> {
    const iterate = await this.enterMeasured();
    if (typeof iterate === "string") return iterate;
    const isEnough = (): boolean => enough(this.publish(iterate, onChange), 0, false);
    if (isEnough()) return null;
    const stop = await iterate.reach(
      () => this.goalFor(iterate, this.firstGap(iterate), true),
      isEnough,
      () => this.firstGap(iterate),
    );
    // Whether rounding has left a residual that is too large is for the gap to tell.
    return stop === "stalled" ? null : stop;
  }

  async converge(onChange?: () => void): Promise<StopReason | null> {
    const [{ tol, monitor }, iterate] = [this.context, await this.enterMeasured()];
    if (typeof iterate === "string") return iterate;
    const onStep = (): boolean => !this.publish(iterate, onChange);
    let [tries, wished, failed] = [0, this.firstGap(iterate), Infinity];
    for (;;) {
      const stop = await iterate.reach(
        () => this.goalFor(iterate, wished, tries === 0),
        onStep,
        () => this.firstGap(iterate),
      );
      if (stop && stop !== "stalled") return stop;
      if (!iterate.isExact) await iterate.measure();
      const needed = gapNeeded(iterate.quotient.residualNorm, this.errorAllowed(iterate));
      const gap = wished > 0 ? Math.max(wished, 1.01 * needed) : 0;
      if (gap > failed / 2) {
        wished = 0;
        continue;
      }
      if (!this.judge(iterate, gap).converged) {
        this.publish(iterate, onChange);
        return "stalled";
      }
      // Where no gap can be shown, a level that lies lower by more than tol may still be found.
      const verdict = await iterate.test(gap || -tol, tol / 2, 200 + 3 * this.products);
      if (verdict === "lower") [tries, wished, failed] = [0, this.firstGap(iterate), Infinity];
      else if (verdict !== "clear" && verdict !== "below" && verdict !== "open") return verdict;
      else if (verdict === "clear" || (gap === 0 && verdict === "open")) {
        this.levels = [this.judge(iterate, gap)];
        this.restFloor = iterate.quotient.energy + gap;
        monitor.methodsUsed.add(gap > 0 ? "gap-stop" : "residual-stop");
        onChange?.();
        return null;
      } else if (gap === 0 || this.context.workspace.plan.startsOnFour) return "stalled";
      else [failed, wished] = [gap, ++tries < GAPS && gap > SHRINKING * tol ? gap / SHRINKING : 0];
      this.publish(iterate, onChange);
    }
  }

  async certify(): Promise<void> {
    if (this.isCertain) return;
    const iterate = await this.enter();
    if (!iterate.isExact) await iterate.measure();
    this.publish(iterate);
  }

  projectedEnergy(): number | null {
    return this.projected;
  }

  async vector(): Promise<Float64Array> {
    const [unit] = this.context.workspace.vectorsOf(this);
    if (unit && !this.iterate) return unit;
    const isLost = !this.iterate && !this.parked;
    const [known, projected] = [this.levels, this.projected];
    const iterate = await this.enter();
    if (isLost) await this.findAgain(iterate, known[0]);
    [this.levels, this.projected] = [known, projected];
    return iterate.room.normalise();
  }

  keep(): void {
    this.isAnswer = true;
    this.context.workspace.favour(this);
  }

  snapshot(): { record: SectorRecord; vectors: VectorReader[] } {
    const { levels, couplingScale, iterate } = this;
    const x = iterate?.room.x ?? this.parked;
    const ritzValues = levels.map(({ energy }) => energy);
    return {
      record: { levels, ritzValues, couplingScale, projectedEnergy: this.projected },
      vectors: x ? [(from, out) => out.set(x.subarray(from, from + out.length))] : [],
    };
  }

  async leave(): Promise<void> {
    const [{ workspace, store }, room] = [this.context, this.iterate?.room];
    if (room && workspace.plan.startsOnFour)
      workspace.park(this, this.levels[0].energy, [await room.normalise()]);
    else if (room) store.park(this, this.levels[0].energy, room.x);
    this.endSlice();
  }

  discard(): void {
    this.context.store.forget(this);
    this.context.workspace.forget(this);
    this.endSlice();
  }

  private get parked(): Reals | undefined {
    return this.context.store.vectorOf(this) ?? this.context.workspace.vectorsOf(this)[0];
  }

  private endSlice(): void {
    this.iterate?.room.release();
    this.iterate = null;
  }

  private async findAgain(iterate: Iterate, { energy, residualNorm }: RitzLevel): Promise<void> {
    const isAsLow = (): boolean => iterate.quotient.energy <= energy + this.context.tol;
    let stop = await iterate.reach(
      () => (isAsLow() ? residualNorm : 0),
      () => false,
    );
    if (stop === "stalled" && !isAsLow()) stop = await this.converge();
    if (stop && stop !== "stalled") {
      this.discard();
      throw new VectorLost(stop);
    }
    checkIdentity(
      isAsLow(),
      "a level that is found again has the energy that it had",
      () => `${energy} became ${iterate.quotient.energy}`,
    );
  }

  /** Gives the limit that forbids the first product, unless the run has no result without that. */
  private async enterMeasured(): Promise<Iterate | StopReason> {
    if (this.iterate) return this.iterate;
    const { workspace, monitor, dimension } = this.context;
    const limit = (workspace.isUsed || this.levels.length > 0) && monitor.limitReached(dimension);
    if (limit) return limit;
    const iterate = await this.enter();
    await iterate.measure();
    this.count();
    this.publish(iterate);
    return iterate;
  }

  private count(): void {
    const { monitor, dimension } = this.context;
    this.products++;
    monitor.iterations++;
    monitor.columnAccesses += dimension;
  }

  /** Takes the space, and starts from the parked vector, a warm one or a new one. */
  private async enter(): Promise<Iterate> {
    if (this.iterate) return this.iterate;
    const { workspace, store, monitor, random, warm, dimension, components, hasSinglePrecision } =
      this.context;
    const space = await workspace.enter(this, components * dimension, 1);
    const [operator, parked] = [this.open(), this.parked];
    const limit: Pacer["limit"] = () => (this.isAnswer ? null : monitor.limitReached());
    const pacer: Pacer = {
      limit,
      pause: async () => {
        await monitor.yield();
        return this.isAnswer ? null : monitor.limitReached(dimension);
      },
      count: () => this.count(),
    };
    const mayBeRough = hasSinglePrecision === true && dimension > SINGLE_PRECISION_FROM;
    const room = new Room(space, store, operator, workspace.team);
    await room.fillDiagonal(1);
    const iterate = new Iterate(room, random, mayBeRough, pacer, this.context.keepsStart);
    if (parked) await iterate.begin((x) => x.set(parked), true);
    else if (warm?.levels) await iterate.begin((x) => warm.fill(0, operator, x), warm.record !== undefined);
    else await iterate.begin();
    monitor.methodsUsed.add(`four-${store.precision}s`);
    this.couplingScale = iterate.start.couplingScale;
    this.iterate = iterate;
    return iterate;
  }

  private publish(iterate: Iterate, onChange?: () => void): RitzLevel {
    this.levels = [{ ...this.judge(iterate, 0), converged: false }];
    this.isCertain = iterate.isExact;
    this.projected = iterate.projectedEnergy;
    onChange?.();
    return this.levels[0];
  }

  /** The level, if the next lies at least `gap` above it. */
  private judge(iterate: Iterate, gap: number): RitzLevel {
    const [{ energy, residualNorm }, rounding] = [iterate.quotient, roundingError(iterate.scale)];
    // Levels that are closer than rounding are one level, so there the residual itself bounds the error.
    const errorEstimate =
      Math.min(estimateError(residualNorm, gap), residualNorm <= 4 * rounding ? residualNorm : Infinity) +
      rounding;
    const converged = errorEstimate <= this.context.tol && residualNorm <= this.mostResidual(iterate);
    return { energy, residualNorm, errorEstimate, converged, copies: 1 };
  }

  private mostResidual(iterate: Iterate): number {
    return iterate.hasOnlySingles
      ? Infinity
      : Math.max(this.context.residualTol, 100 * roundingError(iterate.scale));
  }

  private errorAllowed(iterate: Iterate): number {
    return Math.max(0, 0.99 * this.context.tol - roundingError(iterate.scale));
  }

  private firstGap({ start, quotient }: Iterate): number {
    const correlation = Math.min(start.couplingScale, start.referenceLevel - quotient.energy);
    return Math.max(FIRST_GAP * correlation, 10 * this.context.tol);
  }

  /** The residual that meets tol with this gap. In single precision the `isFirst` try rather asks for a wider gap. */
  private goalFor(iterate: Iterate, gap: number, isFirst: boolean): number {
    const goal = Math.min(residualNeeded(gap, this.errorAllowed(iterate)), this.mostResidual(iterate));
    return isFirst && iterate.hasOnlySingles ? Math.max(goal, SINGLE.easy * iterate.scale) : goal;
  }
}
