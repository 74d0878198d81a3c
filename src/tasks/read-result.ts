// Reads what a task printed with --json, or what a sweep saved.

import * as z from "zod/mini";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { isTaskName } from "../config/config.ts";
import { readVersionedJson } from "../files/versioned-json.ts";
import type { AnyResult } from "../results/frame.ts";
import { BASES, isOfSolve, RESULT_FORMAT } from "../results/result.ts";
import type { Task } from "../run/task.ts";
import { namesOf, TASKS, taskNamed } from "./registry.ts";

const table = z.object({});
const FRAME = {
  basis: z.optional(z.enum(BASES)),
  converged: z.boolean(),
  stopReason: z.string(),
  columnAccesses: z.number(),
  seconds: z.number(),
  warnings: z.array(z.string()),
  input: z.object({ model: table, sector: table, solver: table, output: table }),
  version: z.string(),
};

/** What `read` gives, with the file named in its errors. */
function inputOf<Understood>(path: string, read: () => Understood): Understood {
  try {
    return read();
  } catch (fault) {
    throw fault instanceof InputError ? new InputError(`${path}: in its input, ${fault.message}`) : fault;
  }
}

/** Without `wanted`, it may be the result of any task. */
export function readResult<Own extends AnyResult = AnyResult>(path: string, wanted?: Task<Own>): Own {
  const ofSolve = "a result that solve --json printed";
  const ofAny = `a result that ${namesOf(TASKS)} printed with --json`;
  const stored = readVersionedJson(path, wanted?.name === "solve" ? ofSolve : ofAny, RESULT_FORMAT) as Own;
  const damaged = (field: string): InputError =>
    new InputError(
      `${path}: its field ${field} is missing or damaged; give ${isOfSolve(stored) ? ofSolve : ofAny}.`,
    );
  const task = (
    isOfSolve(stored) || isTaskName(stored.task as string) ? taskNamed(stored.task) : null
  ) as Task<Own> | null;
  if (!task || (wanted && task !== wanted)) throw damaged("task");
  const { error } = z.object({ ...task.storedFields(), ...FRAME }).safeParse(stored);
  if (error) throw damaged(error.issues[0].path.join("."));
  const result = task.restore(
    stored,
    inputOf(path, () => task.understand(stored.input)),
  );
  const misfit = task.misfit?.(result);
  if (misfit) throw damaged(misfit);
  return result;
}
