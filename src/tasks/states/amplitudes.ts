// Determinants as `bigint`, for the library's callers.
import { createRequire } from "node:module";
import type { StringList } from "../../../hamiltonians/determinants/strings.ts";
import { everyAmplitude, type State } from "../../../hamiltonians/states/state.ts";

// Only this build: the package's native binding has an unpatched overflow (CVE-2025-3194), and must never load.
const { toBigIntLE } = createRequire(import.meta.url)("bigint-buffer/dist/browser.js") as {
  toBigIntLE(bytes: Buffer): bigint;
};

export interface Amplitude {
  /** Bit p is orbital p. */
  up: bigint;
  down: bigint;
  amplitude: number;
}

function bigintsOf({ bits, words }: StringList): (index: number) => bigint {
  const known: bigint[] = [];
  return (index) => {
    known[index] ??= toBigIntLE(Buffer.from(bits.buffer, bits.byteOffset + 4 * words * index, 4 * words));
    return known[index];
  };
}

export function* amplitudesOf(state: State): Generator<Amplitude> {
  const [upOf, downOf] = [bigintsOf(state.basis.upStrings), bigintsOf(state.basis.downStrings)];
  for (const [up, down, amplitude] of everyAmplitude(state))
    yield { up: upOf(up), down: downOf(down), amplitude };
}
