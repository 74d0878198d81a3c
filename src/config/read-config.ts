import { dirname, resolve } from "node:path";
import { parse as parseToml, TomlError } from "smol-toml";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { isStan } from "../files/stan/entries.ts";
import { parseStan } from "../files/stan/stan.ts";
import { readText } from "../files/text.ts";
import { checkConfig } from "./check.ts";
import type { Config } from "./config.ts";
import { mapPaths } from "./paths.ts";

const MAX_CONFIG_BYTES = 2 ** 24;

const TYPOGRAPHY: Record<string, string> = {
  "“": '"',
  "”": '"',
  "‘": "'",
  "’": "'",
  "−": "-",
  "–": "-",
  "\u200b": "",
  "\ufeff": "",
};

const MARK = /[“”‘’−–\u200b\ufeff\u00a0\u2000-\u200a\u202f\u3000]/;

/** Where the string that opens at `start` closes; -1 if it never does. */
function closingQuote(line: string, start: number): number {
  for (let at = start + 1; at < line.length; at++) {
    if (line[at] === line[start]) return at;
    if (line[at] === "\\" && line[start] === '"') at++;
  }
  return -1;
}

/** What a word processor or a web page puts in, outside plainly quoted strings, has only one possible meaning. */
function undoTypography(line: string): string {
  if (!MARK.test(line)) return line;
  const [pieces, quotes] = [[] as string[], new Set(`"'`)];
  for (let at = 0; at < line.length; at++) {
    const [character, end] = [line[at], quotes.has(line[at]) ? closingQuote(line, at) : -1];
    if (end >= 0) {
      pieces.push(line.slice(at, end + 1));
      at = end;
    } else {
      // After a quote that never closes, none of its kind does.
      quotes.delete(character);
      pieces.push(MARK.test(character) ? (TYPOGRAPHY[character] ?? " ") : character);
    }
  }
  return pieces.join("");
}

/** Node gives no position for a comment or a bare word, such as NaN. -1 if there is neither. */
function bareWordIn(text: string): number {
  const match = /^\s*\/\/|[:,[]\s*(?!true|false|null)[a-z']/i.exec(text);
  return match ? match.index + match[0].length : -1;
}

function malformed(text: string, line: number | null, cause: string, format: string): InputError {
  const place =
    line === null ? "" : `line ${line}, "${(text.split("\n")[line - 1] ?? "").trim().slice(0, 80)}": `;
  return new InputError(`${place}${cause}; correct it to valid ${format}.`);
}

type Warn = (note: string) => void;

const onStandardError: Warn = (note) => console.error(`Note: ${note}`);

export function parseConfig(rawText: string, warn: Warn = onStandardError, command?: string): Config {
  if (isStan(rawText)) {
    const { tables, notes } = parseStan(rawText, command);
    for (const note of notes) warn(note);
    return checkConfig(tables);
  }
  const lines = rawText.split("\n").map(undoTypography);
  const text = lines.join("\n");
  // No TOML document starts with a brace, so the content tells the format whatever the file is called.
  const isJson = /^\s*\{/.test(lines.find((line) => !/^\s*(\/\/|$)/.test(line)) ?? "");
  let parsed: unknown;
  try {
    parsed = isJson ? JSON.parse(text) : parseToml(text);
  } catch (error) {
    const cause = (error as Error).message
      .split("\n")[0]
      .replace(/^Invalid TOML document: | in JSON at position.*|, \.*".*/g, "");
    if (!isJson) throw malformed(text, error instanceof TomlError ? error.line : null, cause, "TOML");
    const position = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? bareWordIn(text));
    throw malformed(text, position >= 0 ? text.slice(0, position).split("\n").length : null, cause, "JSON");
  }
  return checkConfig(parsed);
}

/**
 * Reads and checks a TOML or JSON config, or HΦ's stan.in, whose notes go to `warn`.
 * Its paths, which are relative to the file, become absolute. For the `command` "thermal" a stan.in gets temperatures.
 */
export function readConfig(path: string, warn: Warn = onStandardError, command?: string): Config {
  const text = readText(path, MAX_CONFIG_BYTES);
  try {
    return mapPaths(parseConfig(text, warn, command), (own) => resolve(dirname(path), own));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
