// The one vector that a sector improves while it has the space: its start, its precision and its limits.
import { componentsIn, placesOf } from "../matrices/operator.ts";
import { projectedEnergy, type StopReason } from "../runtime/monitor.ts";
import type { Random } from "../runtime/random.ts";
import { roundingError } from "../search/error-bounds.ts";
import { Descent } from "./four-vectors/descent.ts";
import { GapTest } from "./four-vectors/gap-test.ts";
import type { Quotient, Room, Work } from "./four-vectors/room.ts";
import { COLD_SHARE, preconditionerLevel, START_NOISE, type Start, startFromColumns } from "./start.ts";
import { startOnHalves } from "./start-on-halves.ts";
import { addNoise } from "./vectors/entries.ts";

/** Steps in which the residual does not fall, nor the energy by more than rounding, before a descent counts as stalled. */
const PATIENCE = 200;
/**
 * In single precision, as shares of the scale of H: the residual of a rounded eigenvector, below which no step helps;
 * one that is reached with no trouble; and the most by which the product's rounded entries move a low level.
 */
export const SINGLE = { floor: 2e-8, easy: 2e-7, shift: 1e-6 };
/** A descent that does not shrink the measured residual to this share has met rounding. */
const LEAST_PROGRESS = 0.8;
/** The updated residual must fall this far below its goal, for the measured one to meet that. */
const UNDERSHOOT = 0.9;

/** A run of steps in singles, which the doubles follow, is trusted to shrink the residual to this share. */
const REFINED_SHARE = 1e-4;

/** How the owner counts and limits the work. */
export interface Pacer {
  /** Before a product: lets signals and checkpoints in, and tells if a limit forbids it. */
  pause(): Promise<StopReason | null>;
  limit(): StopReason | null;
  /** After a product. */
  count(): void;
}

/** After a run of steps x is to be measured. One that was "rounded" had fewer digits than the next may have. */
type RunEnd = StopReason | "enough" | "rounded" | null;

export class Iterate {
  quotient: Quotient = { energy: Infinity, residualNorm: Infinity, squaredNorm: 1 };
  /** Whether the quotient comes from a product in double precision with x as it is. */
  isExact = false;
  projectedEnergy: number | null = null;
  readonly start: Start;
  /** The amplitudes of which the heaviest gives the projected energy. */
  private readonly references: number[];
  /** Whether single precision has digits left to give. */
  private isEarly = true;
  private hasResidual = false;
  private hasStalled = false;
  /** Whether singles can still refine the doubles of x. */
  private refines = true;
  private mayUseHalves = false;
  /** A test on halves has shown that at most one level lies below this energy. */
  private clearBelow = -Infinity;

  /** With `mayBeRough`, the work is in single precision for as long as that has digits. The second slot must hold the diagonal, until `begin`. */
  constructor(
    readonly room: Room,
    private readonly random: Random,
    private readonly mayBeRough: boolean,
    private readonly pacer: Pacer,
    keepsStart: boolean,
  ) {
    const { operator, space } = room;
    const diagonal = space.local(1);
    const byAmplitude = operator.isComplex ? space.local(0).subarray(0, diagonal.length / 2) : diagonal;
    if (operator.isComplex) for (let j = 0; j < byAmplitude.length; j++) byAmplitude[j] = diagonal[2 * j];
    this.start = startFromColumns(operator, byAmplitude, random, Infinity);
    this.references =
      keepsStart && operator.start !== undefined
        ? [Math.floor(operator.start / componentsIn(operator))]
        : this.start.low.slice(0, this.start.references);
  }

  /** The size of the terms of H that the low states feel. */
  get scale(): number {
    return Math.abs(this.quotient.energy) + Math.abs(this.start.referenceLevel) + this.start.couplingScale;
  }

  get hasOnlySingles(): boolean {
    return this.room.store.precision === "single";
  }

  /** Takes what `fill` writes into the zeroed x, if that is given. Unless it `isOwn`, a cold start is mixed in. */
  async begin(fill?: (x: Float64Array) => void, isOwn = false): Promise<void> {
    const { room, start } = this;
    await room.passes.keepDiagonal(room.space.local(1), start.lowDiagonal[0]);
    const x = room.rest().fill(0);
    fill?.(x);
    if (!isOwn) {
      if (fill) await room.normalise();
      const share = fill ? COLD_SHARE : 1;
      for (const [i, j] of placesOf(start.low, componentsIn(room.operator)).entries())
        x[j] += share * start.amplitudes[i];
      // As much noise as the residual hides, so that it costs next to nothing.
      const normFor = (spread: number): number =>
        share * Math.min(START_NOISE.most, Math.max(START_NOISE.least, start.couplingScale / spread));
      const noise = {
        heights: room.space.local(1),
        level: preconditionerLevel(this.start, start.referenceLevel),
        normFor,
      };
      addNoise(room.space, 0, noise, this.random);
    }
    // A vector that is to be rounded later must not change by that, once it has been measured.
    await room.normalise(this.hasOnlySingles);
    [this.isExact, this.hasResidual] = [false, false];
    this.mayUseHalves = !fill && room.store.usesHalves && (this.hasOnlySingles || this.mayBeRough);
  }

  async measure(): Promise<void> {
    this.note(await this.room.measure());
    [this.isExact, this.hasResidual] = [true, true];
  }

  /** Descends until the measured residual meets the `goal`, or until `onStep` says that it is enough. `gap` is the one that will be tested next. */
  async reach(goal: () => number, onStep: () => boolean, gap = (): number => 0): Promise<StopReason | null> {
    const { pacer } = this;
    for (let before = Infinity; ;) {
      if (this.isExact && this.quotient.residualNorm <= goal()) return null;
      if (this.hasStalled) return "stalled";
      if (!this.isExact || !this.hasResidual) {
        const limit = await pacer.pause();
        if (limit) return limit;
        await this.measure();
        pacer.count();
        if (onStep()) return null;
        continue;
      }
      const { residualNorm } = this.quotient;
      this.hasStalled = !(residualNorm < LEAST_PROGRESS * before);
      if (this.hasStalled) return "stalled";
      const stop = this.mayUseHalves
        ? await this.descendOnHalves(goal, onStep, gap)
        : await this.descend(goal, onStep);
      if (stop === "rounded") before = Infinity;
      else if (stop) return stop === "enough" ? null : stop;
      else before = residualNorm;
    }
  }

  /**
   * Looks for a second level below the energy plus `gap`, which may be negative, in at most so many steps. If that
   * turns up a vector that is lower than x by `margin`, x becomes that vector.
   */
  async test(
    gap: number,
    margin: number,
    steps: number,
  ): Promise<"clear" | "below" | "lower" | "open" | StopReason> {
    const { room, pacer } = this;
    const { energy } = this.quotient;
    if (gap > 0 && energy + gap <= this.clearBelow) return "clear";
    const isRough = this.hasOnlySingles || (this.mayBeRough && gap > 10 * SINGLE.shift * this.scale);
    const shift = isRough ? SINGLE.shift * this.scale : roundingError(this.scale);
    room.rest();
    const work = room.work(isRough, "read");
    this.hasResidual = false;
    room.passes.precondition(preconditionerLevel(this.start, energy));
    const edge = energy + gap + Math.sign(gap) * shift;
    const test = await GapTest.from(work, energy, edge, this.random.below(2 ** 31));
    for (let step = 0; step < steps; step++) {
      const verdict = (await pacer.pause()) ?? (await test.step(() => pacer.limit() !== null));
      if (verdict === "abandoned") return pacer.limit() as StopReason;
      if (verdict !== "open" && verdict !== "clear" && verdict !== "below") return verdict;
      pacer.count();
      if (verdict === "open") continue;
      if (verdict === "clear" || !(test.lastEnergy < energy - margin - shift)) return verdict;
      const { x } = room;
      for (let j = 0; j < x.length; j++) x[j] = work.p[j];
      this.hasStalled = false;
      await this.measure();
      pacer.count();
      return "lower";
    }
    return "open";
  }

  /** The vectors of the next run, with as few digits as can still help, and the residual at which those end. */
  private nextWork(): { work: Work; floor: () => number; isLast: boolean } {
    const [{ room, hasOnlySingles, mayBeRough }, { residualNorm }] = [this, this.quotient];
    this.isEarly &&= residualNorm > 10 * SINGLE.shift * this.scale;
    if (hasOnlySingles || (mayBeRough && this.isEarly)) {
      const share = hasOnlySingles ? SINGLE.floor : SINGLE.shift;
      return { work: room.work(true), floor: () => share * this.scale, isLast: hasOnlySingles };
    }
    const floor = (): number => 2 * roundingError(this.scale);
    if (!(mayBeRough && this.refines && room.takesSingles))
      return { work: room.work(false), floor, isLast: true };
    const work = room.work(true, "following");
    return { work, floor: () => Math.max(floor(), REFINED_SHARE * residualNorm), isLast: false };
  }

  /** One run of conjugate gradients. */
  private async descend(goal: () => number, onStep: () => boolean): Promise<RunEnd> {
    const [{ room, pacer }, { work, floor, isLast }] = [this, this.nextWork()];
    const descent = new Descent(work, this.quotient);
    const end = (): RunEnd => {
      this.isEarly = false;
      if (work.follow) this.refines = false;
      return isLast ? null : "rounded";
    };
    [this.isExact, this.hasResidual] = [false, false];
    for (let lowest = { ...this.quotient, age: 0 }; lowest.age++ < PATIENCE;) {
      const limit = await pacer.pause();
      if (limit) return limit;
      room.passes.precondition(preconditionerLevel(this.start, this.quotient.energy));
      const outcome = await descent.step(() => pacer.limit() !== null);
      if (outcome !== "stepped") return outcome === "abandoned" ? pacer.limit() : end();
      pacer.count();
      this.note(descent.quotient);
      const [{ energy, residualNorm }, rounding] = [this.quotient, floor()];
      if (onStep()) return "enough";
      if (residualNorm <= Math.max(UNDERSHOOT * goal(), rounding)) return end();
      if (residualNorm < lowest.residualNorm || energy < lowest.energy - rounding)
        lowest = { ...this.quotient, residualNorm: Math.min(lowest.residualNorm, residualNorm), age: 0 };
    }
    this.hasStalled = isLast;
    return end();
  }

  private async descendOnHalves(
    goal: () => number,
    onStep: () => boolean,
    gap: () => number,
  ): Promise<RunEnd> {
    const { room, pacer, start, random } = this;
    const limit = await pacer.pause();
    if (limit) return limit;
    this.mayUseHalves = false;
    const outcome = await startOnHalves(room, {
      start,
      random,
      gap,
      goal: () => Math.max(UNDERSHOOT * goal(), 2 * SINGLE.easy * this.scale),
      rounding: () => SINGLE.shift * this.scale,
      afterStep: async (quotient) => {
        pacer.count();
        [this.isExact, this.hasResidual, this.projectedEnergy] = [false, false, null];
        this.quotient = quotient ?? this.quotient;
        return quotient && onStep() ? "enough" : pacer.pause();
      },
    });
    if (!outcome) return "rounded";
    await room.normalise(this.hasOnlySingles);
    this.clearBelow = outcome.clearBelow;
    return outcome.stop ?? "rounded";
  }

  /** The projected energy is the real part of (Hx)_ref / x_ref. */
  private note(quotient: Quotient): void {
    const [{ x, r, operator }, { energy, squaredNorm }] = [this.room, quotient];
    const dotAt = (j: number, other: typeof x): number =>
      placesOf([j], componentsIn(operator)).reduce((sum, place) => sum + x[place] * other[place], 0);
    const heaviest = this.references.reduce((best, j) => (dotAt(j, x) > dotAt(best, x) ? j : best));
    const modulus = Math.sqrt(dotAt(heaviest, x));
    const image = energy * modulus + dotAt(heaviest, r) / modulus;
    this.quotient = quotient;
    this.projectedEnergy = projectedEnergy(image, modulus, Math.sqrt(squaredNorm));
  }
}
