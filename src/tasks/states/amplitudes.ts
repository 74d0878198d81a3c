// Determinants as `bigint`, for the library's callers.

import { createRequire } from "node:module";
import type { Amplitudes } from "../../../hamiltonians/bases/determinant-basis.ts";

// Only this build: the package's native binding has an unpatched overflow (CVE-2025-3194), and must never load.
const { toBigIntLE } = createRequire(import.meta.url)("bigint-buffer/dist/browser.js") as {
  toBigIntLE(bytes: Buffer): bigint;
};

export interface Amplitude {
  /** Bit p is orbital p. */
  up: bigint;
  down: bigint;
  amplitude: number;
  /** Only for a complex state. `amplitude` is then the real part. */
  imaginary?: number;
}

export function* amplitudesOf(amplitudes: Amplitudes): Generator<Amplitude> {
  const [listing, { isComplex }] = [amplitudes.listing(), amplitudes];
  const { words } = listing;
  const strings = new Uint32Array(2 * words);
  const stringAt = (at: number): bigint =>
    words === 1 ? BigInt(strings[at]) : toBigIntLE(Buffer.from(strings.buffer, 4 * at, 4 * words));
  for (const [first, second, amplitude, imaginary] of listing.entries()) {
    listing.writeStrings(first, second, strings, 0, words);
    const [up, down] = [stringAt(0), stringAt(words)];
    yield isComplex ? { up, down, amplitude, imaginary } : { up, down, amplitude };
  }
}
