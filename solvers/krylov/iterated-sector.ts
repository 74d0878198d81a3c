import { readerOf, type VectorReader } from "../matrices/named-state.ts";
import { Column, type Operator } from "../matrices/operator.ts";
import { fillDiagonal, productOf } from "../matrices/operator-forms.ts";
import { type Monitor, projectedEnergy, type StopReason } from "../runtime/monitor.ts";
import type { Random } from "../runtime/random.ts";
import { estimateError, roundingError } from "../search/error-bounds.ts";
import { DIAGONAL, vectorSlot } from "./davidson.ts";
import type { Eigensolver, Refinement, RitzLevel, SectorRecord, WarmStart } from "./eigensolver.ts";
import { chooseStart, type Start } from "./start.ts";
import { FALLBACK, Turn } from "./time-slice.ts";
import type { Occupant, Workspace } from "./workspace.ts";

/** Iterations in which neither the residual nor the energy falls, before the run counts as stalled. */
const PATIENCE = 200;
/** A rough turn ends at this multiple of the rounding of doubles. */
const SINGLE_ROUNDING = 4e9;
/** Below this dimension, single precision saves less than the change to double precision costs. */
const SINGLE_PRECISION_FROM = 30000;

const ONE_LEVEL: Refinement = { levels: 1, enough: () => true };

export interface SectorContext {
  dimension: number;
  workspace: Workspace;
  monitor: Monitor;
  tol: number;
  residualTol: number;
  trustsRitzGap: boolean;
  keepsStart: boolean;
  random: Random;
  warm?: WarmStart;
}

/** `auto` in one sector: greedy block-coordinate steps while few coordinates matter, then Davidson's method. */
export class IteratedSector implements Eigensolver, Occupant {
  levels: RitzLevel[];
  readonly isComplete = false;
  private start: Start | null = null;
  private turn: Turn | null = null;
  private projected: number | null;
  /** The lowest Ritz values ever seen: a restart forgets the higher ones, and they suggest the gap. */
  private readonly lowestSeen: number[];
  /** Levels whose start has entered the basis. */
  private seeded = 0;
  /** Whether the lowest level is exact for its vector, and not from single precision or from a record. */
  private isCertain: boolean;

  constructor(
    private readonly open: () => Operator,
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
    const { levels: wanted, singlePrecision = false } = request;
    const rough = singlePrecision && this.context.dimension > SINGLE_PRECISION_FROM;
    const turn = this.turn?.rough === rough ? this.turn : await this.enter(rough);
    this.context.monitor.methodsUsed.add("davidson");
    while (this.seeded < wanted) {
      const stop = await this.seed(turn, request);
      if (stop) return stop;
      // A lower level must settle first, or the next start would only be used up on it.
      if (this.seeded >= this.levels.length) {
        const unsettled =
          this.seeded < wanted && (await this.iterate(turn, { ...request, levels: this.seeded }));
        if (unsettled) return unsettled;
      }
    }
    return this.iterate(turn, request);
  }

  async certify(): Promise<void> {
    if (this.isCertain) return;
    const turn = await this.enter(false);
    await this.prepareStart(turn, ONE_LEVEL);
    await turn.davidson.extend(() => false);
    this.seeded = 1;
    await this.measure(turn, 0, ONE_LEVEL);
  }

  projectedEnergy(): number | null {
    return this.projected;
  }

  async vector(level: number): Promise<Float64Array> {
    const parked = this.context.workspace.vectorsOf(this);
    if (level >= Math.max(parked.length, this.turn ? this.seeded || 1 : 0))
      await this.refine({ levels: level + 1, enough: (_, __, looksConverged) => looksConverged });
    return this.turn ? (await this.settle(this.turn))[level] : parked[level];
  }

  snapshot(): { record: SectorRecord; vectors: VectorReader[] } {
    const { turn, seeded, levels, couplingScale } = this;
    const vectors = this.context.workspace.vectorsOf(this).map(readerOf);
    for (let k = 0; turn && k < seeded; k++) vectors[k] = (from, out) => turn.davidson.read(k, from, out);
    if (turn) vectors[0] ??= readerOf(turn.bank.vector(FALLBACK));
    return {
      record: { levels, ritzValues: this.lowestSeen, couplingScale, projectedEnergy: this.projected },
      vectors,
    };
  }

  async leave(): Promise<void> {
    if (!this.turn) return;
    const vectors = await this.settle(this.turn);
    this.context.workspace.park(this, this.levels[0].energy, vectors);
    this.endTurn();
  }

  discard(): void {
    this.context.workspace.forget(this);
    this.endTurn();
  }

  private endTurn(): void {
    this.turn?.product.release();
    this.turn = null;
    this.seeded = 0;
  }

  /** The levels' unit vectors. A turn that a limit cut short may not have taken all the parked ones back. */
  private async settle({ davidson, bank }: Turn): Promise<Float64Array[]> {
    const vectors = [...this.context.workspace.vectorsOf(this)];
    if (this.seeded > 0) await davidson.collapse(this.seeded);
    for (let k = 0; k < this.seeded; k++) vectors[k] = bank.vector(vectorSlot(k));
    vectors[0] ??= bank.vector(FALLBACK);
    return vectors;
  }

  private async enter(rough: boolean): Promise<Turn> {
    const { workspace, random, monitor, dimension, keepsStart } = this.context;
    const bank = await workspace.enter(this, dimension);
    const operator = this.open();
    const diagonal = bank.vector(DIAGONAL);
    if (operator.estimateDiagonal) operator.estimateDiagonal(diagonal);
    else fillDiagonal(operator, diagonal);
    if (!this.start) {
      this.start = chooseStart(new Column(operator), diagonal, random, monitor.columnsLeft / 2);
      monitor.columnAccesses += this.start.references;
    }
    const settings = {
      room: workspace.plan.room,
      rough,
      random,
      reference: keepsStart ? operator.start : undefined,
    };
    this.turn = new Turn(operator, bank, productOf(operator, workspace.team, rough), this.start, settings);
    return this.turn;
  }

  /** Writes the start of the next level into its slot: a parked vector, a warm one, or a new one. */
  private async prepareStart(turn: Turn, { onChange }: Refinement): Promise<void> {
    const { seeded } = this;
    const { workspace, monitor, warm, dimension } = this.context;
    const x = turn.bank.vector(vectorSlot(seeded));
    const parked = workspace.vectorsOf(this);
    if (seeded < parked.length) return x.set(parked[seeded]);
    // A vector from another problem has no energy until it has had a product.
    if (warm && seeded < warm.levels && (warm.record || monitor.columnsLeft >= dimension)) {
      warm.fill(seeded, turn.operator, x.fill(0));
      if (!warm.record) turn.mixInColdStart(x);
      if (seeded === 0) turn.bank.vector(FALLBACK).set(x);
    } else if (seeded > 0) turn.addNoise(x.fill(0), this.levels[0].energy, () => 1);
    else {
      await turn.descendGreedily(x, monitor, ({ energy, residualNorm, projectedEnergy }) => {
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

  private async seed(turn: Turn, request: Refinement): Promise<StopReason | null> {
    if (this.seeded > 0) await turn.davidson.collapse(this.seeded);
    await this.prepareStart(turn, request);
    const stop = await this.extend(turn);
    if (stop) return stop;
    if (++this.seeded >= this.context.workspace.vectorsOf(this).length) this.context.workspace.forget(this);
    return null;
  }

  private async extend({ davidson, operator }: Turn): Promise<StopReason | null> {
    const { monitor } = this.context;
    const hasResult = this.levels.length > 0;
    const limit = hasResult && monitor.limitReached(operator.dimension);
    if (limit) return limit;
    const outcome = await davidson.extend(() => hasResult && monitor.limitReached() !== null);
    if (outcome !== "extended") return outcome === "dependent" ? "stalled" : monitor.limitReached();
    monitor.columnAccesses += operator.dimension;
    monitor.iterations++;
    for (const [k, value] of davidson.values.entries())
      this.lowestSeen[k] = Math.min(this.lowestSeen[k] ?? value, value);
    return null;
  }

  private async iterate(turn: Turn, request: Refinement): Promise<StopReason | null> {
    const { levels: wanted, enough } = request;
    let record = { energy: Infinity, residualNorm: Infinity, age: 0 };
    // A step for one level changes the others, so all must pass in a row.
    for (let target = wanted - 1, passed = 0; passed < wanted; ) {
      const { level, looksConverged, atRounding } = await this.measure(turn, target, request);
      if (level.converged || enough(level, target, looksConverged) || (atRounding && turn.rough)) {
        [target, passed] = [(target + 1) % wanted, passed + 1];
        record = { energy: Infinity, residualNorm: Infinity, age: 0 };
        continue;
      }
      passed = 0;
      const { energy, residualNorm } = level;
      if (residualNorm < record.residualNorm || energy < record.energy - 1e-3 * this.context.tol)
        record = { energy, residualNorm: Math.min(record.residualNorm, residualNorm), age: 0 };
      const hasStalled = atRounding || record.age++ > PATIENCE;
      if (!hasStalled) await this.context.monitor.yield();
      const stop = hasStalled ? "stalled" : await this.extend(turn);
      if (!stop) continue;
      for (let other = 0; other < wanted; other++)
        if (other !== target) await this.measure(turn, other, request);
      return stop;
    }
    return null;
  }

  private async measure(
    turn: Turn,
    target: number,
    { levels: wanted, gapEdge, onChange }: Refinement,
  ): Promise<{ level: RitzLevel; looksConverged: boolean; atRounding: boolean }> {
    const { davidson, start, rough } = turn;
    const { tol, residualTol, trustsRitzGap, monitor } = this.context;
    const held = Math.max(wanted, this.seeded);
    const residualNorm = await davidson.correct(
      target,
      held,
      turn.preconditionerLevel(davidson.values[target]),
    );
    const energy = davidson.values[target];
    // References that first order leaves equal split only at second order, before any Ritz value shows it.
    const ritzGap = Math.min(
      (this.lowestSeen[held] ?? energy) - energy,
      start.referenceLevel - davidson.values[0],
    );
    const rounding = roundingError(Math.abs(energy) + Math.abs(start.referenceLevel) + start.couplingScale);
    const atRounding = residualNorm <= (rough ? SINGLE_ROUNDING : 4) * rounding;
    // Levels that are closer than rounding are one level, so there the residual itself bounds the error.
    const errorFor = (gap: number): number =>
      Math.min(estimateError(residualNorm, gap), atRounding && !rough ? residualNorm : Infinity) + rounding;
    const passes = (error: number): boolean =>
      !rough && error <= tol && residualNorm <= Math.max(residualTol, 100 * rounding);
    const errorEstimate = errorFor(trustsRitzGap ? ritzGap : (gapEdge?.() ?? -Infinity) - energy);
    const level = { energy, residualNorm, errorEstimate, converged: passes(errorEstimate), copies: 1 };
    if (level.converged && !trustsRitzGap)
      monitor.methodsUsed.add(residualNorm > tol ? "gap-stop" : "residual-stop");
    this.levels[target] = level;
    if (target === 0) {
      const { entry, imageEntry } = davidson.entries(
        0,
        turn.reference((j) => davidson.entries(0, j).entry),
      );
      this.projected = projectedEnergy(imageEntry, entry, 1);
      this.isCertain = !rough;
    }
    onChange?.();
    return { level, looksConverged: passes(errorFor(ritzGap)), atRounding };
  }
}
