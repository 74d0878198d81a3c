// The cost and the limits of pieces that run side by side, on memory that all threads see.
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { sharedArray } from "./shared.ts";

/** Thrown where a limit cuts the work short. */
export class Abandoned extends Error {}

const [COLUMNS, PRODUCTS, STOPPED] = [0, 1, 2];
const YIELD_MILLISECONDS = 20;

export class SharedLimits {
  /** Ranks stop together, so no timer may stop them. This is called in its place, at the same steps on each. */
  onLook: (() => void) | null = null;
  private lastYield = performance.now();

  /** Another thread's copy is made of the same two arguments. */
  constructor(
    readonly maxColumns: number,
    readonly counters = new BigInt64Array(sharedArray(Float64Array, 3).buffer, 0, 3),
  ) {}

  get columns(): number {
    return Number(Atomics.load(this.counters, COLUMNS));
  }

  get products(): number {
    return Number(Atomics.load(this.counters, PRODUCTS));
  }

  get isStopped(): boolean {
    return Atomics.load(this.counters, STOPPED) !== 0n;
  }

  /** Whether the work must stop. */
  look(): boolean {
    this.onLook?.();
    return this.isStopped;
  }

  stop(): void {
    Atomics.store(this.counters, STOPPED, 1n);
  }

  /** Takes back a stop, once all work has ended. */
  goOn(): void {
    Atomics.store(this.counters, STOPPED, 0n);
  }

  /** Lets signals and timers in, and gives whether the work must stop. */
  async pause(): Promise<boolean> {
    if (performance.now() - this.lastYield > YIELD_MILLISECONDS) {
      await yieldToEventLoop();
      this.lastYield = performance.now();
    }
    return this.look();
  }

  /** Pauses, and counts one product. Throws `Abandoned` if that may not start. */
  async spend(columns: number): Promise<void> {
    if (await this.pause()) throw new Abandoned();
    if (Number(Atomics.add(this.counters, COLUMNS, BigInt(columns))) + columns > this.maxColumns) {
      Atomics.sub(this.counters, COLUMNS, BigInt(columns));
      this.stop();
      throw new Abandoned();
    }
    Atomics.add(this.counters, PRODUCTS, 1n);
  }
}
