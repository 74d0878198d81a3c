// A sweep on this machine.

import { existsSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { sweptTableOf } from "../config/keys.ts";
import { isParameter } from "../results/columns.ts";
import { isOfSolve } from "../results/result.ts";
import type { SolveOptions } from "../run/task.ts";
import { agreed, attempt, isDone, isResult, type Outcome, type Sweep, type Task, tidy } from "./tasks.ts";

export interface Attempt {
  task: Task;
  outcome: Outcome;
}

/** Runs a task with whatever shows its progress. */
export type Watcher = (
  task: Task,
  run: (onProgress: SolveOptions["onProgress"]) => Promise<Outcome>,
) => Promise<Outcome>;

/** Points that differ only in these, or in parameters, can start from each other. */
const COUPLINGS = [
  "U",
  "t",
  "tPrime",
  "J",
  "JPrime",
  "V",
  "VPrime",
  "twist",
  "siteEnergies",
  "siteU",
  "field",
  "chemicalPotential",
  "terms",
  "parameters",
  "fcidump",
  "matrix",
];

const spaceOf = ({ point }: Task): string =>
  JSON.stringify(
    Object.entries(point.values).filter(([key]) => !COUPLINGS.includes(key) && !isParameter(key)),
  );

/** A method of the paper starts from its reference, and a vector of selected CI would bias the next selection. */
function isGoodStart({ config, folder }: Sweep, { task, outcome }: Attempt, next: Task): boolean {
  // Points that differ in the solver's keys are compared by their cost, so all of them start cold.
  if (Object.keys(config.sweep ?? {}).some((key) => sweptTableOf(key) === "solver")) return false;
  if (!isResult(outcome) || !isOfSolve(outcome) || spaceOf(task) !== spaceOf(next)) return false;
  return (
    outcome.converged &&
    outcome.storage === "dense" &&
    outcome.input.solver.method === "auto" &&
    existsSync(folder.fileOf(task.name, "ckpt"))
  );
}

/** Runs what is missing, until all is done or time is up, and gives the last attempt. */
export async function runLocally(
  sweep: Sweep,
  tasks: Task[],
  signal: AbortSignal,
  watch: Watcher,
): Promise<Attempt | null> {
  const open = tasks.filter((own) => !agreed(sweep, isDone(sweep, own)));
  const groups = Map.groupBy(open, spaceOf);
  const { maxTime = Infinity } = sweep.config.solver ?? {};
  let last: Attempt | null = null;
  for (const task of [...groups.values()].flat()) {
    const neighbour: Task | undefined = last && isGoodStart(sweep, last, task) ? last.task : undefined;
    const outcome: Outcome = await watch(task, (onProgress) =>
      attempt(sweep, task, { signal, onProgress }, neighbour),
    );
    if (last) tidy(sweep, last.task, last.outcome);
    last = { task, outcome };
    // A small point never waits, and a signal needs a turn of the event loop.
    await nextTurn();
    if (signal.aborted || process.uptime() > maxTime) break;
  }
  if (last) tidy(sweep, last.task, last.outcome);
  return last;
}
