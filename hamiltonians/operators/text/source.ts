// A user's text, and errors that point at a place in it.
import { InputError } from "../../../solvers/runtime/input-error.ts";

export interface Source {
  text: string;
  /** The key that it was given under, such as "model.terms[0]". */
  key: string;
}

/** The characters that an error shows on each side of its place. */
const CONTEXT = 40;

/** A fault at some place in a text. */
export class TextError extends InputError {}

/** `at` counts characters from 0. The message shows the text around it, with a caret below. */
export function refuseAt({ text, key }: Source, at: number, cause: string): never {
  const [from, to] = [Math.max(0, at - CONTEXT), at + CONTEXT];
  const before = (from > 0 ? "…" : "") + text.slice(from, at);
  const line = before + text.slice(at, to) + (to < text.length ? "…" : "");
  throw new TextError(
    `${key}, at character ${at + 1}: ${cause}.\n  ${line.replace(/[\p{C}\s]/gu, " ")}\n  ${" ".repeat(before.length)}^`,
  );
}
