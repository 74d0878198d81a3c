import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Ranks } from "../../solvers/runtime/ranks.ts";
import { checkConfig } from "./check.ts";
import type { Config, Input, ModelConfig, TaskInput, TaskName } from "./config.ts";
import { evaluatedChanges } from "./couplings.ts";
import { KEYS } from "./keys.ts";
import { quoted } from "./spellings.ts";
import { TASK_TABLES } from "./task-tables.ts";
import { understand } from "./understand.ts";

function refuseUnsuited(name: TaskName, { model, sector, solver }: Input): void {
  const refuse = (key: string, value: unknown, reason: string): never => {
    throw new InputError(`${key} = ${quoted(value)}: ${name} ${reason}.`);
  };
  if (model.matrix !== undefined)
    refuse("model.matrix", model.matrix, "needs electrons; give a lattice, a graph or an FCIDUMP");
  for (const [key, value] of Object.entries(TASK_TABLES[name].sumsAllSectors ? sector : {}))
    if (value !== undefined) refuse(`sector.${key}`, value, "sums over every sector; leave it out");
  if (solver.method !== "auto")
    refuse("solver.method", solver.method, "runs by Lanczos' method; leave it out");
  if (solver.storage === "sparse") refuse("solver.storage", "sparse", "needs whole vectors; leave it out");
  for (const key of ["threshold", "maxStored"] as const)
    if (solver[key] !== undefined) refuse(`solver.${key}`, solver[key], "needs whole vectors; leave it out");
}

/** Checks a config for one task, and fills in the defaults, as `understand` does. */
export function understandTask<Name extends TaskName>(
  name: Name,
  config: Config,
  ranks?: Ranks,
): TaskInput<Name> {
  const { defaults, required = [] } = TASK_TABLES[name];
  const [input, checked] = [understand(config, ranks), checkConfig(config)];
  const table: Record<string, unknown> = { ...defaults, ...checked[name] };
  refuseUnsuited(name, input);
  // The input keeps no expressions, so changes to the model are worked out while it still has them.
  for (const [key, value] of Object.entries(table))
    if (KEYS[name][key].role === "changes")
      table[key] = evaluatedChanges(checked.model ?? {}, value as ModelConfig, `${name}.${key}`);
  for (const key of required)
    if (table[key] === undefined)
      throw new InputError(
        `${name}.${key} is missing: give ${KEYS[name][key].wanted}, under [${name}] or as --${key}.`,
      );
  return { ...input, [name]: table } as unknown as TaskInput<Name>;
}
