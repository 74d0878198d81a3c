import { readerOf, type VectorReader } from "../matrices/named-state.ts";
import { checkIdentity } from "../runtime/identity.ts";
import type { Monitor, StopReason } from "../runtime/monitor.ts";
import type { Random } from "../runtime/random.ts";
import { estimateError, roundingError } from "../search/error-bounds.ts";
import { VectorLost } from "../search/sector-solver.ts";
import { imageSlot, vectorSlot } from "./davidson.ts";
import type { Eigensolver, Refinement, RitzLevel, SectorRecord, WarmStart } from "./eigensolver.ts";
import type { OpenMatrix, SectorMatrix } from "./sector-matrix.ts";
import { preconditionerLevel, type Start, startFromColumns, startFromProduct } from "./start.ts";
import { FALLBACK, TimeSlice } from "./time-slice.ts";
import { DIAGONAL, type VectorSpace } from "./vectors/space.ts";
import type { Workspace, WorkspaceUser } from "./workspace.ts";

/** Iterations in which neither the residual nor the energy falls, before the run counts as stalled. */
const PATIENCE = 200;
/** Single precision ends at this multiple of the rounding of doubles: about 8 times that of singles, which is 2²⁹ times it. */
const SINGLE_ROUNDING = 4e9;
/** Below this dimension, single precision saves less than the change to double precision costs. */
export const SINGLE_PRECISION_FROM = 30000;

const ONE_LEVEL: Refinement = { levels: 1, enough: () => true };

export interface SectorContext {
  /** Its amplitudes, and the real numbers in each. */
  dimension: number;
  components: 1 | 2;
  workspace: Workspace;
  monitor: Monitor;
  tol: number;
  residualTol: number;
  /** Whether the gap between the Ritz values may bound the error, in place of one that was seen. */
  trustsRitzGap: boolean;
  keepsStart: boolean;
  random: Random;
  warm?: Omit<WarmStart, "fill">;
}

/** Davidson's method in one sector, on any space of vectors: it starts each level, and judges when it has converged. */
export class IteratedSector implements Eigensolver, WorkspaceUser {
  levels: RitzLevel[];
  readonly isComplete = false;
  private start: Start | null = null;
  private slice: TimeSlice | null = null;
  private projected: number | null;
  /** The lowest Ritz values ever seen: a restart forgets the higher ones, and they suggest the gap. */
  private readonly lowestSeen: number[];
  /** Levels whose start has entered the basis. */
  private seeded = 0;
  /** Whether the lowest level is exact for its vector, and not from single precision or from a record. */
  private isCertain: boolean;
  /** The result is owed this sector's lowest vector, so that one is found again in spite of any limit. */
  private isAnswer = false;
  private ignoresLimits = false;

  constructor(
    private readonly open: OpenMatrix,
    private readonly context: SectorContext,
  ) {
    const record = context.warm?.record;
    this.levels = record?.levels.map((level) => ({ ...level, converged: false })) ?? [];
    this.lowestSeen = [...(record?.ritzValues ?? [])];
    this.projected = record?.projectedEnergy ?? null;
    this.isCertain = !record || context.warm?.isExact === true;
  }

  get couplingScale(): number {
    return (this.start ?? this.context.warm?.record)?.couplingScale ?? 0;
  }

  async refine(request: Refinement): Promise<StopReason | null> {
    const { levels: wanted, singlePrecision: isAllowed = false } = request;
    const singlePrecision = isAllowed && this.context.dimension > SINGLE_PRECISION_FROM;
    const slice =
      this.slice?.singlePrecision === singlePrecision ? this.slice : await this.enter(singlePrecision);
    this.context.monitor.methodsUsed.add("davidson");
    while (this.seeded < wanted) {
      const stop = await this.seed(slice, request);
      if (stop) return stop;
      // A lower level must converge first, or the next start would only be used up on it.
      if (this.seeded >= this.levels.length) {
        const cutShort =
          this.seeded < wanted && (await this.iterate(slice, { ...request, levels: this.seeded }));
        if (cutShort) return cutShort;
      }
    }
    return this.iterate(slice, request);
  }

  async certify(): Promise<void> {
    if (this.isCertain) return;
    const slice = await this.enter(false);
    await this.prepareStart(slice, ONE_LEVEL);
    await slice.davidson.extend(() => false);
    this.seeded = 1;
    await this.measure(slice, 0, ONE_LEVEL);
  }

  projectedEnergy(): number | null {
    return this.projected;
  }

  async vector(level: number): Promise<Float64Array> {
    const parked = this.context.workspace.vectorsOf(this);
    if (level >= Math.max(parked.length, this.slice ? this.seeded || 1 : 0)) await this.findAgain(level);
    return this.slice ? (await this.unitVectors(this.slice))[level] : parked[level];
  }

  keep(): void {
    this.isAnswer = true;
    this.context.workspace.favour(this);
  }

  /** Each further level would turn the vectors of a degenerate one among themselves, so all are found before any is read. */
  private async findAgain(level: number): Promise<void> {
    const known = [...this.levels];
    const lastConverged = known.findLastIndex(({ converged }) => converged);
    const levels = this.ignoresLimits ? 1 : Math.max(level, lastConverged) + 1;
    const isAsLow = ({ energy }: RitzLevel, index: number): boolean =>
      energy <= (known[index]?.energy ?? Infinity) + this.context.tol;
    const stop = await this.refine({
      levels,
      enough: (found, index, looksConverged) => looksConverged && isAsLow(found, index),
    });
    const found = this.levels.slice(0, levels);
    this.levels = known;
    if (stop && stop !== "stalled") {
      this.discard();
      if (!this.isAnswer || level > 0) throw new VectorLost(stop);
      this.ignoresLimits = true;
      await this.findAgain(0);
      this.ignoresLimits = false;
      return;
    }
    checkIdentity(
      found.every(isAsLow),
      "a level that is found again has the energy that it had",
      () => `${known.map(({ energy }) => energy)} became ${found.map(({ energy }) => energy)}`,
    );
  }

  snapshot(): { record: SectorRecord; vectors: VectorReader[] } {
    const { slice, seeded, levels, couplingScale } = this;
    const vectors = this.context.workspace.vectorsOf(this).map(readerOf);
    for (let k = 0; slice && k < seeded; k++) vectors[k] = (from, out) => slice.davidson.read(k, from, out);
    if (slice) vectors[0] ??= readerOf(slice.space.local(FALLBACK));
    return {
      record: { levels, ritzValues: this.lowestSeen, couplingScale, projectedEnergy: this.projected },
      vectors,
    };
  }

  async leave(): Promise<void> {
    if (!this.slice) return;
    const vectors = await this.unitVectors(this.slice);
    this.context.workspace.park(this, this.levels[0].energy, vectors);
    this.endSlice();
  }

  discard(): void {
    this.context.workspace.forget(this);
    this.endSlice();
  }

  private endSlice(): void {
    this.slice?.matrix.release();
    this.slice = null;
    this.seeded = 0;
  }

  /** The levels' unit vectors. A time slice that a limit cut short may not have taken all the parked ones back. */
  private async unitVectors({ davidson, space }: TimeSlice): Promise<Float64Array[]> {
    const vectors = [...this.context.workspace.vectorsOf(this)];
    if (this.seeded > 0) await davidson.collapse(this.seeded);
    for (let k = 0; k < this.seeded; k++) vectors[k] = space.local(vectorSlot(k));
    vectors[0] ??= space.local(FALLBACK);
    return vectors;
  }

  private async enter(singlePrecision: boolean): Promise<TimeSlice> {
    const { workspace, random, dimension, components, keepsStart } = this.context;
    // A change of precision finds the diagonal still in its slot.
    const hasDiagonal = this.slice !== null;
    const space = await workspace.enter(this, dimension, components);
    const matrix = this.open(space, singlePrecision);
    matrix.roundVectors?.();
    if (!hasDiagonal) await matrix.fillDiagonal(space.local(DIAGONAL), space.local(vectorSlot(0)));
    this.start ??= await this.chooseStart(space, matrix);
    const given = keepsStart ? matrix.findStart?.() : undefined;
    const reference = given && Math.floor(given / components);
    const { basisSize } = workspace.plan;
    this.slice = new TimeSlice(space, matrix, this.start, { basisSize, singlePrecision, random, reference });
    return this.slice;
  }

  private async chooseStart(space: VectorSpace, matrix: SectorMatrix): Promise<Start> {
    const { random, monitor } = this.context;
    const { columns } = matrix;
    const start = columns
      ? startFromColumns(columns, space.local(DIAGONAL), random, monitor.columnsLeft / 2)
      : await startFromProduct(space, matrix, [vectorSlot(0), imageSlot(0)], random);
    monitor.columnAccesses += columns ? start.references : space.dimension;
    return start;
  }

  /** Writes the start of the next level into its slot: a parked vector, a warm one, or a new one. */
  private async prepareStart(slice: TimeSlice, { onChange }: Refinement): Promise<void> {
    const { seeded } = this;
    const { workspace, monitor, warm, dimension } = this.context;
    const slot = vectorSlot(seeded);
    const x = slice.space.local(slot);
    const parked = workspace.vectorsOf(this);
    if (seeded < parked.length) return x.set(parked[seeded]);
    // A vector from another problem has no energy until it has had a product.
    if (warm && seeded < warm.levels && (warm.record || monitor.columnsLeft >= dimension)) {
      slice.matrix.fillWarmStart?.(seeded, x.fill(0));
      if (!warm.record) slice.mixInColdStart(slot);
      if (seeded === 0) slice.space.local(FALLBACK).set(x);
    } else if (seeded > 0) slice.startFromNoise(slot, this.levels[0].energy);
    else {
      await slice.startCold(slot, monitor, ({ energy, residualNorm, projectedEnergy }) => {
        this.projected = projectedEnergy;
        this.levels = [
          {
            energy,
            residualNorm,
            errorEstimate: estimateError(residualNorm),
            converged: false,
            copies: 1,
          },
        ];
        this.isCertain = true;
        onChange?.();
      });
    }
  }

  private async seed(slice: TimeSlice, request: Refinement): Promise<StopReason | null> {
    if (this.seeded > 0) await slice.davidson.collapse(this.seeded);
    await this.prepareStart(slice, request);
    const stop = await this.extend(slice);
    if (stop) return stop;
    if (++this.seeded >= this.context.workspace.vectorsOf(this).length) this.context.workspace.forget(this);
    return null;
  }

  private async extend({ davidson, space }: TimeSlice): Promise<StopReason | null> {
    const { monitor } = this.context;
    const mayStop = this.levels.length > 0 && !this.ignoresLimits;
    const limit = mayStop && monitor.limitReached(space.dimension);
    if (limit) return limit;
    const outcome = await davidson.extend(() => mayStop && monitor.limitReached() !== null);
    if (outcome !== "extended") return outcome === "dependent" ? "stalled" : monitor.limitReached();
    monitor.columnAccesses += space.dimension;
    monitor.iterations++;
    for (const [k, value] of davidson.values.entries())
      this.lowestSeen[k] = Math.min(this.lowestSeen[k] ?? value, value);
    return null;
  }

  private async iterate(slice: TimeSlice, request: Refinement): Promise<StopReason | null> {
    const { levels: wanted, enough } = request;
    let lowest = { energy: Infinity, residualNorm: Infinity, age: 0 };
    // A step for one level changes the others, so all must pass in a row.
    for (let target = wanted - 1, passed = 0; passed < wanted;) {
      const { level, looksConverged, atRounding } = await this.measure(slice, target, request);
      if (level.converged || enough(level, target, looksConverged) || (atRounding && slice.singlePrecision)) {
        [target, passed] = [(target + 1) % wanted, passed + 1];
        lowest = { energy: Infinity, residualNorm: Infinity, age: 0 };
        continue;
      }
      passed = 0;
      const { energy, residualNorm } = level;
      if (residualNorm < lowest.residualNorm || energy < lowest.energy - 1e-3 * this.context.tol)
        lowest = { energy, residualNorm: Math.min(lowest.residualNorm, residualNorm), age: 0 };
      const hasStalled = atRounding || lowest.age++ > PATIENCE;
      if (!hasStalled) await this.context.monitor.yield();
      const stop = hasStalled ? "stalled" : await this.extend(slice);
      if (!stop) continue;
      for (let other = 0; other < wanted; other++)
        if (other !== target) await this.measure(slice, other, request);
      return stop;
    }
    return null;
  }

  private async measure(
    slice: TimeSlice,
    target: number,
    { levels: wanted, gapEdge, onChange }: Refinement,
  ): Promise<{ level: RitzLevel; looksConverged: boolean; atRounding: boolean }> {
    const { davidson, start, singlePrecision } = slice;
    const { tol, residualTol, trustsRitzGap, monitor } = this.context;
    const held = Math.max(wanted, this.seeded);
    const residualNorm = await davidson.correct(
      target,
      held,
      preconditionerLevel(start, davidson.values[target]),
    );
    const energy = davidson.values[target];
    // References that first order leaves equal split only at second order, before any Ritz value shows it.
    const ritzGap = Math.min(
      (this.lowestSeen[held] ?? energy) - energy,
      start.referenceLevel - davidson.values[0],
    );
    const rounding = roundingError(Math.abs(energy) + Math.abs(start.referenceLevel) + start.couplingScale);
    const atRounding = residualNorm <= (singlePrecision ? SINGLE_ROUNDING : 4) * rounding;
    // Levels that are closer than rounding are one level, so there the residual itself bounds the error.
    const errorFor = (gap: number): number =>
      Math.min(estimateError(residualNorm, gap), atRounding && !singlePrecision ? residualNorm : Infinity) +
      rounding;
    const passes = (error: number): boolean =>
      !singlePrecision && error <= tol && residualNorm <= Math.max(residualTol, 100 * rounding);
    const errorEstimate = errorFor(trustsRitzGap ? ritzGap : (gapEdge?.() ?? -Infinity) - energy);
    const level = { energy, residualNorm, errorEstimate, converged: passes(errorEstimate), copies: 1 };
    if (level.converged && !trustsRitzGap)
      monitor.methodsUsed.add(residualNorm > tol ? "gap-stop" : "residual-stop");
    this.levels[target] = level;
    if (target === 0) {
      this.projected = slice.projectedEnergy();
      this.isCertain = !singlePrecision;
    }
    onChange?.();
    return { level, looksConverged: passes(errorFor(ritzGap)), atRounding };
  }
}
