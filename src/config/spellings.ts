// Values that may be written as text.
import { distance } from "fastest-levenshtein";

export function nearest(name: string, candidates: readonly string[]): string {
  const plain = (text: string): string =>
    text
      .toLowerCase()
      .replace(/[-_\s]/g, "")
      .slice(0, 40);
  const distances = candidates.map((candidate) => distance(plain(name), plain(candidate)));
  return candidates[distances.indexOf(Math.min(...distances))];
}

/** "4x4" gives [4, 4]; null if it is no list of sides. */
export function parseSides(text: string): number[] | null {
  const sides = text.split(/[x×]/i).map((side) => side.trim());
  return sides.every((side) => /^0*[1-9]\d*$/.test(side)) ? sides.map(Number) : null;
}

/** "4GB", "4 GiB" and "4g" all give 4 · 1024³; null if it is no size. */
export function parseBytes(text: string): number | null {
  const match = /^(\d+(?:\.\d*)?|\.\d+)\s*(?:([kmgtp])i?)?b?$/i.exec(text.trim());
  if (!match) return null;
  return (
    Math.round(Number(match[1]) * 1024 ** (match[2] ? "kmgtp".indexOf(match[2].toLowerCase()) + 1 : 0)) ||
    null
  );
}

/** Of a `memory` that has been checked. */
export const bytesOf = (memory: string | number): number =>
  typeof memory === "string" ? (parseBytes(memory) as number) : memory;

/** A decimal number; null for anything else, such as the empty text that `Number` takes for 0. */
export function parseNumber(text: string): number | null {
  const plain = text.trim().replaceAll("−", "-");
  return /^[+-]?(\d+(?:\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : null;
}

const MAX_QUOTED_DEPTH = 4;

/** A value as an error message quotes it. */
export function quoted(value: unknown, depth = 0): string {
  if (Array.isArray(value)) {
    if (depth === MAX_QUOTED_DEPTH) return "[…]";
    const items = value.slice(0, 12).map((item) => quoted(item, depth + 1));
    return `[${items.join(", ")}${value.length > 12 ? ", …" : ""}]`;
  }
  if (typeof value === "string") return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  return typeof value === "object" && value !== null && !(value instanceof Date) ? "{…}" : String(value);
}

const MAX_MESSAGE = 2000;

/** An error may quote a key or a path of any length. Its place comes first, and its cause last. */
export const abridged = (message: string): string =>
  message.length > MAX_MESSAGE
    ? `${message.slice(0, MAX_MESSAGE / 4)}…${message.slice(-MAX_MESSAGE / 4)}`
    : message;
