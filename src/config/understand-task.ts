import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Ranks } from "../../solvers/runtime/ranks.ts";
import { checkConfig } from "./check.ts";
import type { Config, Input, ModelConfig, TaskInput, TaskName } from "./config.ts";
import { evaluatedChanges } from "./couplings.ts";
import { KEYS } from "./keys.ts";
import { quoted } from "./spellings.ts";
import { understand } from "./understand.ts";

/** How a task reads its table of a config, whose keys are in task-keys.ts. */
export interface TaskTable<Name extends TaskName> {
  name: Name;
  defaults?: Config[Name];
  required?: (keyof NonNullable<Config[Name]> & string)[];
  /** Whether it sums over all sectors. Otherwise it starts from one level. */
  sumsAllSectors?: boolean;
  /** Supplies the keys of other tables that this task can do without. */
  completed?(config: Config): Config;
}

function refuseUnsuited<Name extends TaskName>(
  { name, sumsAllSectors }: TaskTable<Name>,
  { model, sector, solver }: Input,
): void {
  const refuse = (key: string, value: unknown, reason: string): never => {
    throw new InputError(`${key} = ${quoted(value)}: ${name} ${reason}.`);
  };
  if (model.matrix !== undefined)
    refuse("model.matrix", model.matrix, "needs electrons; give a lattice, a graph or an FCIDUMP");
  for (const [key, value] of Object.entries(sumsAllSectors ? sector : {}))
    if (value !== undefined) refuse(`sector.${key}`, value, "sums over every sector; leave it out");
  if (solver.method !== "auto")
    refuse("solver.method", solver.method, "runs by Lanczos' method; leave it out");
  if (solver.storage === "sparse") refuse("solver.storage", "sparse", "needs whole vectors; leave it out");
  for (const key of ["threshold", "maxStored"] as const)
    if (solver[key] !== undefined) refuse(`solver.${key}`, solver[key], "needs whole vectors; leave it out");
}

/** Checks a config for one task, and fills in the defaults, as `understand` does. */
export function understandTask<Name extends TaskName>(
  task: TaskTable<Name>,
  config: Config,
  ranks?: Ranks,
): TaskInput<Name> {
  const { name, defaults, required = [] } = task;
  const input = understand(task.completed?.(config) ?? config, ranks);
  const table: Record<string, unknown> = { ...defaults, ...checkConfig(config)[name] };
  refuseUnsuited(task, input);
  // The input keeps no expressions, so the changes of a quench are worked out while the model still has them.
  if (table.model)
    table.model = evaluatedChanges(checkConfig(config).model ?? {}, table.model as ModelConfig);
  for (const key of required)
    if (table[key] === undefined)
      throw new InputError(
        `${name}.${key} is missing: give ${KEYS[name][key].wanted}, under [${name}] or as --${key}.`,
      );
  return { ...input, [name]: table } as unknown as TaskInput<Name>;
}
