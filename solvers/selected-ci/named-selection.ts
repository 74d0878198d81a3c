// Selections by index, of an operator whose saved states name its coordinates in a way of their own.
import {
  chunksOf,
  filtered,
  type NamedState,
  type StateChunk,
  type VectorReader,
} from "../matrices/named-state.ts";
import { componentsIn, type Operator } from "../matrices/operator.ts";
import { isRestricted, type Restricted } from "../matrices/transforms.ts";

/** Between an operator's vectors and saved states. */
export interface Naming {
  name(operator: Operator, vectors: VectorReader[]): NamedState;
  fill(operator: Operator, state: NamedState, level: number, out: Float64Array): void;
}

/** Stands for a coordinate that has been selected, and has no amplitude yet. */
const TRACE = 1e-100;

/** Leaves out the entries on which the last level vanishes, and that level. */
function* marked(state: NamedState): Generator<StateChunk> {
  const last = state.levels - 1;
  for (const chunk of filtered(state, ({ amplitudes }, i) => amplitudes[last][i] !== 0).chunks())
    yield { ...chunk, amplitudes: chunk.amplitudes.slice(0, last) };
}

function nameSelection({ name }: Naming, selection: Restricted, vectors: VectorReader[]): NamedState {
  const { whole, places } = selection;
  const spread =
    (read: VectorReader): VectorReader =>
    (from, out) => {
      const here = places.subarray(from, from + out.length);
      const taken = here.filter((place) => place >= 0);
      const own = new Float64Array(taken.length);
      if (taken.length > 0) read(taken[0], own);
      for (let j = 0; j < out.length; j++) out[j] = here[j] < 0 ? 0 : own[here[j] - taken[0]];
    };
  // Unequal marks, so that the parts of an amplitude do not cancel under a phase.
  const marks = spread((from, out) => out.set(out.map((_, j) => 2 + Math.sin(from + j))));
  let count = 0;
  for (const { rows } of marked(name(whole, [marks]))) count += rows.length;
  const state = name(whole, [...vectors.map(spread), marks]);
  return { ...state, count, levels: vectors.length, chunks: () => marked(state) };
}

/** Extends a naming of whole operators to their selections. */
export const withSelections = (naming: Naming): Naming => ({
  name: (operator, vectors) =>
    isRestricted(operator) ? nameSelection(naming, operator, vectors) : naming.name(operator, vectors),
  fill(operator, state, level, out) {
    if (!isRestricted(operator)) return naming.fill(operator, state, level, out);
    const vector = new Float64Array(operator.whole.dimension);
    naming.fill(operator.whole, state, level, vector);
    for (const [place, j] of operator.indices.entries()) out[place] = vector[j];
  },
});

/** The coordinates that a saved state holds, as `IndexSelection` takes them: by index, with their largest moduli. */
export function byIndex({ fill }: Naming, whole: Operator, state: NamedState): NamedState {
  function* traces(): Generator<StateChunk> {
    for (const chunk of state.chunks())
      yield { ...chunk, amplitudes: [new Float64Array(chunk.rows.length).fill(TRACE)] };
  }
  const components = componentsIn(whole);
  const [vector, sizes] = [new Float64Array(whole.dimension), new Float64Array(whole.dimension)];
  const take = (source: NamedState, level: number): void => {
    fill(whole, source, level, vector.fill(0));
    for (let j = 0; j < vector.length; j += components)
      sizes[j] = Math.max(sizes[j], Math.hypot(vector[j], components === 2 ? vector[j + 1] : 0));
  };
  take({ ...state, levels: 1, chunks: traces }, 0);
  for (let level = 0; level < state.levels; level++) take(state, level);
  const rows = new Int32Array(sizes.reduce((count, size) => count + +(size > 0), 0));
  for (let j = 0, count = 0; j < sizes.length; j++) {
    if (sizes[j] === 0) continue;
    rows[count] = j;
    sizes[count++] = sizes[j];
  }
  const chunk = { rows, columns: rows, amplitudes: [sizes.subarray(0, rows.length)] };
  return { ...state, count: rows.length, levels: 1, chunks: () => [chunk] };
}

/** For an operator or a selection of it. A row is the index, and the columns are 0. */
export function nameIndices(operator: Operator, vectors: VectorReader[]): NamedState {
  const { indices } = operator as Partial<Restricted>;
  const chunks = (): ReturnType<typeof chunksOf> =>
    chunksOf(operator.dimension, vectors, (from, { rows }) => {
      for (let i = 0; i < rows.length; i++) rows[i] = indices ? indices[from + i] : from + i;
    });
  return {
    count: operator.dimension,
    levels: vectors.length,
    rowNames: new Uint32Array(0),
    columnNames: new Uint32Array(0),
    chunks,
  };
}

export function fillIndices(operator: Operator, state: NamedState, level: number, out: Float64Array): void {
  const { places } = operator as Partial<Restricted>;
  for (const { rows, amplitudes } of state.chunks()) {
    for (const [i, row] of rows.entries()) {
      const place = places ? places[row] : row;
      if (place >= 0) out[place] = amplitudes[level][i];
    }
  }
}
