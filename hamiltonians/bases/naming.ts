// A sector's vectors as a `NamedState`: rows are up strings, columns are down strings, and an amplitude is ⟨determinant|x⟩.
import { chunksOf, type NamedState, type VectorReader } from "../../solvers/matrices/named-state.ts";
import { indicesIn } from "../determinants/strings.ts";
import type { Basis } from "./basis.ts";

export function nameDeterminants(basis: Basis, vectors: VectorReader[]): NamedState {
  return {
    count: basis.dimension,
    levels: vectors.length,
    rowNames: basis.upStrings.bits,
    columnNames: basis.downStrings.bits,
    chunks: () =>
      chunksOf(basis.dimension, vectors, (from, { rows, columns, amplitudes }) => {
        const name = (j: number, up: number, down: number, norm: number): void => {
          rows[j - from] = up;
          columns[j - from] = down;
          for (const level of amplitudes) level[j - from] *= norm;
        };
        basis.forEach(name, from, from + rows.length);
      }),
  };
}

/** Sets the coordinates that the state and the sector share. */
export function fillDeterminants(basis: Basis, state: NamedState, level: number, out: Float64Array): void {
  const [ups, downs] = [
    indicesIn(basis.upStrings, state.rowNames),
    indicesIn(basis.downStrings, state.columnNames),
  ];
  for (const { rows, columns, amplitudes } of state.chunks()) {
    for (let i = 0; i < rows.length; i++) {
      const j = basis.locate(ups[rows[i]], downs[columns[i]]);
      if (j >= 0) out[j] = amplitudes[level][i] / basis.norm;
    }
  }
}
