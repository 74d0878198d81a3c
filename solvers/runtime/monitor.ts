import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { MethodUsed } from "./crossovers.ts";
import { Pace } from "./pace.ts";
import { ALONE, type Ranks } from "./ranks.ts";

export type StopReason =
  "tolerance" | "max-columns" | "max-time" | "memory" | "stalled" | "diverged" | "interrupted";

/** The paper's ε_obj, ε_energy and ε_tan. The last two are null where an overlap vanishes. */
export interface Measures {
  epsObj: number;
  epsEnergy: number | null;
  epsTan: number | null;
}

export interface Snapshot extends Partial<Measures> {
  /** The Rayleigh quotient. */
  energy: number;
  /** (Hx)_ref / x_ref; null where x_ref vanishes. */
  projectedEnergy: number | null;
  /** The same against the determinant of largest weight. Only the paper's methods follow it while they work. */
  leadingProjectedEnergy?: number | null;
  /** Null until there is one. */
  errorEstimate: number | null;
  /** Entries of z. */
  stored: number;
  /** Entries of x, where they are fewer. */
  storedX?: number;
  /** Of a search: the highest level of the sector that is being worked on. It moves while `energy` rests. */
  workingEnergy?: number;
  /** Of a search: how many sectors have converged, have been dropped, and are neither. */
  sectors?: { done: number; dropped: number; left: number };
  /** The energy is a Ritz value whose vector is not kept, and the columns are counted only afterwards. */
  isScreening?: boolean;
  /** Of work that comes in pieces: what they are, such as "momenta", and how many are finished. */
  pieces?: { name: string; done: number; total: number };
}

export interface Progress extends Snapshot {
  storedX: number;
  columnAccesses: number;
  iterations: number;
  seconds: number;
  /** The share of the work that is done, from 0 to 1: an estimate. */
  fraction: number;
  /** An estimate; null while it cannot be told. While `isScreening`, it is of the screening alone. */
  remainingSeconds: number | null;
  /** That is the time until `maxTime` or `maxColumns`, and the run may end sooner. */
  isUntilLimit: boolean;
}

export interface Limits {
  maxColumns?: number;
  /** Seconds. */
  maxTime?: number;
  /** Ends the run with the result so far. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

const YIELD_MILLISECONDS = 25;
/** Screening reports fractions up to this one. */
export const SCREENING_FRACTION = 0.7;
/** From this share of some work on, its pace tells how long the rest will take. */
export const TELLING_FRACTION = 0.25;

/** A limit has ended a run that was still setting up, and so has nothing to give yet. */
export class StoppedInSetUp extends Error {
  constructor(readonly stopReason: StopReason) {
    super(`The run was stopped during its set-up: ${stopReason}.`);
  }
}

/** Counts the cost of a run, holds it to its limits, and tells the caller how it goes. */
export class Monitor {
  columnAccesses = 0;
  iterations = 0;
  /** Of `seconds`, those that went to the exact solution and the norms against which a method is measured. */
  yardstickSeconds = 0;
  readonly methodsUsed = new Set<MethodUsed>();
  /** Rewrites what a solver reports of its own part of the work. The time left is then not told. */
  relay: ((snapshot: Snapshot) => [snapshot: Snapshot, fraction: number]) | null = null;
  /** Called between steps, while the solver's vectors are whole. */
  onPause: (() => void) | null = null;
  private lastYield = performance.now();
  private fraction = 0;
  /** Where screening left the fraction. The work after it fills the rest. */
  private screened = 0;
  private screeningPace = new Pace();
  private columnPace = new Pace();

  /** `startedAt` is on the clock of `performance.now()`. The `ranks` stop together, so each look at the limits is collective. */
  constructor(
    private limits: Limits = {},
    private readonly startedAt = performance.now(),
    readonly ranks: Ranks = ALONE,
  ) {}

  /** The next part of a run counts its progress from 0 again, and tells it to `onProgress`. Costs and limits go on. */
  beginStage(onProgress: Limits["onProgress"]): void {
    this.limits = { ...this.limits, onProgress };
    [this.fraction, this.screened, this.relay] = [0, 0, null];
    [this.screeningPace, this.columnPace] = [new Pace(), new Pace()];
  }

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  /** Of `maxTime`, what has been used; 0 without one. */
  get shareOfTime(): number {
    return this.limits.maxTime ? this.seconds / this.limits.maxTime : 0;
  }

  get columnsLeft(): number {
    return (this.limits.maxColumns ?? Number.POSITIVE_INFINITY) - this.columnAccesses;
  }

  /** Why work that reads `columns` more columns may not start, or null if it may. */
  limitReached(columns = 0): StopReason | null {
    const { signal, maxTime = Infinity } = this.limits;
    const seen = this.ranks.gather([+(signal?.aborted ?? false), +(this.seconds >= maxTime)]);
    if (seen.some(([isInterrupted]) => isInterrupted)) return "interrupted";
    if (seen.some(([, isLate]) => isLate)) return "max-time";
    return columns > this.columnsLeft ? "max-columns" : null;
  }

  /**
   * `ownFraction` is the method's idea of how far it has come; a nearer limit overrides it. `columnsToGo` is null if
   * the method cannot tell them, and by default follows from the fraction.
   */
  report(own: Snapshot, ownFraction: number, columnsToGo?: number | null): void {
    const [snapshot, fraction] = this.relay?.(own) ?? [own, ownFraction];
    const { onProgress, maxTime, maxColumns } = this.limits;
    if (!onProgress) return;
    const { columnAccesses, iterations, seconds, columnPace } = this;
    const ofLimits = Math.max(this.shareOfTime, maxColumns ? columnAccesses / maxColumns : 0);
    if (snapshot.isScreening) this.screened = fraction;
    const ofWork = snapshot.isScreening ? fraction : this.screened + (1 - this.screened) * fraction;
    this.fraction = Math.min(1, Math.max(this.fraction, ofWork, ofLimits));
    const estimate = snapshot.isScreening
      ? this.secondsToScreen(fraction, seconds)
      : this.secondsToSolve(fraction, seconds, this.relay ? null : columnsToGo);
    const untilLimit = Math.min(
      maxTime === undefined ? Infinity : Math.max(0, maxTime - seconds),
      (maxColumns === undefined ? null : columnPace.secondsFor(Math.max(0, this.columnsLeft))) ?? Infinity,
    );
    const isUntilLimit = untilLimit < (estimate ?? Infinity);
    onProgress({
      ...snapshot,
      storedX: snapshot.storedX ?? snapshot.stored,
      columnAccesses,
      iterations,
      seconds,
      fraction: this.fraction,
      remainingSeconds: isUntilLimit ? untilLimit : estimate,
      isUntilLimit,
    });
  }

  private secondsToScreen(fraction: number, seconds: number): number | null {
    const share = Math.min(1, fraction / SCREENING_FRACTION);
    this.screeningPace.note(share, seconds);
    return share < TELLING_FRACTION ? null : this.screeningPace.secondsFor(1 - share);
  }

  private secondsToSolve(fraction: number, seconds: number, columnsToGo?: number | null): number | null {
    const { columnPace } = this;
    columnPace.note(this.columnAccesses, seconds);
    if (columnsToGo !== undefined) return columnPace.secondsFor(columnsToGo);
    return fraction < TELLING_FRACTION ? null : columnPace.secondsFor(columnPace.work * (1 / fraction - 1));
  }

  /** For work on the side, whose columns are not counted, within the same time and the same signal. */
  aside(): Monitor {
    return new Monitor(
      { maxTime: this.limits.maxTime, signal: this.limits.signal },
      this.startedAt,
      this.ranks,
    );
  }

  /** Between two steps of set-up: lets signals and timers in, and throws `StoppedInSetUp` if one of them ends the run. */
  async pauseSetUp(): Promise<void> {
    // The first turn of the event loop may be the rest of one that has already looked for signals.
    await yieldToEventLoop();
    await yieldToEventLoop();
    const limit = this.limitReached(-Infinity);
    if (limit) throw new StoppedInSetUp(limit);
  }

  /** Lets signals and timers in now and then. */
  async yield(): Promise<void> {
    this.onPause?.();
    if (performance.now() - this.lastYield < YIELD_MILLISECONDS) return;
    await yieldToEventLoop();
    this.lastYield = performance.now();
  }
}

/** How far an error that falls geometrically has come from `first` to `goal`. */
export function logarithmicFraction(first: number, current: number, goal: number): number {
  if (current <= goal) return 1;
  return first > current ? Math.log(first / current) / Math.log(first / goal) : 0;
}

/** Below this amplitude of a unit vector, the projected energy would be a ratio of two errors. */
export const VANISHING_OVERLAP = 1e-6;

export function projectedEnergy(imageEntry: number, entry: number, norm: number): number | null {
  return Math.abs(entry) > VANISHING_OVERLAP * norm ? imageEntry / entry : null;
}
