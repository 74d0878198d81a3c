// Every task. The commands, `resume`, sweeps and reports all follow from this list.

import type { AnyResult } from "../results/frame.ts";
import type { Entry } from "../results/summary.ts";
import type { Task } from "../run/task.ts";
import { EVOLVE } from "./evolve/task.ts";
import { SOLVE } from "./solve/task.ts";
import { SPECTRUM } from "./spectrum/task.ts";
import { THERMAL } from "./thermal/task.ts";

export const TASKS: Task[] = [SOLVE, SPECTRUM, THERMAL, EVOLVE];

/** Results, entries and checkpoints of `solve` name no task. */
export const taskNamed = (name?: string): Task => TASKS.find((task) => task.name === name) ?? SOLVE;

/** The tasks that have entries, each with its own. */
export const byTask = (entries: Entry<AnyResult>[]): [Task, Entry<AnyResult>[]][] =>
  TASKS.map((task): [Task, Entry<AnyResult>[]] => [
    task,
    entries.filter((entry) => taskNamed(entry.task) === task),
  ]).filter(([, own]) => own.length > 0);

/** For a sentence: "spectrum, thermal or evolve". */
export const namesOf = (tasks: Task[]): string =>
  tasks
    .map(({ name }) => name)
    .join(", ")
    .replace(/, (?=\w+$)/, " or ");
