import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Ranks } from "../../solvers/runtime/ranks.ts";
import { checkConfig } from "./check.ts";
import type { Config, Input, TaskInput, TaskName } from "./config.ts";
import { KEYS } from "./keys.ts";
import { quoted } from "./spellings.ts";
import { understand } from "./understand.ts";

const DEFAULTS = {
  spectrum: { operator: "electron", points: 801, broadening: 0.1 },
  thermal: {},
  evolve: {},
};
const REQUIRED = { spectrum: [], thermal: ["temperatures"], evolve: ["times"] };

function refuseUnsuited(name: TaskName, { model, sector, solver }: Input): void {
  const refuse = (key: string, value: unknown, reason: string): never => {
    throw new InputError(`${key} = ${quoted(value)}: ${name} ${reason}.`);
  };
  if (model.matrix !== undefined)
    refuse("model.matrix", model.matrix, "needs electrons; give a lattice, a graph or an FCIDUMP");
  for (const [key, value] of Object.entries(name === "thermal" ? sector : {}))
    if (value !== undefined) refuse(`sector.${key}`, value, "sums over every sector; leave it out");
  if (solver.method !== "auto")
    refuse("solver.method", solver.method, "runs by Lanczos' method; leave it out");
  if (solver.storage === "sparse") refuse("solver.storage", "sparse", "needs whole vectors; leave it out");
  for (const key of ["threshold", "maxStored"] as const)
    if (solver[key] !== undefined) refuse(`solver.${key}`, solver[key], "needs whole vectors; leave it out");
}

/** The grand canonical ensemble has every filling, so a lattice or a graph needs none. */
function withAnyFilling(config: Config): Config {
  const { model = {}, thermal } = checkConfig(config);
  const isGiven = (model.up ?? model.down ?? model.electrons ?? model.fcidump ?? model.matrix) !== undefined;
  return isGiven || thermal?.chemicalPotential === undefined
    ? config
    : { ...config, model: { ...model, up: 0, down: 0 } };
}

/** Checks a config for one task, and fills in the defaults, as `understand` does. */
export function understandTask<Name extends TaskName>(
  name: Name,
  config: Config,
  ranks?: Ranks,
): TaskInput<Name> {
  const input = understand(name === "thermal" ? withAnyFilling(config) : config, ranks);
  const table: Record<string, unknown> = { ...DEFAULTS[name], ...checkConfig(config)[name] };
  refuseUnsuited(name, input);
  for (const key of REQUIRED[name] as string[])
    if (table[key] === undefined)
      throw new InputError(
        `${name}.${key} is missing: give ${KEYS[name][key].wanted}, under [${name}] or as --${key}.`,
      );
  return { ...input, [name]: table } as unknown as TaskInput<Name>;
}
