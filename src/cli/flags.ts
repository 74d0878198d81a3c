// Every key of a config is also a flag.

import { type Command, Option } from "commander";
import { parse as parseToml } from "smol-toml";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { checkConfig } from "../config/check.ts";
import { type Config, isTaskName, type TableName } from "../config/config.ts";
import { namesUsedIn } from "../config/couplings.ts";
import { KEYS, TABLES } from "../config/keys.ts";
import { override } from "../config/override.ts";
import { isRange } from "../config/ranges.ts";
import { readConfig } from "../config/read-config.ts";
import type { Key } from "../config/schema/key-kinds.ts";
import { parseNumber, parseSides, quoted } from "../config/spellings.ts";

export type Flags = Record<string, string | string[] | boolean | undefined>;

const kebabCase = (name: string): string =>
  name.replace(/(?<=[a-zA-Z])[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

const heeds = (command: string, table: TableName): boolean =>
  command === "sweep" || command === table || (isTaskName(table) ? command === "info" : table !== "slurm");

const homesOf = (name: string): TableName[] => TABLES.filter((table) => Object.hasOwn(KEYS[table], name));

/** Where two tables have a key, its flag sets that of the command's own. `sweep` runs the tasks, and so takes theirs. */
const ownerOf = (command: string, name: string): TableName =>
  homesOf(name).findLast((table) => table === command || command === "sweep") ?? homesOf(name)[0];

/** The name under which `Flags` holds a key. */
const attributeOf = (table: TableName, name: string): string =>
  homesOf(name)[0] === table ? name : `${table}.${name}`;

export function addConfigFlags(command: Command): Command {
  // The help lists a task's own keys first.
  const isOwn = (table: TableName): number => Number(table === command.name());
  const tables = TABLES.filter((name) => heeds(command.name(), name)).sort((a, b) => isOwn(b) - isOwn(a));
  for (const table of tables) {
    for (const [name, { kind, help }] of Object.entries(KEYS[table])) {
      if (ownerOf(command.name(), name) !== table) continue;
      const flag = `--${kebabCase(name)}`;
      const shown = kind.startsWith("named") ? "name=value" : name === "terms" ? "text" : kind;
      const option = new Option(kind === "switch" ? flag : `${flag} <${shown}>`, help).helpGroup(
        `[${table}]`,
      );
      option.attributeName = () => attributeOf(table, name);
      if (kind === "option" || kind.startsWith("named"))
        option.argParser((text, earlier: string[] = []) => [...earlier, text]);
      command.addOption(option);
      if (kind === "switch") command.addOption(new Option(`--no-${kebabCase(name)}`).hideHelp());
    }
  }
  return command;
}

/** As JSON, or as an inline table of TOML, whose braces may be left out. */
function readTable(text: string): unknown {
  const braced = /^\s*\w+\s*=/.test(text) ? `{${text}}` : text.trim();
  try {
    return /^\s*\{\s*"\w+"\s*:/.test(text) ? JSON.parse(text) : parseToml(`table = ${braced}`).table;
  } catch {
    return text;
  }
}

/** At the commas that stand outside all brackets. */
function splitAtCommas(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const character of text) {
    depth += +"([".includes(character) - +")]".includes(character);
    if (character === "," && depth === 0) items.push("");
    else items[items.length - 1] += character;
  }
  return items;
}

/** From the texts NAME=VALUE of a flag that may be repeated. They stay a list if one has no name, for the schema to refuse. */
function readNamed(texts: string[], { kind }: Key): unknown {
  const isText = kind === "named texts";
  const items = isText
    ? texts
    : texts.flatMap((text) => splitAtCommas(text.replace(/^\s*\{(.*)\}\s*$/s, "$1")));
  const pairs = items.map((item) => /^([^=]+)=(.*)$/s.exec(item));
  if (pairs.includes(null)) return texts;
  return Object.fromEntries(
    (pairs as RegExpExecArray[]).map(([, name, value]) => [
      name.trim(),
      isText ? value : (parseNumber(value) ?? value),
    ]),
  );
}

/** Text that cannot be read stays text, so that the schema quotes it in its error. */
function readFlag(text: string, key: Key): unknown {
  const { kind } = key;
  if (kind === "number") return parseNumber(text) ?? text;
  if (kind === "table") return readTable(text);
  if (kind !== "list") return text;
  if (/^[\d\s-]+[x×]/i.test(text)) return text;
  try {
    if (text.trimStart().startsWith("[")) return JSON.parse(text);
  } catch {
    return text;
  }
  const items = splitAtCommas(text).map((item) => parseNumber(item) ?? item.trim());
  return key === KEYS.model.field && items.length === 1 ? items[0] : items;
}

/** "0,0,2,2", "0,0 2,2" and "[0,0],[2,2]" are all two momenta of a lattice with two sides, and "0,1" two of a chain. */
function readMomenta(text: string, sides: number): unknown {
  const groups = text.replace(/\s*,\s*/g, ",").match(/[^\s;()[\]]*[^\s;()[\],][^\s;()[\]]*/g) ?? [];
  const lists = groups.map((group) =>
    group
      .split(",")
      .filter(Boolean)
      .map((item) => parseNumber(item) ?? item),
  );
  const [flat] = lists;
  if (lists.length !== 1 || /^\s*\[\s*\[/.test(text) || flat.length % sides !== 0) return lists;
  return Array.from({ length: flat.length / sides }, (_, i) => flat.slice(i * sides, (i + 1) * sides));
}

function sidesOf(flags: Flags, { model, sweep }: Config): number {
  const given = typeof flags.lattice === "string" ? readFlag(flags.lattice, KEYS.model.lattice) : undefined;
  const lattice = given ?? sweep?.lattice?.[0] ?? model?.lattice;
  return (
    (typeof lattice === "string" ? parseSides(lattice) : (lattice as unknown[] | undefined))?.length || 1
  );
}

/** `file` is the config that they will be laid over. */
export function configOfFlags(flags: Flags, file: Config = {}): Config {
  const isGiven = (table: TableName): boolean =>
    !isTaskName(table) ||
    Object.keys(KEYS[table]).some((name) => flags[attributeOf(table, name)] !== undefined);
  const tables = TABLES.filter(isGiven).map((table) => {
    const entries = Object.entries(KEYS[table]).map(([name, key]) => {
      const given = flags[attributeOf(table, name)];
      if (Array.isArray(given) && key.kind.startsWith("named")) return [name, readNamed(given, key)];
      if (typeof given !== "string") return [name, given];
      if (key.role === "momenta" && !isRange(given)) return [name, readMomenta(given, sidesOf(flags, file))];
      return [
        name,
        isTaskName(table) && key.kind === "list" && given.trim() === "" ? [] : readFlag(given, key),
      ];
    });
    return [table, Object.fromEntries(entries)];
  });
  return checkConfig(Object.fromEntries(tables));
}

/** The file's config, if there is a file, with the flags laid over it. */
export function configOf(path: string | undefined, flags: Flags, command?: string): Config {
  const file = path === undefined ? {} : readConfig(path, undefined, command);
  const changes = configOfFlags(flags, file);
  const config = override(file, changes);
  // A parameter that is mistyped would change nothing, and the run would look right.
  const unused = Object.keys(changes.model?.parameters ?? {}).find(
    (name) => !namesUsedIn(config).has(name) && !Object.hasOwn(file.model?.parameters ?? {}, name),
  );
  if (unused)
    throw new InputError(`--parameters has ${quoted(unused)}: no coupling, term or expectation uses it.`);
  return config;
}

/** A flag that is no config key, and counts something. */
export function wholeFlag(flags: Flags, name: string, most: number): number {
  const value = parseNumber(String(flags[name]));
  if (value !== null && Number.isInteger(value) && value >= 1 && value <= most) return value;
  throw new InputError(`--${kebabCase(name)} = ${flags[name]}: give a whole number from 1 to ${most}.`);
}
