// Large text files, line by line.
import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { causeOf } from "./file-error.ts";
import { encodingOf, withLineFeeds } from "./text.ts";

const MAX_LINE = 2 ** 20;

/** Thrown by a parser. The reader adds the file and, unless the fault names another, the current line. */
export class LineFault extends Error {
  constructor(
    cause: string,
    readonly line?: number,
  ) {
    super(cause);
  }
}

export interface LineParser<T> {
  take(line: string, number: number): void;
  finish(): T;
}

async function* unzipped(path: string): AsyncGenerator<Buffer> {
  const chunks = createReadStream(path, { highWaterMark: 2 ** 18 })[Symbol.asyncIterator]();
  try {
    const first = await chunks.next();
    if (first.done) return;
    const all = (async function* () {
      yield first.value;
      yield* chunks;
    })();
    yield* first.value[0] === 0x1f && first.value[1] === 0x8b
      ? pipeline(Readable.from(all), (await import("node:zlib")).createGunzip(), () => {})
      : all;
  } finally {
    await chunks.return?.();
  }
}

function withoutLastReturns(text: string): string {
  let end = text.length;
  while (text[end - 1] === "\r") end--;
  return text.slice(0, end);
}

/** Takes gzip, UTF-8 and UTF-16, and any line ending. Lines come trimmed. */
export async function parseLines<T>(path: string, parser: LineParser<T>): Promise<T> {
  let [number, rest, decoder] = [0, "", null as TextDecoder | null];
  const takeAll = (text: string): void => {
    // Word processors and web pages put in their own minus and spaces.
    for (const line of withLineFeeds(text).replace(/[−–]/g, "-").replaceAll("\u200b", "").split("\n"))
      parser.take(line.trim(), ++number);
  };
  try {
    for await (const chunk of unzipped(path)) {
      decoder ??= new TextDecoder(encodingOf(chunk));
      rest += decoder.decode(chunk, { stream: true });
      // A return at the very end may be the first half of a line ending.
      const ending = rest.includes("\n")
        ? rest.lastIndexOf("\n")
        : withoutLastReturns(rest).lastIndexOf("\r");
      if (ending >= 0) takeAll(withoutLastReturns(rest.slice(0, ending)));
      rest = rest.slice(ending + 1);
      if (rest.length > MAX_LINE) throw new LineFault("this is not a text file with lines", number + 1);
    }
    rest = rest.replaceAll("\x1a", "").trimEnd();
    if (rest) takeAll(rest);
    return parser.finish();
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    if (error instanceof LineFault)
      throw new InputError(`${path}: line ${error.line ?? Math.max(1, number)}: ${message}.`);
    if (code.startsWith("Z_"))
      throw new InputError(
        `${path}: line ${number + 1}: the gzip stream is incomplete or damaged (${message}); copy the file again.`,
      );
    if (/^E[A-Z]+$/.test(code))
      throw new InputError(`${path}: cannot be read (${causeOf(error)}); check the path.`);
    throw error;
  }
}

/** As Fortran and C write one; NaN for anything else. */
export function parseReal(text: string): number {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?$/i.exec(text);
  const value = match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}

export const parseIndex = (text: string): number => (/^\+?\d+$/.test(text) ? Number(text) : Number.NaN);

/** Whether a value that was read again differs by more than rounding, which includes that of its last digit. */
export function differs(known: number, value: number, text: string, scale = 1): boolean {
  const excess = Math.abs(known - value) - 1e-10 * Math.max(scale, Math.abs(value));
  if (excess <= 0) return false;
  const lastDigit = Math.abs(
    parseReal(text.replace(/^[+-]?[\d.]+/, (digits) => digits.replace(/\d/g, "0").replace(/0\.?$/, "1"))),
  );
  return !(lastDigit <= 1e-7 * Math.max(scale, Math.abs(value)) && excess <= lastDigit);
}

export const quotedLine = (line: string): string =>
  JSON.stringify(line.length > 70 ? `${line.slice(0, 70)}…` : line);
