// Determinants as `bigint`, for the library's callers.

import { createRequire } from "node:module";
import { everyAmplitude, type Wavefunction } from "../../../hamiltonians/bases/string-basis.ts";
import type { StringList } from "../../../hamiltonians/determinants/strings.ts";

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

function bigintsOf({ bits, words }: StringList): (index: number) => bigint {
  const known: bigint[] = [];
  return (index) => {
    known[index] ??= toBigIntLE(Buffer.from(bits.buffer, bits.byteOffset + 4 * words * index, 4 * words));
    return known[index];
  };
}

export function* amplitudesOf(wavefunction: Wavefunction): Generator<Amplitude> {
  const { basis, isComplex } = wavefunction;
  const [upOf, downOf] = [bigintsOf(basis.upStrings), bigintsOf(basis.downStrings)];
  for (const [row, column, amplitude, imaginary] of everyAmplitude(wavefunction)) {
    const [up, down] = [upOf(row), downOf(column)];
    yield isComplex ? { up, down, amplitude, imaginary } : { up, down, amplitude };
  }
}
