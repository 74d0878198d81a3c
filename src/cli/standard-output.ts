// Results go to standard output through here, since `console.log` says nothing when only a part was written.
import { fsyncSync, writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { causeOf } from "../files/file-error.ts";
import { jsonPieces } from "../files/pieces.ts";

const STDOUT = 1;
/** A reader that has gone, such as `head`, has all that it wanted. */
const READER_GONE = ["EPIPE", "ECONNRESET"];
/** A network file system may tell of these only when the file is flushed. */
const LATE_FAILURES = ["ENOSPC", "EDQUOT", "EFBIG", "EIO"];

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";

/** Waits for a pipe or a terminal, so that a slow reader does not make the text pile up in memory. */
async function writeToStream(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces)
    await new Promise<void>((done, fail) =>
      process.stdout.write(piece, (error) => (error ? fail(error) : done())),
    );
}

function writeToFile(pieces: Iterable<string>): void {
  for (const piece of pieces) writeFileSync(STDOUT, piece);
  try {
    fsyncSync(STDOUT);
  } catch (error) {
    if (LATE_FAILURES.includes(codeOf(error))) throw error;
  }
}

export async function printPieces(pieces: Iterable<string>): Promise<void> {
  try {
    await (process.stdout instanceof Socket ? writeToStream : writeToFile)(pieces);
  } catch (error) {
    if (READER_GONE.includes(codeOf(error))) return;
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new InputError(
      `standard output cannot be written (${causeOf(error)}), so what it holds is not whole; send it elsewhere.`,
    );
  }
}

export const printText = (text: string): Promise<void> => printPieces([text, "\n"]);

export const printJson = (value: object): Promise<void> => printPieces(jsonPieces(value));
