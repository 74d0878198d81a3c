import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { causeOf } from "./file-error.ts";

const LEAST_BYTES = 2 ** 12;

/** From the byte-order mark or, without one, from the zero bytes that ASCII has in UTF-16. */
export function encodingOf(head: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (head.length < 2) return "utf-8";
  if ((head[0] === 0xff && head[1] === 0xfe) || (head[0] !== 0 && head[1] === 0)) return "utf-16le";
  if ((head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[1] !== 0)) return "utf-16be";
  return "utf-8";
}

/** Returns before a line feed are part of it, and any other ends a line by itself. */
export const withLineFeeds = (text: string): string =>
  text.replace(/\r+\n?/g, (ending) => (ending.endsWith("\n") ? "\n" : "\n".repeat(ending.length)));

/** Text without its byte-order mark or a DOS end-of-file mark, and with every line ending in \n. */
export function decodeText(bytes: Uint8Array): string {
  const text = withLineFeeds(new TextDecoder(encodingOf(bytes)).decode(bytes));
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** Reads a small file, or a pipe, of at most `maxBytes`. */
export function readText(path: string, maxBytes: number): string {
  let [bytes, length] = [Buffer.alloc(0), 0];
  try {
    const file = openSync(path, "r");
    try {
      // A pipe has no size, and a file may grow.
      const expected = Math.max(fstatSync(file).size + 1, LEAST_BYTES);
      for (let read = 1; read > 0 && length <= maxBytes; length += read) {
        if (length === bytes.length)
          bytes = Buffer.concat([bytes], Math.min(maxBytes + 1, Math.max(expected, 2 * length)));
        read = readSync(file, bytes, length, bytes.length - length, null);
      }
    } finally {
      closeSync(file);
    }
  } catch (error) {
    throw new InputError(`${path}: cannot be read (${causeOf(error)}); check the path.`);
  }
  const text = length > maxBytes ? null : decodeText(bytes.subarray(0, length));
  if (text === null || text.includes("\0"))
    throw new InputError(`${path}: this is not a small text file; give one in UTF-8 or UTF-16.`);
  return text;
}

/** The first bytes of a plain file; null if there is none. */
export function headOf(path: string, length: number): Buffer | null {
  try {
    if (!statSync(path).isFile()) return null;
    const [file, head] = [openSync(path, "r"), Buffer.alloc(length)];
    const read = readSync(file, head);
    closeSync(file);
    return head.subarray(0, read);
  } catch {
    return null;
  }
}
