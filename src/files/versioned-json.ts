import { InputError } from "../../solvers/runtime/input-error.ts";
import { readText } from "./text.ts";

const MAX_BYTES = 2 ** 28;
/** Far more than any file of ours has, and far less than overflows the stack. */
const MAX_DEPTH = 64;

const nestsBeyond = (value: unknown, depth: number): boolean =>
  typeof value === "object" &&
  value !== null &&
  (depth === 0 || Object.values(value).some((item) => nestsBeyond(item, depth - 1)));

/** An object whose `format` is at most `newest`. `what` completes "give …". */
export function readVersionedJson(path: string, what: string, newest: number): unknown {
  const text = readText(path, MAX_BYTES);
  let parsed: { format?: unknown } | null;
  try {
    parsed = JSON.parse(text);
  } catch {
    throw new InputError(`${path}: this is not JSON, or it is cut short; give ${what}.`);
  }
  if (nestsBeyond(parsed, MAX_DEPTH))
    throw new InputError(`${path}: it is nested more than ${MAX_DEPTH} deep; give ${what}.`);
  const format = parsed?.format;
  if (typeof format !== "number") throw new InputError(`${path}: it has no format version; give ${what}.`);
  if (format > newest)
    throw new InputError(
      `${path}: it has format version ${format}, newer than this program's ${newest}; upgrade hubbard-fci.`,
    );
  return parsed;
}
