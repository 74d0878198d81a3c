import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { builtFile } from "./built-file.ts";
import { collectGarbage } from "./collect.ts";
import { lacksAddresses } from "./heap.ts";
import { COLLECTED, claimTask, FAILED, type Job, type Message, NEW_KILOBYTES, TASKS_DONE } from "./job.ts";
import { unwrapLargeViews } from "./large-views.ts";
import { allocatedBytes } from "./shared.ts";

const { counters, thread, failures, letters } = workerData as {
  counters: Int32Array;
  thread: number;
  failures: MessagePort;
  letters: MessagePort;
};
const jobs = new Map<number, (order: unknown, task: number) => void | Promise<void>>();

function fail(error: unknown): void {
  failures.postMessage(error);
  Atomics.store(counters, FAILED, 1);
}

async function work({ id, order, firstTicket, tasks }: Message & { kind: "run" }): Promise<void> {
  const perform = jobs.get(id);
  if (!perform) return;
  for (
    let task = claimTask(counters, firstTicket, tasks);
    task >= 0;
    task = claimTask(counters, firstTicket, tasks)
  ) {
    try {
      const pending = perform(order, task);
      if (pending) await pending;
    } catch (error) {
      fail(error);
    }
    Atomics.add(counters, TASKS_DONE, 1);
    Atomics.notify(counters, TASKS_DONE);
  }
}

/** The modules that are bundled with the worker, by the path of their built file. */
type Loaders = Record<string, () => Promise<{ job: Job<unknown, unknown> }>>;

async function handle(message: Message, loaders: Loaders): Promise<void> {
  if (message.kind === "run") await work(message);
  else if (message.kind === "release") {
    jobs.delete(message.id);
    // A WebAssembly memory keeps its addresses until every thread has collected it.
    if (lacksAddresses()) collectGarbage();
  } else if (message.kind === "collect") {
    collectGarbage();
    Atomics.add(counters, COLLECTED, 1);
    Atomics.notify(counters, COLLECTED);
  } else {
    const load: Loaders[string] =
      loaders[message.url.slice(builtFile("./").href.length)] ?? (() => import(message.url));
    const { job } = await load();
    const [before, { id }] = [allocatedBytes(), message];
    jobs.set(
      id,
      job.prepare(message.setup, thread, (letter) => letters.postMessage([id, letter])),
    );
    Atomics.add(counters, NEW_KILOBYTES, Math.round((allocatedBytes() - before) / 1024));
  }
}

export function serve(loaders: Loaders): void {
  // Loading a job waits for an import, and orders must not overtake it.
  let queue = Promise.resolve();
  parentPort?.on("message", (message: Message) => {
    queue = queue.then(() => handle(unwrapLargeViews(message), loaders)).catch(fail);
  });
}
