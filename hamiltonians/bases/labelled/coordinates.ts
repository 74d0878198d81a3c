import { type Blocks, firstColumn, rowOf } from "../blocks.ts";
import { entryOf, type Layout, normsOf } from "./layout.ts";

/** Goes between a sector's coordinates and its determinants, which are pairs of string indices. */
export class Coordinates {
  readonly blocks: Blocks;
  readonly dimension: number;
  /** For each of the `kinds`: ⟨determinant|its coordinate⟩ = ±√(|stabiliser| / |group|), the norm of the determinant's projection on the sector. */
  readonly norms: Float64Array;
  /** What `locate` and `representative` found last. */
  up = 0;
  down = 0;
  norm = 0.5;

  constructor(readonly layout: Layout) {
    this.blocks = layout.blocks;
    this.dimension = layout.rowStart[layout.rowStart.length - 1];
    this.norms = normsOf(layout.symmetry);
  }

  /** The up strings that have entries. */
  get rows(): Int32Array {
    const { entryStart } = this.layout;
    const rows: number[] = [];
    for (let up = 0; up < this.layout.toFirst.length; up++)
      if (entryStart[up + 1] > entryStart[up]) rows.push(up);
    return new Int32Array(rows);
  }

  /** The coordinate that holds a determinant, or -1. Sets `norm`. */
  locate(up: number, down: number): number {
    const { layout } = this;
    const { partner, upLabel, downLabel } = this.blocks;
    if (up < 0 || down < 0 || partner[upLabel[up]] !== downLabel[down]) return -1;
    const g = layout.toFirst[up];
    const row = layout.upImages[g][up];
    const column = layout.downImages[g][down];
    const entry = entryOf(layout, row >> 1, column >> 1);
    if (entry < 0 || layout.kinds[entry] === 0) return -1;
    this.norm = layout.symmetry.characters[g] * this.norms[layout.kinds[entry] ^ ((row ^ column) & 1)];
    return layout.coordinates[entry];
  }

  /** Sets `up`, `down` and `norm` to those of the orbit representative of coordinate j. */
  representative(j: number): this {
    const { rowStart, entryStart, coordinates, kinds } = this.layout;
    const up = rowOf(rowStart, j);
    let entry = entryStart[up] + j - rowStart[up];
    while (coordinates[entry] !== j || kinds[entry] === 0) entry++;
    this.up = up;
    this.down = this.columnOf(up, entry);
    this.norm = this.norms[kinds[entry]];
    return this;
  }

  /** Visits the coordinates from `from` up to `to`, each with its orbit representative. */
  forEach(
    visit: (j: number, up: number, down: number, norm: number) => void,
    from = 0,
    to = this.dimension,
  ): void {
    const { rowStart, entryStart, coordinates, kinds, columns } = this.layout;
    for (let up = rowOf(rowStart, from), j = from; j < to; up++) {
      const end = Math.min(to, rowStart[up + 1]);
      const shift = firstColumn(this.blocks, up) - entryStart[up];
      for (let entry = entryStart[up] + j - rowStart[up]; j < end; entry++)
        if (coordinates[entry] === j && kinds[entry] !== 0)
          visit(j++, up, columns ? columns[entry] : entry + shift, this.norms[kinds[entry]]);
    }
  }

  /** Writes the down strings and amplitudes of the determinants with any one up string, and gives their number. */
  readRow(up: number, x: Float64Array, downs: Int32Array, amplitudes: Float64Array): number {
    const { entryStart, coordinates, kinds, toFirst, upImages, downImages, inverses, symmetry } = this.layout;
    const g = toFirst[up];
    const row = upImages[g][up] >> 1;
    const back = downImages[inverses[g]];
    const { columns } = this.layout;
    const shift = columns ? 0 : firstColumn(this.blocks, row) - entryStart[row];
    const negative = (upImages[g][up] & 1) ^ +(symmetry.characters[g] < 0);
    let count = 0;
    for (let entry = entryStart[row]; entry < entryStart[row + 1]; entry++) {
      if (kinds[entry] === 0) continue;
      const image = back[columns ? columns[entry] : entry + shift];
      downs[count] = image >> 1;
      amplitudes[count++] = x[coordinates[entry]] * this.norms[kinds[entry] ^ negative ^ (image & 1)];
    }
    return count;
  }

  /** If a row starts with just its own coordinates, each a whole orbit, their number; else 0. */
  plainLength(up: number): number {
    const { rowStart, columnsUsed, isFree } = this.layout;
    return isFree[up] && rowStart[up + 1] - rowStart[up] === columnsUsed[up] ? columnsUsed[up] : 0;
  }

  /** Sets, or adds to, the coordinates whose representatives lie in a row, given the amplitudes of its first `columnsUsed` entries. */
  pack(up: number, amplitudes: Float64Array, y: Float64Array, adding: boolean): void {
    const { rowStart, entryStart, coordinates, kinds } = this.layout;
    const { norms } = this;
    const count = this.plainLength(up);
    if (count > 0 && !adding) {
      for (let column = 0, j = rowStart[up], scale = 1 / norms[2]; column < count; column++)
        y[j + column] = scale * amplitudes[column];
      return;
    }
    for (
      let start = entryStart[up], entry = start, j = rowStart[up], end = rowStart[up + 1];
      j < end;
      entry++
    ) {
      if (coordinates[entry] !== j || kinds[entry] === 0) continue;
      y[j] = (adding ? y[j] : 0) + amplitudes[entry - start] / norms[kinds[entry]];
      j++;
    }
  }

  private columnOf(up: number, entry: number): number {
    const { columns, entryStart } = this.layout;
    return columns ? columns[entry] : entry - entryStart[up] + firstColumn(this.blocks, up);
  }
}
