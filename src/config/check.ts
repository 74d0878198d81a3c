import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Config, SweepConfig, TableName } from "./config.ts";
import { checkParameterName, namesUsedIn } from "./couplings.ts";
import { KEYS, SWEPT_TABLES, TABLES } from "./keys.ts";
import { withRanges } from "./ranges.ts";
import { isTable, type Key } from "./schema/key-kinds.ts";
import { nearest, quoted } from "./spellings.ts";
import { readUnitCell } from "./unit-cell.ts";

const ALL_TABLES = [...TABLES, "sweep"] as const;
const SWEPT_KEYS: Record<string, Key> = Object.assign({}, ...SWEPT_TABLES.map((table) => KEYS[table]));
/** Why a key of those tables cannot be swept. */
const NEVER_SWEPT = new Map([
  ["maxTime", "that is the limit of the whole command; give it in [solver], or sweep maxColumns"],
  ["start", "a folder does not record the vectors that its points start from; give one start in [solver]"],
]);

function unknownKey(table: TableName | null, name: string, value: unknown): InputError {
  const homeOf = (key: string): TableName =>
    TABLES.find((other) => Object.hasOwn(KEYS[other], key)) as TableName;
  // Keys of the same table come first, and so win a tie.
  const guess = nearest(
    name,
    [...(table ? [table] : []), ...TABLES].flatMap((other) => Object.keys(KEYS[other])),
  );
  const place = homeOf(guess) === table ? "" : ` in [${homeOf(guess)}]`;
  const remedy = guess === name ? `it belongs${place}.` : `did you mean ${guess}${place}?`;
  return new InputError(`${table ? `${table}.` : ""}${name} = ${quoted(value)}: unknown key; ${remedy}`);
}

/** A quench keeps the unit cell's vectors and positions, so it need not repeat them. */
function withCellOf(model: unknown, changes: unknown): unknown {
  if (!isTable(model) || !isTable(model.unitCell) || !isTable(changes) || !isTable(changes.unitCell))
    return changes;
  const { vectors, positions } = model.unitCell;
  return { ...changes, unitCell: { vectors, positions, ...changes.unitCell } };
}

function refuseBareParameter(where: string, model: unknown, changes: unknown): void {
  if (!isTable(model) || !isTable(model.parameters) || !isTable(changes)) return;
  for (const [name, value] of Object.entries(changes))
    if (Object.hasOwn(model.parameters, name))
      throw new InputError(
        `${where}.${name} = ${quoted(value)}: that is a parameter; give parameters = { ${name} = ${quoted(value)} }.`,
      );
}

/** The keys of [model] that another table changes. */
function checkChanges(table: string, name: string, given: unknown, model: unknown): unknown {
  refuseBareParameter(`${table}.${name}`, model, given);
  try {
    return checkConfig({ model: withCellOf(model, given) }).model;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${table}.${error.message}`) : error;
  }
}

function checkValue(where: string, given: unknown, key: Key): unknown {
  const { schema, kind, role, wanted } = key;
  let value = kind === "list" && role !== "no range" ? withRanges(given, where) : given;
  // The momenta of a chain have one integer each.
  if (role === "momenta" && value !== given) value = (value as number[]).map((momentum) => [momentum].flat());
  if (key === KEYS.model.parameters && isTable(value))
    for (const name of Object.keys(value)) checkParameterName(name, where.replace(/ (=|has)$/, ""));
  const { success, data } = schema.safeParse(value);
  if (!success) throw new InputError(`${where} ${quoted(given)}: give ${wanted}.`);
  return kind === "table" ? readUnitCell(data) : data;
}

/** Its keys keep their order, which is that of the points. */
function checkSweep(entries: Record<string, unknown>, config: Config): SweepConfig {
  const checked = Object.entries(entries).map(([name, given]) => {
    const values = withRanges(given, `sweep.${name} =`);
    const fail = (remedy: string): never => {
      throw new InputError(`sweep.${name} = ${quoted(values)}: ${remedy}.`);
    };
    const bar = NEVER_SWEPT.get(name);
    if (bar) fail(bar);
    const isKey = Object.hasOwn(SWEPT_KEYS, name);
    const isParameter =
      !isKey && (Object.hasOwn(config.model?.parameters ?? {}, name) || namesUsedIn(config).has(name));
    if (isParameter) checkParameterName(name, "[sweep]");
    else if (!isKey)
      fail(
        `only the keys of [model], [sector] and [solver] can be swept, and parameters; the nearest is ${nearest(name, Object.keys(SWEPT_KEYS))}`,
      );
    if (name === "twist" && isTable(values)) {
      const { grid, ...rest } = values;
      const isGrid =
        Array.isArray(grid) &&
        grid.length > 0 &&
        grid.length <= 3 &&
        grid.every((count) => Number.isInteger(count) && count >= 1);
      return isGrid && Object.keys(rest).length === 0
        ? [name, { grid: [...grid] }]
        : fail("give a list of twists, or the points for each side, as { grid = [4, 4] }");
    }
    if (!Array.isArray(values) || values.length === 0)
      return fail('give a list of one or more values, or a range such as "0:8:2"');
    // The momenta of a chain have one integer each, and so may be a range.
    const items = name === "momentum" ? values.map((own) => (typeof own === "number" ? [own] : own)) : values;
    const key = isKey ? SWEPT_KEYS[name] : KEYS.model.U;
    return [name, items.map((value) => checkValue(`sweep.${name} has`, value, key))];
  });
  return Object.fromEntries(checked);
}

/** Checks each key on its own, and gives a copy, in the order of the schema, without the keys that are undefined. */
export function checkConfig(config: unknown): Config {
  if (!isTable(config))
    throw new InputError(`The config is ${quoted(config)}: give tables, starting with model.`);
  const checked: Record<string, Record<string, unknown>> = {};
  for (const [tableName, entries] of Object.entries(config)) {
    const table = ALL_TABLES.find((name) => name === tableName);
    if (entries === undefined) continue;
    if (!table && !isTable(entries)) throw unknownKey(null, tableName, entries);
    if (!table)
      throw new InputError(
        `[${tableName}]: unknown table; did you mean [${nearest(tableName, ALL_TABLES)}]?`,
      );
    if (!isTable(entries))
      throw new InputError(`${table} = ${quoted(entries)}: give a table of keys, as [${table}].`);
    checked[table] = table === "sweep" ? checkSweep(entries, config) : {};
    if (table === "sweep") continue;
    const stranger = Object.keys(entries).find((name) => !Object.hasOwn(KEYS[table], name));
    if (stranger !== undefined) throw unknownKey(table, stranger, entries[stranger]);
    for (const [name, key] of Object.entries(KEYS[table])) {
      const value = entries[name];
      // A result writes null for what is left open, so that may come back in.
      if (value === undefined || (value === null && table === "sector")) continue;
      checked[table][name] =
        key.role === "changes" && isTable(value)
          ? checkChanges(table, name, value, config.model)
          : checkValue(`${table}.${name} =`, value, key);
    }
  }
  return checked;
}
