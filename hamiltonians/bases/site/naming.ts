// The vectors of a sector on sites, as a checkpoint keeps them.

import {
  CHUNK_LENGTH,
  type ChunkSpan,
  type NamedState,
  type StateChunk,
  type VectorReader,
} from "../../../solvers/matrices/named-state.ts";
import { indicesIn } from "../../determinants/strings.ts";
import type { SiteDeterminants } from "./site-determinants.ts";
import { isEmptyRow } from "./site-layout.ts";

/**
 * Each coordinate gives one number: the real part of ⟨determinant|x⟩ or, under the column ~down, its imaginary part.
 * Two coordinates that share an orbit give both, and one that is alone on its line gives the larger.
 */
export function nameSiteAmplitudes(basis: SiteDeterminants, vectors: VectorReader[]): NamedState {
  const { dimension, weights } = basis;
  function* chunks(): Generator<StateChunk> {
    const room = Math.min(dimension, CHUNK_LENGTH);
    const [rows, columns] = [new Int32Array(room), new Int32Array(room)];
    const levels = vectors.map(() => new Float64Array(room));
    for (let from = 0, length = 0; from < dimension; from += length) {
      length = Math.min(room, dimension - from);
      const last = basis.representative(from + length - 1);
      if (basis.locate(last.up, last.down) + basis.found > from + length) length--;
      const amplitudes = levels.map((level) => level.subarray(0, length));
      for (const [level, read] of vectors.entries()) read(from, amplitudes[level]);
      for (let i = 0; i < length; i += basis.found) {
        const { up, down } = basis.representative(from + i);
        basis.locate(up, down);
        const part = basis.found === 1 ? +(Math.abs(weights[1]) > Math.abs(weights[0])) : 0;
        rows.fill(up, i, i + basis.found);
        columns[i] = part ? ~down : down;
        if (basis.found === 2) columns[i + 1] = ~down;
        for (const x of amplitudes) {
          const first = x[i];
          x[i] *= weights[part];
          if (basis.found === 1) continue;
          x[i] += weights[2] * x[i + 1];
          x[i + 1] = weights[1] * first + weights[3] * x[i + 1];
        }
      }
      yield { rows: rows.subarray(0, length), columns: columns.subarray(0, length), amplitudes };
    }
  }
  const [rowNames, columnNames] = [basis.upStrings.bits, basis.downStrings.bits];
  const isPart = basis.layout.part !== null;
  return { count: dimension, levels: vectors.length, isPart, rowNames, columnNames, chunks };
}

/** Whether a chunk can hold a coordinate of this rank. That can be told only of a state whose strings are in the basis's order. */
function mayHoldOwn(
  { layout }: SiteDeterminants,
  ups: Int32Array,
  downs: Int32Array,
): (span: ChunkSpan) => boolean {
  const isInOrder = (indices: Int32Array): boolean => indices.every((index, i) => index === i);
  if (!layout.part || !isInOrder(ups) || !isInOrder(downs)) return () => true;
  const { orbitOf } = layout.up;
  return ({ firstRow, lastRow, lastColumn }) => {
    // With spin flip, a determinant lies in the row of the later of its two strings.
    const last = orbitOf[layout.spinFlip ? Math.max(lastRow, lastColumn) : lastRow];
    for (let a = orbitOf[firstRow]; a <= last; a++) if (!isEmptyRow(layout, a)) return true;
    return false;
  };
}

/** Fills the zeroed `out`. A state that names several determinants of an orbit gives their sum. */
export function fillSiteAmplitudes(
  basis: SiteDeterminants,
  state: NamedState,
  level: number,
  out: Float64Array,
): void {
  const [ups, downs] = [
    indicesIn(basis.upStrings, state.rowNames),
    indicesIn(basis.downStrings, state.columnNames),
  ];
  const { weights } = basis;
  for (const { rows, columns, amplitudes } of state.chunks(mayHoldOwn(basis, ups, downs))) {
    for (let i = 0; i < rows.length; i++) {
      const part = +(columns[i] < 0);
      const up = ups[rows[i]];
      const down = downs[part ? ~columns[i] : columns[i]];
      const j = up < 0 || down < 0 ? -1 : basis.locate(up, down);
      if (j < 0) continue;
      // The least change of the coordinates that gives this part its value.
      const square = weights[part] ** 2 + weights[2 + part] ** 2;
      if (square < 0.1 * (weights[0] ** 2 + weights[1] ** 2)) continue;
      for (let k = 0; k < basis.found; k++)
        out[j + k] += (weights[2 * k + part] * amplitudes[level][i]) / square;
    }
  }
}
