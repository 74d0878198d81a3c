import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { builtFile } from "./built-file.ts";
import { collectGarbage } from "./collect.ts";
import { COLLECTED, claimTask, FAILED, type Job, type Message, NEXT_TICKET, TASKS_DONE } from "./job.ts";
import { wrapLargeViews } from "./large-views.ts";
import { allocatedBytes, sharedArray } from "./shared.ts";
import { withSteadyShape } from "./steady-shape.ts";

/** A job that has been set up on the threads, and can be run many times. */
export interface LoadedJob<Order> {
  /** Does tasks 0 to `tasks` - 1. Gives false if `abandon` left some undone. */
  run(order: Order, tasks: number, abandon?: () => boolean): Promise<boolean>;
  release(): void;
}

const YIELD_MILLISECONDS = 40;

/**
 * This thread and `threads` - 1 workers. Each takes the next free task, so nobody waits for a worker
 * to start; results must not depend on who did a task.
 */
export class Team {
  /** Tasks that the workers took off this thread. */
  tasksShared = 0;
  private readonly counters = sharedArray(Int32Array, 4);
  private readonly workers: { worker: Worker; failures: MessagePort }[] = [];
  private jobsLoaded = 0;
  private crash: unknown;
  private collectedAt = allocatedBytes();

  constructor(readonly threads: number) {
    for (let thread = 1; thread < threads; thread++) {
      const { port1, port2 } = new MessageChannel();
      const worker = new Worker(builtFile("solvers/runtime/worker.js"), {
        workerData: { counters: this.counters, thread, failures: port2 },
        transferList: [port2],
        // Flags of the host, such as --input-type, can keep a worker from starting.
        execArgv: [],
      });
      worker.on("error", (error) => {
        this.crash = error;
      });
      this.workers.push({ worker, failures: port1 });
    }
  }

  load<Setup, Order>(job: Job<Setup, Order>, setup: Setup): LoadedJob<Order> {
    const id = this.jobsLoaded++;
    const perform = job.prepare(withSteadyShape(setup), 0);
    let isOnWorkers = false;
    return {
      run: (order, tasks, abandon) => {
        const firstTicket = Atomics.load(this.counters, NEXT_TICKET);
        Atomics.store(this.counters, TASKS_DONE, 0);
        if (tasks > 1) {
          if (!isOnWorkers) this.post({ kind: "load", id, url: job.url.href, setup });
          isOnWorkers = true;
          this.post({ kind: "run", id, order, firstTicket, tasks });
        }
        return this.joinIn((task) => perform(order, task), firstTicket, tasks, abandon);
      },
      release: () => {
        if (isOnWorkers) this.post({ kind: "release", id });
      },
    };
  }

  /** Frees the shared arrays that nobody uses any more, unless less than `slack` bytes are new since last time. */
  async collect(slack = 0): Promise<void> {
    if (allocatedBytes() - this.collectedAt < slack) return;
    this.collectedAt = allocatedBytes();
    Atomics.store(this.counters, COLLECTED, 0);
    this.post({ kind: "collect" });
    // A new round of the event loop lets go of what finished calls still hold.
    await yieldToEventLoop();
    collectGarbage();
    await this.waitFor(COLLECTED, this.workers.length);
  }

  async close(): Promise<void> {
    for (const { failures } of this.workers) failures.close();
    await Promise.all(this.workers.splice(0).map(({ worker }) => worker.terminate()));
  }

  private post(message: Message): void {
    for (const { worker } of this.workers) worker.postMessage(wrapLargeViews(message));
  }

  private async joinIn(
    perform: (task: number) => void | Promise<void>,
    firstTicket: number,
    tasks: number,
    abandon?: () => boolean,
  ): Promise<boolean> {
    const { counters } = this;
    let [own, skipped, lastYield] = [0, 0, performance.now()];
    for (
      let task = claimTask(counters, firstTicket, tasks);
      task >= 0;
      task = claimTask(counters, firstTicket, tasks)
    ) {
      if (skipped > 0 || abandon?.()) skipped++;
      else {
        const pending = perform(task);
        if (pending) await pending;
        own++;
      }
      if (performance.now() - lastYield > YIELD_MILLISECONDS) {
        await yieldToEventLoop();
        lastYield = performance.now();
      }
    }
    const shared = tasks - own - skipped;
    await this.waitFor(TASKS_DONE, shared);
    this.tasksShared += shared;
    return skipped === 0;
  }

  private async waitFor(slot: number, count: number): Promise<void> {
    const { counters } = this;
    for (let done = Atomics.load(counters, slot); done < count; done = Atomics.load(counters, slot)) {
      if (Atomics.wait(counters, slot, done, YIELD_MILLISECONDS) === "timed-out") await yieldToEventLoop();
      this.throwFailure();
    }
    this.throwFailure();
  }

  private throwFailure(): void {
    if (this.crash) throw this.crash;
    if (!Atomics.load(this.counters, FAILED)) return;
    this.crash = this.workers.map(({ failures }) => receiveMessageOnPort(failures)).find(Boolean)?.message;
    throw this.crash;
  }
}

/** Runs `work` with a team, and leaves no worker behind. */
export async function withTeam<T>(threads: number, work: (team: Team) => Promise<T>): Promise<T> {
  const team = new Team(threads);
  try {
    return await work(team);
  } finally {
    await team.close();
  }
}
