import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { WORKER_LIMITS } from "../../solvers/runtime/address-space.ts";
import { builtFile } from "../../solvers/runtime/built-file.ts";
import { usableMemory } from "../../solvers/runtime/machine.ts";
import type { Effort } from "./experiment.ts";
import type { Matrix, Trial, TrialOutcome } from "./trial.ts";

/** Each worker has its own matrix and vectors. */
const WORKER_BYTES = 600 * 2 ** 20;

/** Spreads whole trials over threads. */
export async function runTrials(
  matrix: Matrix,
  trials: Trial[],
  { threads, onTrial }: Effort,
): Promise<TrialOutcome[]> {
  const count = Math.max(1, Math.min(threads, trials.length, Math.floor(usableMemory() / WORKER_BYTES)));
  const workers = Array.from(
    { length: count },
    () =>
      new Worker(builtFile("src/reproduce/trial-worker.js"), {
        workerData: matrix,
        execArgv: [],
        resourceLimits: WORKER_LIMITS,
      }),
  );
  const outcomes: TrialOutcome[] = [];
  const queue = trials.entries();
  let done = 0;
  const serve = async (worker: Worker): Promise<void> => {
    for (const [index, trial] of queue) {
      worker.postMessage(trial);
      [outcomes[index]] = await once(worker, "message");
      onTrial(++done, trials.length);
    }
  };
  try {
    await Promise.all(workers.map(serve));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  return outcomes;
}
