// Determinants as `bigint`, for the library's callers.
import { createRequire } from "node:module";
import type { StringList } from "../../../hamiltonians/determinants/strings.ts";
import type { SectorOperator } from "../../../hamiltonians/products/sector.ts";
import { everyAmplitude } from "../../../hamiltonians/states/wavefunction.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { State } from "./outcome.ts";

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

export function* amplitudesOf({ sector, operator, vector }: State): Generator<Amplitude> {
  if (!sector.place)
    throw new InputError(
      "model.matrix: a matrix has no determinants; get its vector from hubbard-fci/solvers.",
    );
  const { upStrings, downStrings } = (operator as SectorOperator).hamiltonian;
  const [upOf, downOf] = [bigintsOf(upStrings), bigintsOf(downStrings)];
  for (const [up, down, amplitude] of everyAmplitude(operator as SectorOperator, vector))
    yield { up: upOf(up), down: downOf(down), amplitude };
}
