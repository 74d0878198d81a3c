// Vectors in a form that depends on no order of coordinates and no kind of storage.

/** Writes the entries of a vector from `from` on into `out`. */
export type VectorReader = (from: number, out: Float64Array) => void;

export const readerOf =
  (vector: Float64Array): VectorReader =>
  (from, out) =>
    out.set(vector.subarray(from, from + out.length));

/** Coordinates, each named by two integers. The arrays may be reused for the next chunk. */
export interface StateChunk {
  rows: Int32Array;
  columns: Int32Array;
  /** By level. */
  amplitudes: Float64Array[];
}

/** The least and the greatest row of a chunk, and its greatest column, be it of a real or of an imaginary part. */
export interface ChunkSpan {
  firstRow: number;
  lastRow: number;
  lastColumn: number;
}

export function spanOf(rows: Int32Array, columns: Int32Array): ChunkSpan {
  let [firstRow, lastRow, lastColumn] = [rows[0] ?? 0, 0, 0];
  for (let i = 0; i < rows.length; i++) {
    firstRow = Math.min(firstRow, rows[i]);
    lastRow = Math.max(lastRow, rows[i]);
    lastColumn = Math.max(lastColumn, columns[i], ~columns[i]);
  }
  return { firstRow, lastRow, lastColumn };
}

export interface NamedState {
  count: number;
  levels: number;
  /** Whether these are only the coordinates of one rank, which `count` then counts. */
  isPart?: boolean;
  /** What the integers of the rows and of the columns stand for; empty where they are plain indices. */
  rowNames: Uint32Array;
  columnNames: Uint32Array;
  /** It may leave out the chunks that are not wanted, which saves a rank reading the rows of the others. */
  chunks(isWanted?: (span: ChunkSpan) => boolean): Iterable<StateChunk>;
}

export const CHUNK_LENGTH = 2 ** 15;

/** `name` gets each chunk with the vectors' entries, from coordinate `from` on, and must complete it. */
export function* chunksOf(
  dimension: number,
  vectors: VectorReader[],
  name: (from: number, chunk: StateChunk) => void,
): Generator<StateChunk> {
  const room = Math.min(dimension, CHUNK_LENGTH);
  const [rows, columns, amplitudes] = [
    new Int32Array(room),
    new Int32Array(room),
    vectors.map(() => new Float64Array(room)),
  ];
  for (let from = 0; from < dimension; from += room) {
    const length = Math.min(room, dimension - from);
    const chunk = {
      rows: rows.subarray(0, length),
      columns: columns.subarray(0, length),
      amplitudes: amplitudes.map((all) => all.subarray(0, length)),
    };
    for (const [level, read] of vectors.entries()) read(from, chunk.amplitudes[level]);
    name(from, chunk);
    yield chunk;
  }
}

/** Visits all coordinates or, if there are more than `most`, about so many of the largest. */
export function visitLargest(
  state: NamedState,
  most: number,
  visit: (row: number, column: number, amplitude: number) => void,
): void {
  const binOf = ({ amplitudes }: StateChunk, i: number): number => {
    let size = 0;
    for (const level of amplitudes) size = Math.max(size, Math.abs(level[i]));
    return Math.max(0, Math.min(4095, Math.floor(-32 * Math.log2(size))));
  };
  let [lastBin, ofLastBin] = [4095, Number.POSITIVE_INFINITY];
  if (state.count > most) {
    const histogram = new Float64Array(4096);
    for (const chunk of state.chunks())
      for (let i = 0; i < chunk.rows.length; i++) histogram[binOf(chunk, i)]++;
    for (lastBin = 0, ofLastBin = most; histogram[lastBin] < ofLastBin; lastBin++)
      ofLastBin -= histogram[lastBin];
  }
  for (const chunk of state.chunks()) {
    for (let i = 0; i < chunk.rows.length; i++) {
      const bin = state.count > most ? binOf(chunk, i) : 0;
      if (bin < lastBin || (bin === lastBin && ofLastBin-- > 0))
        visit(chunk.rows[i], chunk.columns[i], chunk.amplitudes[0][i]);
    }
  }
}

/** Only the entries that pass a test. `count` stays, as a bound. */
export function filtered(state: NamedState, keeps: (chunk: StateChunk, i: number) => boolean): NamedState {
  function* chunks(isWanted?: (span: ChunkSpan) => boolean): Generator<StateChunk> {
    for (const chunk of state.chunks(isWanted)) {
      const isKept = (_: number, i: number): boolean => keeps(chunk, i);
      const amplitudes = chunk.amplitudes.map((level) => level.filter(isKept));
      yield { rows: chunk.rows.filter(isKept), columns: chunk.columns.filter(isKept), amplitudes };
    }
  }
  return { ...state, chunks };
}

/** An entry under the column ~c is the imaginary part of the amplitude in column c. */
export const realParts = (state: NamedState): NamedState =>
  filtered(state, ({ columns }, i) => columns[i] >= 0);

/** A copy that holds on to nothing but its own entries. */
export function compacted({ count, levels, isPart, rowNames, columnNames, chunks }: NamedState): NamedState {
  const copies = Array.from(chunks(), ({ rows, columns, amplitudes }) => ({
    rows: rows.slice(),
    columns: columns.slice(),
    amplitudes: amplitudes.map((level) => level.slice()),
  }));
  return { count, levels, isPart, rowNames, columnNames, chunks: () => copies };
}
