/**
 * Work that every thread can do. The module at `url` exports it as `job`. An order is one run of it, split into
 * numbered tasks. The setup and the orders are cloned to the workers, so arrays in them must lie on shared memory.
 */
export interface Job<Setup, Order> {
  readonly url: URL;
  /** Called once on each thread. Tasks of one order must not write to the same place, but may `send` plain data to the main thread. */
  prepare(
    setup: Setup,
    thread: number,
    send?: (letter: unknown) => void,
  ): (order: Order, task: number) => void | Promise<void>;
}

export type Message =
  | { kind: "load"; id: number; url: string; setup: unknown }
  | { kind: "run"; id: number; order: unknown; firstTicket: number; tasks: number }
  | { kind: "release"; id: number }
  | { kind: "collect" };

// Slots of the shared counters. Tasks are numbered by tickets that only ever rise, so a late worker finds none left of an old order.
export const NEXT_TICKET = 0;
export const TASKS_DONE = 1;
export const FAILED = 2;
export const COLLECTED = 3;
/** The shared memory that the workers have asked for, in preparing jobs, since the last collection. */
export const NEW_KILOBYTES = 4;

/** The next free task of the order that starts at `firstTicket`, or -1. */
export function claimTask(counters: Int32Array, firstTicket: number, tasks: number): number {
  for (;;) {
    const ticket = Atomics.load(counters, NEXT_TICKET);
    const task = (ticket - firstTicket) | 0;
    if (task < 0 || task >= tasks) return -1;
    if (Atomics.compareExchange(counters, NEXT_TICKET, ticket, ticket + 1) === ticket) return task;
  }
}
