// A state as rows, each the amplitudes of one up string. Both kinds of basis give them.
import { Coordinates } from "../../bases/labelled/coordinates.ts";
import type { Layout } from "../../bases/labelled/layout.ts";
import { SiteCoordinates } from "../../bases/site/site-coordinates.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";

/** The real or the imaginary parts of a row. */
export interface Row {
  downs: Int32Array;
  amplitudes: Float64Array;
  count: number;
  /** Whether it lists every down string, in order. */
  isWhole: boolean;
}

export interface Rows {
  /** 2 if the amplitudes are complex. */
  readonly components: 1 | 2;
  readonly hasSpinFlip: boolean;
  /** Whether a row holds every determinant that its sector allows. */
  readonly isDense: boolean;
  /** One up string of each orbit. */
  representatives(): Int32Array;
  /** Of those rows together. */
  readonly entries: number;
  /** The length of a representative's orbit. */
  weightOf(up: number): number;
  /** Puts the orbits in order, the longer rows last: positive if the representative `up` comes after the orbit of `other`. */
  compare(up: number, other: number): number;
  /** Room for any row: one `Row` for each component. */
  emptyRow(): Row[];
  /** Gives the number of its entries. */
  read(up: number, x: Float64Array, row: Row[]): number;
}

function plainRows(layout: Layout): Rows {
  const [basis, { entryStart, upImages, toFirst }] = [new Coordinates(layout), layout];
  const lengthOf = (up: number): number => entryStart[up + 1] - entryStart[up];
  return {
    components: 1,
    hasSpinFlip: layout.symmetry.spinFlip !== 0,
    isDense: !layout.columns,
    representatives: () => basis.rows,
    entries: layout.kinds.length,
    weightOf: (up) => upImages.length / upImages.filter((images) => images[up] >> 1 === up).length,
    compare(up, other) {
      const first = upImages[toFirst[other]][other] >> 1;
      return lengthOf(up) - lengthOf(first) || up - first;
    },
    emptyRow() {
      const longest = toFirst.reduce((most, _, up) => Math.max(most, lengthOf(up)), 0);
      return [
        { downs: new Int32Array(longest), amplitudes: new Float64Array(longest), count: 0, isWhole: false },
      ];
    },
    read(up, x, row) {
      row[0].count = basis.readRow(up, x, row[0].downs, row[0].amplitudes);
      return row[0].count;
    },
  };
}

function siteRows(layout: SiteLayout): Rows {
  const [basis, { orbitOf, orbitStart }, count] = [new SiteCoordinates(layout), layout.up, layout.down.size];
  return {
    components: layout.components,
    hasSpinFlip: layout.spinFlip !== 0,
    isDense: true,
    representatives: () => orbitStart.slice(0, -1),
    entries: (orbitStart.length - 1) * count,
    weightOf: (up) => orbitStart[orbitOf[up] + 1] - up,
    compare: (up, other) => orbitOf[up] - orbitOf[other],
    emptyRow() {
      const downs = new Int32Array(count).map((_, down) => down);
      return Array.from({ length: layout.components }, () => ({
        downs,
        amplitudes: new Float64Array(count),
        count,
        isWhole: true,
      }));
    },
    read(up, x, row) {
      basis.readRow(up, x, row[0].amplitudes, row.length > 1 ? row[1].amplitudes : null);
      return count;
    },
  };
}

export const rowsOf = (layout: Layout | SiteLayout): Rows =>
  "components" in layout ? siteRows(layout) : plainRows(layout);
