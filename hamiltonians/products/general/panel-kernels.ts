/**
 * A row is the amplitudes of one up string, and a column those of one down string. A tile (of x) or a panel
 * (of Hx) is eight rows, laid out as [column][8]; a line is one column of it. Places and strides are in bytes.
 */
export interface TermKernels {
  /** Makes a tile of the eight rows whose addresses lie at `rows`. Columns may be rounded up to 2. */
  interleave(tile: number, rows: number, columns: number): void;
  /** panel = tile · (the line `own` + the column's energy + the lines of `field` for its occupied orbitals). */
  setDiagonal(
    panel: number,
    tile: number,
    field: number,
    own: number,
    energies: number,
    occupied: number,
    electrons: number,
    columns: number,
  ): void;
  /** panel += H↓ · tile, for the sparse matrix H↓ whose row for each column begins at its entry of `starts`. */
  addDownTerms(
    panel: number,
    tileBase: number,
    starts: number,
    targets: number,
    values: number,
    columns: number,
  ): void;
  /** row = the panel's row at `lane` + Σ value · (the row at base + target * stride). Columns may be rounded up to 8. */
  addUpTerms(
    row: number,
    lane: number,
    base: number,
    stride: number,
    targets: number,
    values: number,
    count: number,
    columns: number,
  ): void;
  /**
   * The opposite-spin terms. Adds to each column, for each of its single excitations, the signed dot product of
   * its pair's line of weights with its target's line. An entry is 2 * target + (1 for the sign -1).
   */
  addCross(
    row: number,
    tileBase: number,
    weights: number,
    starts: number,
    entries: number,
    pairs: number,
    columns: number,
  ): void;
}

/** The plain twin of panel-kernels.as.ts. */
export function plainTermKernels({ buffer }: WebAssembly.Memory): TermKernels {
  const [doubles, integers, shorts] = [
    new Float64Array(buffer),
    new Uint32Array(buffer),
    new Uint16Array(buffer),
  ];
  const at = (address: number, index = 0): number => doubles[(address >>> 0) / 8 + index];
  const sum = (from: number, to: number, term: (k: number) => number): number =>
    Array.from({ length: to - from }, (_, i) => term(from + i)).reduce((total, value) => total + value, 0);
  const eachEntry = (columns: number, visit: (column: number, lane: number, place: number) => void): void => {
    for (let place = 0; place < 8 * columns; place++) visit(place >> 3, place & 7, place);
  };
  return {
    interleave: (tile, rows, columns) =>
      eachEntry(columns, (column, lane, place) => {
        doubles[tile / 8 + place] = at(integers[rows / 4 + lane], column);
      }),
    setDiagonal: (panel, tile, field, own, energies, occupied, electrons, columns) =>
      eachEntry(columns, (column, lane, place) => {
        const felt = sum(column * electrons, (column + 1) * electrons, (i) =>
          at(field, 8 * shorts[occupied / 2 + i] + lane),
        );
        doubles[panel / 8 + place] = at(tile, place) * (at(own, lane) + at(energies, column) + felt);
      }),
    addDownTerms: (panel, tileBase, starts, targets, values, columns) =>
      eachEntry(columns, (column, lane, place) => {
        const [from, to] = integers.subarray(starts / 4 + column);
        doubles[panel / 8 + place] += sum(
          from,
          to,
          (k) => at(values, k) * at(tileBase + 64 * integers[targets / 4 + k], lane),
        );
      }),
    addUpTerms(row, lane, base, stride, targets, values, count, columns) {
      for (let column = 0; column < columns; column++)
        doubles[row / 8 + column] =
          at(lane, 8 * column) +
          sum(0, count, (k) => at(values, k) * at(base + stride * integers[targets / 4 + k], column));
    },
    addCross: (row, tileBase, weights, starts, entries, pairs, columns) =>
      eachEntry(columns, (column, lane) => {
        const [from, to] = integers.subarray(starts / 4 + column);
        doubles[row / 8 + column] += sum(from, to, (k) => {
          const entry = integers[entries / 4 + k];
          return (
            (entry & 1 ? -1 : 1) *
            at(weights, 8 * integers[pairs / 4 + k] + lane) *
            at(tileBase + 64 * (entry >> 1), lane)
          );
        });
      }),
  };
}
