// A vector of packed words as a checkpoint keeps it. Each coordinate has a name of its own for its up string, and one for
// its down string unless the sites' occupancy or the filling implies that.
import {
  CHUNK_LENGTH,
  type NamedState,
  type StateChunk,
  type VectorReader,
} from "../../../solvers/matrices/named-state.ts";
import { wordsFor } from "../../determinants/bitstring.ts";
import type { PackedLayout } from "./coordinates.ts";
import type { Orbits } from "./orbits.ts";

/** The part of a `PackedBasis` that naming needs. */
export interface Located {
  readonly dimension: number;
  readonly components: 1 | 2;
  readonly layout: PackedLayout;
  readonly orbits: Orbits;
  readonly orbitAt: Int32Array;
  readonly overlap: Float64Array;
  locate(high: number, low: number): number;
}

export function namePacked(basis: Located, vectors: VectorReader[]): NamedState {
  const { orbitAt, components: m, layout, orbits } = basis;
  const [{ words }, { kind, occupancies }] = [orbits.tables, orbits.packing];
  const [n, size, hasDowns] = [occupancies.length, wordsFor(occupancies.length), kind === "electrons"];
  const rowNames = new Uint32Array(size * orbitAt.length);
  const columnNames = new Uint32Array(hasDowns ? orbitAt.length : size);
  for (const [place, orbit] of orbitAt.entries()) {
    const [low, high] = [words[2 * orbit], words[2 * orbit + 1]];
    if (hasDowns) {
      rowNames[place] = n === 32 ? high : (low >>> n) | (high << (32 - n));
      columnNames[place] = low & (-1 >>> (32 - n));
    } else for (let word = 0; word < size; word++) rowNames[size * place + word] = word === 0 ? low : high;
  }
  function* chunks(): Generator<StateChunk> {
    for (let from = 0; from < basis.dimension; from += CHUNK_LENGTH) {
      const length = Math.min(CHUNK_LENGTH, basis.dimension - from);
      const [rows, columns] = [new Int32Array(length), new Int32Array(length)];
      const amplitudes = vectors.map(() => new Float64Array(length));
      for (const [level, read] of vectors.entries()) read(from, amplitudes[level]);
      for (let i = 0; i < length; i++) {
        rows[i] = Math.floor((from + i) / m);
        columns[i] = (hasDowns ? rows[i] : 0) ^ -((from + i) % m);
        for (const level of amplitudes) level[i] *= layout.norms[layout.stabilisers[orbitAt[rows[i]]]];
      }
      yield { rows, columns, amplitudes };
    }
  }
  return { count: basis.dimension, levels: vectors.length, rowNames, columnNames, chunks };
}

/** The saved state may have any word of an orbit, but only one. */
export function fillPacked(basis: Located, state: NamedState, level: number, out: Float64Array): void {
  const [{ kind, occupancies }, { overlap, components }] = [basis.orbits.packing, basis];
  const [n, size, { rowNames, columnNames }] = [occupancies.length, wordsFor(occupancies.length), state];
  const isWritten = new Uint8Array(basis.orbitAt.length);
  for (const { rows, columns, amplitudes } of state.chunks()) {
    for (let i = 0; i < rows.length; i++) {
      const isImaginary = columns[i] < 0;
      const up = rowNames[size * rows[i]];
      const down = kind === "electrons" ? columnNames[isImaginary ? ~columns[i] : columns[i]] : 0;
      const place =
        kind === "electrons"
          ? basis.locate(n === 32 ? up : up >>> (32 - n), n === 32 ? down : (up << n) | down)
          : basis.locate(size === 2 ? rowNames[2 * rows[i] + 1] : 0, up);
      if (place < 0 || isWritten[place] & (1 << +isImaginary)) continue;
      isWritten[place] |= 1 << +isImaginary;
      const scale = amplitudes[level][i] / (overlap[0] ** 2 + overlap[1] ** 2);
      out[components * place] += scale * overlap[+isImaginary];
      if (components === 2) out[2 * place + 1] += scale * (isImaginary ? overlap[0] : -overlap[1]);
    }
  }
}
