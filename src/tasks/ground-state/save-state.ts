// A state as NumPy files. docs/states.md describes them.

import { everyAmplitude, type Wavefunction } from "../../../hamiltonians/states/wavefunction.ts";
import type { OrbitalName } from "../../../hamiltonians/symmetry/orbital-space.ts";
import type { Restricted } from "../../../solvers/matrices/transforms.ts";
import { statePaths } from "../../config/paths.ts";
import { causeOf } from "../../files/file-error.ts";
import { npyHeader, npyPieces } from "../../files/npy.ts";
import { replaceFiles } from "../../files/output.ts";
import { reportedWavefunction } from "./describe-state.ts";
import type { State } from "./outcome.ts";

/** Determinants in one write. A coordinate stands for many, so their list could be far larger than the vector. */
const PIECE_LENGTH = 2 ** 13;

function* amplitudePieces(state: Wavefunction, count: number): Generator<Uint8Array> {
  yield npyHeader(state.isComplex ? "complex128" : "float64", [count]);
  const piece = new Float64Array(PIECE_LENGTH);
  let filled = 0;
  for (const [, , real, imaginary] of everyAmplitude(state)) {
    piece[filled++] = real;
    if (state.isComplex) piece[filled++] = imaginary;
    if (filled < piece.length) continue;
    yield new Uint8Array(piece.buffer);
    filled = 0;
  }
  yield new Uint8Array(piece.buffer, 0, 8 * filled);
}

/** The axes are determinant, spin and 64-bit word. Two little-endian 32-bit words of a string make one of those. */
function* determinantPieces(state: Wavefunction, count: number): Generator<Uint8Array> {
  const { upStrings, downStrings } = state.basis;
  const { words } = upStrings;
  const padded = words + (words % 2);
  yield npyHeader("uint64", [count, 2, padded / 2]);
  const piece = new Uint32Array(2 * padded * PIECE_LENGTH);
  let filled = 0;
  for (const [up, down] of everyAmplitude(state)) {
    for (let word = 0; word < words; word++) {
      piece[filled + word] = upStrings.bits[up * words + word];
      piece[filled + padded + word] = downStrings.bits[down * words + word];
    }
    filled += 2 * padded;
    if (filled < piece.length) continue;
    yield new Uint8Array(piece.buffer);
    filled = 0;
  }
  yield new Uint8Array(piece.buffer, 0, 4 * filled);
}

function orbitalPieces(names: OrbitalName[]): Iterable<Uint8Array> {
  const shape = Array.isArray(names[0]) ? [names.length, names[0].length] : [names.length];
  return npyPieces({ shape, values: Int32Array.from(names.flat()) });
}

/** The solver may have held only a selection or a block of the matrix. The other entries are zero. */
function eigenvectorOf({ sector, operator, vector }: State): Float64Array {
  const { indices } = operator as Partial<Restricted>;
  if (!indices) return vector;
  const whole = new Float64Array(sector.labels.dimension);
  for (let j = 0; j < indices.length; j++) whole[indices[j]] = vector[j];
  return whole;
}

function filesOf(prefix: string, state: State): [path: string, content: Iterable<Uint8Array>][] {
  const [paths, { sector }] = [statePaths(prefix), state];
  if (!sector.place)
    return [
      [paths.amplitudes, npyPieces({ shape: [sector.labels.dimension], values: eigenvectorOf(state) })],
    ];
  const held = reportedWavefunction(state);
  let count = 0;
  for (const _ of everyAmplitude(held)) count++;
  return [
    [paths.amplitudes, amplitudePieces(held, count)],
    [paths.determinants, determinantPieces(held, count)],
    [paths.orbitals, orbitalPieces(sector.place.hamiltonian.orbitalNames)],
  ];
}

/** Gives a warning if it fails, since the result must still be printed. */
export function saveState(prefix: string, state: State): string[] {
  try {
    replaceFiles(filesOf(prefix, state));
    return [];
  } catch (error) {
    return [`The state ${prefix} could not be written (${causeOf(error)}).`];
  }
}
