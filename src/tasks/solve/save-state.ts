// A state as NumPy files. docs/states.md describes them.

import type { Amplitudes } from "../../../hamiltonians/bases/determinant-basis.ts";
import type { OrbitalName } from "../../../hamiltonians/symmetry/orbital-space.ts";
import type { Restricted } from "../../../solvers/matrices/transforms.ts";
import { statePaths } from "../../config/paths.ts";
import { causeOf } from "../../files/file-error.ts";
import { npyHeader, npyPieces } from "../../files/npy.ts";
import { replaceFiles } from "../../files/output.ts";
import type { OrbitalBasis } from "../../results/result.ts";
import type { Eigenstate } from "../../run/ground/outcome.ts";
import { reportedWavefunction } from "./describe-state.ts";

/** Determinants in one write. A coordinate stands for many, so their list could be far larger than the vector. */
const PIECE_LENGTH = 2 ** 13;

function* amplitudePieces(state: Amplitudes, count: number): Generator<Uint8Array> {
  yield npyHeader(state.isComplex ? "complex128" : "float64", [count]);
  const piece = new Float64Array(PIECE_LENGTH);
  let filled = 0;
  for (const [, , real, imaginary] of state.listing().entries()) {
    piece[filled++] = real;
    if (state.isComplex) piece[filled++] = imaginary;
    if (filled < piece.length) continue;
    yield new Uint8Array(piece.buffer);
    filled = 0;
  }
  yield new Uint8Array(piece.buffer, 0, 8 * filled);
}

/** The axes are determinant, spin and 64-bit word. Two little-endian 32-bit words of a string make one of those. */
function* determinantPieces(state: Amplitudes, count: number): Generator<Uint8Array> {
  const listing = state.listing();
  const { words } = listing;
  const padded = words + (words % 2);
  yield npyHeader("uint64", [count, 2, padded / 2]);
  const piece = new Uint32Array(2 * padded * PIECE_LENGTH);
  let filled = 0;
  for (const [first, second] of listing.entries()) {
    listing.writeStrings(first, second, piece, filled, filled + padded);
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

/** One string of eight characters in UTF-32, which NumPy pads with zeros. */
function* basisPieces(basis: string): Generator<Uint8Array> {
  yield npyHeader("text8", []);
  yield new Uint8Array(Uint32Array.from(basis.padEnd(8, "\0"), (letter) => letter.charCodeAt(0)).buffer);
}

/** The solver may have held only a selection or a block of the matrix. The other entries are zero. */
function eigenvectorOf({ sector, operator, vector }: Eigenstate): Float64Array {
  const { indices } = operator as Partial<Restricted>;
  if (!indices) return vector;
  const whole = new Float64Array(sector.labels.dimension);
  for (let j = 0; j < indices.length; j++) whole[indices[j]] = vector[j];
  return whole;
}

function filesOf(
  prefix: string,
  state: Eigenstate,
  basis: string,
): [path: string, content: Iterable<Uint8Array>][] {
  const [paths, { sector }] = [statePaths(prefix), state];
  if (!sector.place)
    return [
      [paths.amplitudes, npyPieces({ shape: [sector.labels.dimension], values: eigenvectorOf(state) })],
    ];
  const held = reportedWavefunction(state);
  let count = 0;
  for (const _ of held.listing().entries()) count++;
  return [
    [paths.amplitudes, amplitudePieces(held, count)],
    [paths.determinants, determinantPieces(held, count)],
    [paths.orbitals, orbitalPieces(sector.place.hamiltonian.orbitalNames)],
    [paths.basis, basisPieces(basis)],
  ];
}

/** Gives a warning if it fails, since the result must still be printed. */
export function saveState(prefix: string, state: Eigenstate, basis?: OrbitalBasis): string[] {
  try {
    // A molecule writes the file too, so that none of an earlier run is left beside its state.
    replaceFiles(filesOf(prefix, state, basis ?? "orbital"));
    return [];
  } catch (error) {
    return [`The state ${prefix} could not be written (${causeOf(error)}).`];
  }
}
