import { channel } from "node:diagnostics_channel";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { ADDRESS_LIMIT, addressShares, WORKER_LIMITS } from "./address-space.ts";
import { builtFile } from "./built-file.ts";
import { collectGarbage } from "./collect.ts";
import {
  COLLECTED,
  claimTask,
  FAILED,
  type Job,
  type Message,
  NEW_KILOBYTES,
  NEXT_TICKET,
  TASKS_DONE,
} from "./job.ts";
import { wrapLargeViews } from "./large-views.ts";
import { ALONE, type Ranks } from "./ranks.ts";
import { allocatedBytes, sharedArray } from "./shared.ts";
import { withSteadyShape } from "./steady-shape.ts";

/** A job that has been set up on the threads, and can be run many times. */
export interface LoadedJob<Order> {
  /** Does tasks 0 to `tasks` - 1. Gives false if `abandon` left some undone. This thread does the work `meanwhile` before it joins in. */
  run(order: Order, tasks: number, abandon?: () => boolean, meanwhile?: () => void): Promise<boolean>;
  /** What the tasks have sent since the last call. */
  receive(): unknown[];
  release(): void;
}

export interface TeamTimes {
  threads: number;
  /** Since the team was made, and of those the ones in orders of several tasks. The rest is serial. */
  seconds: number;
  sharedSeconds: number;
  collections: number;
}

/** The diagnostics channel on which a team that closes publishes its times. */
export const TEAM_CHANNEL = "hubbard-fci:team";

const YIELD_MILLISECONDS = 40;
/** For a worker's short-lived objects. Left alone, V8 would let them take more than the plan of memory gives the thread. */
const YOUNG_MEGABYTES = 6;

/**
 * This thread and `threads` - 1 workers. Each takes the next free task, so nobody waits for a worker
 * to start; results must not depend on who did a task.
 */
export class Team {
  /** Tasks that the workers took off this thread. */
  tasksShared = 0;
  /** While the process stays below so many bytes, garbage may lie. */
  keepsGarbageBelow = 0;
  private readonly counters = sharedArray(Int32Array, 5);
  private readonly workers: { worker: Worker; failures: MessagePort; letters: MessagePort }[] = [];
  /** By job. The ports are polled, since the first message event would load Node's whole web client. */
  private readonly inboxes = new Map<number, unknown[]>();
  private jobsLoaded = 0;
  private crash: unknown;
  private collectedAt = allocatedBytes();
  /** Only the first so many workers have ever had a job, and so can hold garbage. */
  private workersUsed = 0;
  private readonly madeAt = performance.now();
  private sharedMilliseconds = 0;
  private collections = 0;

  /** `ranks` are the processes whose teams share each vector with this one. */
  constructor(
    readonly threads: number,
    readonly ranks: Ranks = ALONE,
  ) {
    // A worker that finds no addresses would end the whole process.
    for (let thread = 1; thread < Math.min(threads, addressShares(ADDRESS_LIMIT).threads); thread++) {
      const [failures, letters] = [new MessageChannel(), new MessageChannel()];
      const worker = new Worker(builtFile("bin/worker.cjs"), {
        workerData: { counters: this.counters, thread, failures: failures.port2, letters: letters.port2 },
        transferList: [failures.port2, letters.port2],
        // Flags of the host, such as --input-type, can keep a worker from starting.
        execArgv: [],
        resourceLimits: { ...WORKER_LIMITS, maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
      });
      worker.on("error", (error) => {
        this.crash = error;
      });
      this.workers.push({ worker, failures: failures.port1, letters: letters.port1 });
    }
  }

  get times(): TeamTimes {
    const { threads, collections, madeAt, sharedMilliseconds } = this;
    const seconds = (performance.now() - madeAt) / 1000;
    return { threads, seconds, sharedSeconds: sharedMilliseconds / 1000, collections };
  }

  /** Only the first `threads` take part, and no more of them than an order has tasks. */
  load<Setup, Order>(job: Job<Setup, Order>, setup: Setup, threads = this.threads): LoadedJob<Order> {
    const id = this.jobsLoaded++;
    const inbox: unknown[] = [];
    this.inboxes.set(id, inbox);
    const perform = job.prepare(withSteadyShape(setup), 0, (letter) => inbox.push(letter));
    let loaded = 0;
    return {
      run: async (order, tasks, abandon, meanwhile) => {
        const firstTicket = Atomics.load(this.counters, NEXT_TICKET);
        Atomics.store(this.counters, TASKS_DONE, 0);
        const workers = Math.min(threads, tasks, this.workers.length + 1) - 1;
        this.post({ kind: "load", id, url: job.url.href, setup }, workers, loaded);
        this.post({ kind: "run", id, order, firstTicket, tasks }, workers);
        loaded = Math.max(loaded, workers);
        this.workersUsed = Math.max(this.workersUsed, workers);
        const startedAt = performance.now();
        meanwhile?.();
        const isFinished = await this.joinIn((task) => perform(order, task), firstTicket, tasks, abandon);
        if (tasks > 1) this.sharedMilliseconds += performance.now() - startedAt;
        return isFinished;
      },
      receive: () => {
        this.sortLetters();
        return inbox.splice(0);
      },
      release: () => {
        this.inboxes.delete(id);
        this.post({ kind: "release", id }, loaded);
      },
    };
  }

  /**
   * Frees the shared arrays that nobody uses any more, which stops every thread that has seen one. So it does nothing
   * if less than `slack` bytes are new since last time, or if there is room for `needed` more beside the garbage.
   */
  async collect(slack = 0, needed = 0): Promise<void> {
    const { counters, keepsGarbageBelow, workersUsed } = this;
    if (allocatedBytes() - this.collectedAt + 1024 * Atomics.load(counters, NEW_KILOBYTES) < slack) return;
    if (process.memoryUsage.rss() + needed < keepsGarbageBelow) return;
    this.collectedAt = allocatedBytes();
    this.collections++;
    Atomics.store(counters, COLLECTED, 0);
    this.post({ kind: "collect" }, workersUsed);
    // A new round of the event loop lets go of what finished calls still hold.
    await yieldToEventLoop();
    collectGarbage();
    await this.waitFor(COLLECTED, workersUsed);
    Atomics.store(counters, NEW_KILOBYTES, 0);
  }

  async close(): Promise<void> {
    channel(TEAM_CHANNEL).publish(this.times);
    for (const { failures, letters } of this.workers) for (const port of [failures, letters]) port.close();
    this.workersUsed = 0;
    await Promise.all(this.workers.splice(0).map(({ worker }) => worker.terminate()));
  }

  private sortLetters(): void {
    for (const { letters } of this.workers)
      for (let next = receiveMessageOnPort(letters); next; next = receiveMessageOnPort(letters))
        this.inboxes.get(next.message[0])?.push(next.message[1]);
  }

  /** To the workers from `first` up to `end`. */
  private post(message: Message, end: number, first = 0): void {
    if (first >= end) return;
    const wrapped = wrapLargeViews(message);
    for (const { worker } of this.workers.slice(first, end)) worker.postMessage(wrapped);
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
export async function withTeam<T>(
  threads: number,
  work: (team: Team) => Promise<T>,
  ranks: Ranks = ALONE,
): Promise<T> {
  const team = new Team(threads, ranks);
  try {
    return await work(team);
  } finally {
    await team.close();
  }
}
