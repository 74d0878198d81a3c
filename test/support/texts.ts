import * as fc from "fast-check";

/** How people and their editors save a text. */
export const SAVED_FORMS = [
  ["clean", (text) => text],
  ["with a byte-order mark", (text) => `\ufeff${text}`],
  ["with CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["with CR", (text) => text.replaceAll("\n", "\r")],
  ["in UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["in UTF-16BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["in UTF-16 with no mark", (text) => Buffer.from(text, "utf16le")],
];

/** A stretch is cut out, and a few characters may take its place. */
export const damages = (text) =>
  fc
    .tuple(
      fc.noBias(fc.nat(text.length)),
      fc.constantFrom(0, 1, 1, 2, 40, text.length),
      fc.string({ unit: fc.constantFrom(..."0123459-. \nx"), maxLength: 2 }),
    )
    .map(([at, cut, insert]) => text.slice(0, at) + insert + text.slice(at + cut));
