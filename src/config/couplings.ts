// Couplings that are written as expressions in the model's parameters, and their values.
import { RESERVED_NAMES } from "../../hamiltonians/operators/text/evaluate.ts";
import { numberOfText } from "../../hamiltonians/operators/text/operator-text.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { type Config, type Evaluated, type ModelConfig, TASK_NAMES } from "./config.ts";
import { KEYS } from "./keys.ts";
import { quoted } from "./spellings.ts";
import { readUnitCell } from "./unit-cell.ts";

/** Each is a number, or lists of them. */
const COUPLINGS = [
  "U",
  "J",
  "JPrime",
  "t",
  "tPrime",
  "V",
  "VPrime",
  "field",
  "chemicalPotential",
  "twist",
  "siteEnergies",
  "siteU",
  "bonds",
] as const;
/** The keys of a unit cell's interactions, and names that are kept free for models and drives. */
const KEPT_NAMES = ["J", "JPrime", "kind", "localSpins", "time"];
const NAME = /\p{L}[\p{L}\d_]*/gu;

export function checkParameterName(name: string, where: string): void {
  const isKey = KEPT_NAMES.includes(name) || Object.values(KEYS).some((keys) => Object.hasOwn(keys, name));
  const cause =
    name.match(NAME)?.[0] !== name
      ? "a name begins with a letter, and has only letters, digits and _"
      : isKey
        ? "that is the name of a key"
        : RESERVED_NAMES.includes(name) && "that name has a meaning in operator text";
  if (cause) throw new InputError(`${where} has ${quoted(name)}: ${cause}; give the parameter another.`);
}

const textsIn = (value: unknown, depth = 0): string[] =>
  typeof value === "string"
    ? [value]
    : typeof value === "object" && value !== null && depth < 8
      ? Object.values(value).flatMap((own) => textsIn(own, depth + 1))
      : [];

/** The changes that the tasks of a config make to its model. It need not have been checked. */
export const modelChangesIn = (config: Config): (ModelConfig | undefined)[] =>
  TASK_NAMES.flatMap((task) =>
    Object.keys(KEYS[task])
      .filter((name) => KEYS[task][name].role === "changes")
      .map((name) => (config[task] as Record<string, ModelConfig> | undefined)?.[name]),
  );

/** The names that occur in any expression of a config, which need not have been checked. */
export function namesUsedIn(config: Config): Set<string> {
  const { model, sweep, output } = config;
  const keys = [...COUPLINGS, "unitCell", "terms", "parameters"] as const;
  const values = [model, sweep, ...modelChangesIn(config)].flatMap((table) =>
    keys.map((key) => table?.[key]),
  );
  return new Set(textsIn([values, output?.expectations]).flatMap((text) => text.match(NAME) ?? []));
}

/** A parameter may use those before it. */
function valuesOf(given: ModelConfig["parameters"] = {}, table: string): Record<string, number> {
  const values: Record<string, number> = {};
  for (const [name, value] of Object.entries(given))
    values[name] = typeof value === "number" ? value : realOf(value, `${table}.parameters.${name}`, values);
  return values;
}

function realOf(text: string, key: string, parameters: Record<string, number>): number {
  const [re, im] = numberOfText({ text, key }, parameters);
  if (im === 0) return re;
  throw new InputError(
    `${key} = ${quoted(text)}: that is complex, and this coupling is real; write a complex one in terms.`,
  );
}

/** For a checked model, with each expression replaced by its value. Errors name the keys as those of `table`. */
export function evaluated(model: ModelConfig, table = "model"): Evaluated {
  const parameters = valuesOf(model.parameters, table);
  const numbersOf = (value: unknown, key: string): unknown =>
    Array.isArray(value)
      ? value.map((item, i) => (typeof item === "number" ? item : numbersOf(item, `${key}[${i}]`)))
      : typeof value === "string"
        ? realOf(value, key, parameters)
        : value;
  const couplings = COUPLINGS.flatMap((key) =>
    key in model ? [[key, numbersOf(model[key], `${table}.${key}`)]] : [],
  );
  const unitCell =
    model.unitCell &&
    readUnitCell(model.unitCell, (text, key) =>
      numberOfText({ text, key: key.replace("model", table) }, parameters),
    );
  return {
    ...model,
    ...Object.fromEntries(couplings),
    ...(unitCell && { unitCell }),
    ...(model.parameters && { parameters }),
  };
}

/** The changes that `table` makes to a model, as numbers. They include every coupling that follows a parameter which changes. */
export function evaluatedChanges(model: ModelConfig, changes: ModelConfig, table: string): Evaluated {
  if (!model.parameters && !changes.parameters) return evaluated(changes, table);
  const stranger = Object.keys(changes.parameters ?? {}).find(
    (name) => !Object.hasOwn(model.parameters ?? {}, name) && !namesUsedIn({ model: changes }).has(name),
  );
  if (stranger)
    throw new InputError(
      `${table}.parameters has ${quoted(stranger)}: the model has no such parameter; leave it out.`,
    );
  const parameters = { ...model.parameters, ...changes.parameters };
  const [before, after] = [evaluated(model), evaluated({ ...model, parameters })];
  const own = evaluated({ ...changes, parameters }, table);
  // Each way to give U takes the place of the others.
  const replaced = (own.U ?? own.siteU ?? own.unitCell?.U) === undefined ? [] : ["U", "siteU"];
  const moved = <Table extends object>(old: Table | undefined, now: Table | undefined): Partial<Table> =>
    Object.fromEntries(
      Object.entries(now ?? {}).filter(
        ([key, value]) =>
          !replaced.includes(key) && JSON.stringify(value) !== JSON.stringify(old?.[key as keyof Table]),
      ),
    ) as Partial<Table>;
  const { unitCell, ...couplings } = moved(before, after);
  const cell = (unitCell ?? own.unitCell) && { ...moved(before.unitCell, after.unitCell), ...own.unitCell };
  const { vectors = [], positions = [] } = after.unitCell ?? {};
  // A name that only the changed couplings used has become their numbers, and would be a stranger when they are read again.
  const inTerms = namesUsedIn({ model: { terms: changes.terms } });
  for (const name of Object.keys(parameters))
    if (!Object.hasOwn(model.parameters ?? {}, name) && !inTerms.has(name)) delete own.parameters?.[name];
  return { ...couplings, ...own, ...(cell && { unitCell: { vectors, positions, ...cell } }) };
}
