import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { MethodUsed } from "./crossovers.ts";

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
  /** Null until there is one. */
  errorEstimate: number | null;
  /** Entries of z. */
  stored: number;
  /** Entries of x, where they are fewer. */
  storedX?: number;
  /** Of a search: how many sectors have converged, have been dropped, and are neither. */
  sectors?: { done: number; dropped: number; left: number };
  /** The energy is a Ritz value whose vector is not kept, and the columns are counted only afterwards. */
  isScreening?: boolean;
}

export interface Progress extends Snapshot {
  storedX: number;
  columnAccesses: number;
  iterations: number;
  seconds: number;
  /** The share of the work that is done, from 0 to 1: an estimate. */
  fraction: number;
  /** An estimate; null while it is too early to tell. */
  remainingSeconds: number | null;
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

/** Counts the cost of a run, holds it to its limits, and tells the caller how it goes. */
export class Monitor {
  columnAccesses = 0;
  iterations = 0;
  readonly methodsUsed = new Set<MethodUsed>();
  /** Rewrites what a solver reports of its own part of the work. */
  relay: ((snapshot: Snapshot) => [snapshot: Snapshot, fraction: number]) | null = null;
  /** Called between steps, while the solver's vectors are whole. */
  onPause: (() => void) | null = null;
  private lastYield = performance.now();
  private fraction = 0;

  /** `startedAt` is on the clock of `performance.now()`. */
  constructor(
    private readonly limits: Limits = {},
    private readonly startedAt = performance.now(),
  ) {}

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  get columnsLeft(): number {
    return (this.limits.maxColumns ?? Number.POSITIVE_INFINITY) - this.columnAccesses;
  }

  /** Why work that reads `columns` more columns may not start, or null if it may. */
  limitReached(columns = 0): StopReason | null {
    const { signal, maxTime } = this.limits;
    if (signal?.aborted) return "interrupted";
    if (maxTime !== undefined && this.seconds >= maxTime) return "max-time";
    return columns > this.columnsLeft ? "max-columns" : null;
  }

  /** `fraction` is the method's own idea of how far it has come; a nearer limit overrides it. */
  report(own: Snapshot, ownFraction: number): void {
    const [snapshot, fraction] = this.relay?.(own) ?? [own, ownFraction];
    const { onProgress, maxTime, maxColumns } = this.limits;
    if (!onProgress) return;
    const { columnAccesses, iterations, seconds } = this;
    const ofLimits = Math.max(maxTime ? seconds / maxTime : 0, maxColumns ? columnAccesses / maxColumns : 0);
    this.fraction = Math.min(1, Math.max(this.fraction, fraction, ofLimits));
    const remainingSeconds = this.fraction > 0.01 ? seconds * (1 / this.fraction - 1) : null;
    onProgress({
      ...snapshot,
      storedX: snapshot.storedX ?? snapshot.stored,
      columnAccesses,
      iterations,
      seconds,
      fraction: this.fraction,
      remainingSeconds,
    });
  }

  /** For work on the side, whose columns are not counted, within the same time and the same signal. */
  aside(): Monitor {
    return new Monitor({ maxTime: this.limits.maxTime, signal: this.limits.signal }, this.startedAt);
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
