// Every task. The commands, `resume`, sweeps and reports all follow from this list.

import type { TaskName } from "../config/config.ts";
import type { AnyResult } from "../results/frame.ts";
import type { Entry } from "../results/summary.ts";
import type { Task } from "../run/task.ts";
import { EVOLVE } from "./evolve/task.ts";
import { SOLVE } from "./solve/task.ts";
import { SPECTRUM } from "./spectrum/task.ts";
import { THERMAL } from "./thermal/task.ts";

/** Its type demands a descriptor for each table that a config may have. */
const WITH_TABLES: Record<TaskName, Task> = { spectrum: SPECTRUM, thermal: THERMAL, evolve: EVOLVE };

export const TASKS: Task[] = [SOLVE, ...Object.values(WITH_TABLES)];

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
