/**
 * Work that every thread of a team can do. The module at `url` exports it as `job`. The setup and
 * the orders are cloned to the workers, so arrays in them must lie on shared memory.
 */
export interface Job<Setup, Order> {
  readonly url: URL;
  /** Called once on each thread. Tasks of one order must not write to the same place. */
  prepare(setup: Setup, thread: number): (order: Order, task: number) => void;
}

export type Message =
  | { kind: "hire"; crew: number; url: string; setup: unknown }
  | { kind: "run"; crew: number; order: unknown; firstTicket: number; tasks: number }
  | { kind: "dismiss"; crew: number }
  | { kind: "collect" };

// Slots of the shared counters. Tickets only ever rise, so a late worker finds an old order sold out.
export const NEXT_TICKET = 0;
export const TASKS_DONE = 1;
export const FAILED = 2;
export const COLLECTED = 3;

/** The next free task of the order that starts at `firstTicket`, or -1. */
export function claimTask(counters: Int32Array, firstTicket: number, tasks: number): number {
  for (;;) {
    const ticket = Atomics.load(counters, NEXT_TICKET);
    const task = (ticket - firstTicket) | 0;
    if (task < 0 || task >= tasks) return -1;
    if (Atomics.compareExchange(counters, NEXT_TICKET, ticket, ticket + 1) === ticket) return task;
  }
}
