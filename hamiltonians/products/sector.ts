// The one wrapper that puts a symmetry, or a choice of determinants, around any model.

import { Column, type Product } from "../../solvers/matrices/operator.ts";
import { columnProduct } from "../../solvers/matrices/operator-forms.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import { firstColumn } from "../bases/blocks.ts";
import type { LabelledBasis } from "../bases/labelled/labelled-basis.ts";
import type { Layout } from "../bases/labelled/layout.ts";
import type { StringPair } from "../bases/string-basis.ts";
import { commonBits } from "../determinants/bitstring.ts";
import type { Determinant } from "../determinants/determinant.ts";
import type { LabelGroup } from "../determinants/label-group.ts";
import type { OpenedSector } from "./opened-sector.ts";

/** H between determinants, each a pair of indices into these strings. */
export interface StringHamiltonian extends StringPair {
  readonly group: LabelGroup;
  readonly maxColumnEntries: number;
  readonly upperBound?: number;
  readonly isDiagonal: boolean;
  energy(up: number, down: number): number;
  /** Writes the entries of a column, the diagonal one included, and gives their number. */
  column(up: number, down: number, ups: Int32Array, downs: Int32Array, values: Float64Array): number;
  product(layout: Layout, team: Team, rough?: boolean): Product;
}

/** An opened sector of labelled orbitals. */
export interface SectorOperator extends OpenedSector {
  readonly hamiltonian: StringHamiltonian;
  readonly basis: LabelledBasis;
}

/** By up string, for the first of its orbit: the entry that down string 0 would have, and 1 if the way there costs a sign. */
interface RowPlaces {
  starts: Int32Array;
  signs: Uint8Array;
}

function rowPlacesOf({ toFirst, upImages, entryStart, blocks, symmetry }: Layout): RowPlaces {
  const [starts, signs] = [new Int32Array(toFirst.length), new Uint8Array(toFirst.length)];
  for (let up = 0; up < toFirst.length; up++) {
    const row = upImages[toFirst[up]][up];
    starts[up] = entryStart[row >> 1] - firstColumn(blocks, row >> 1);
    signs[up] = (row & 1) ^ +(symmetry.characters[toFirst[up]] < 0);
  }
  return { starts, signs };
}

export class Sector implements SectorOperator {
  readonly dimension: number;
  readonly maxColumnEntries: number;
  readonly upperBound?: number;
  readonly isDiagonal: boolean;
  readonly start?: number;
  private ownColumn: Column | null = null;
  private rowPlaces: RowPlaces | null = null;
  private readonly ups: Int32Array;
  private readonly downs: Int32Array;

  constructor(
    readonly hamiltonian: StringHamiltonian,
    readonly basis: LabelledBasis,
    reference?: Determinant,
  ) {
    this.dimension = basis.dimension;
    this.maxColumnEntries = hamiltonian.maxColumnEntries;
    this.upperBound = hamiltonian.upperBound;
    this.isDiagonal = hamiltonian.isDiagonal;
    this.ups = new Int32Array(this.maxColumnEntries);
    this.downs = new Int32Array(this.maxColumnEntries);
    const start = reference ? basis.coordinateOf(reference) : -1;
    if (start >= 0) this.start = start;
  }

  diagonal(j: number): number {
    const { up, down } = this.basis.representative(j);
    if (!this.reachesImage(up, down)) return this.hamiltonian.energy(up, down);
    this.ownColumn ??= new Column(this);
    return this.ownColumn.load(j).entry(j);
  }

  column(j: number, rows: Int32Array, values: Float64Array): number {
    const { basis, ups, downs } = this;
    const { up, down, norm } = basis.representative(j);
    const end = this.hamiltonian.column(up, down, ups, downs, values);
    if (!basis.layout.columns) return this.placeInWholeRows(end, norm, rows, values);
    let count = 0;
    for (let e = 0; e < end; e++) {
      const row = basis.locate(ups[e], downs[e]);
      if (row < 0) continue;
      rows[count] = row;
      values[count++] = (values[e] * basis.norm) / norm;
    }
    return count;
  }

  /** What `locate` does for each entry, in a loop whose branches can be predicted. */
  private placeInWholeRows(end: number, norm: number, rows: Int32Array, values: Float64Array): number {
    const { ups, downs } = this;
    const { layout, norms } = this.basis;
    const { toFirst, downImages, coordinates, kinds } = layout;
    this.rowPlaces ??= rowPlacesOf(layout);
    const { starts, signs } = this.rowPlaces;
    let count = 0;
    for (let e = 0; e < end; e++) {
      const up = ups[e];
      const image = downImages[toFirst[up]][downs[e]];
      const entry = starts[up] + (image >> 1);
      const kind = kinds[entry];
      if (kind === 0) continue;
      rows[count] = coordinates[entry];
      values[count++] = (values[e] * norms[kind ^ signs[up] ^ (image & 1)]) / norm;
    }
    return count;
  }

  /** Whether H, which moves two electrons at most, may lead from a determinant to another of its orbit. */
  private reachesImage(up: number, down: number): boolean {
    const { upStrings, downStrings, layout } = this.basis;
    const { upImages, downImages, symmetry } = layout;
    const electrons = upStrings.electrons + downStrings.electrons;
    for (let flips = 0; flips <= Math.abs(symmetry.spinFlip); flips++) {
      for (let g = 1 - flips; g < upImages.length; g++) {
        const upImage = upImages[g][flips ? down : up] >> 1;
        const downImage = downImages[g][flips ? up : down] >> 1;
        const moved =
          electrons -
          commonBits(upStrings.bits, up, upStrings.bits, upImage, upStrings.words) -
          commonBits(downStrings.bits, down, downStrings.bits, downImage, downStrings.words);
        if (moved === 1 || moved === 2) return true;
      }
    }
    return false;
  }

  normOf(j: number): number {
    return Math.abs(this.basis.representative(j).norm);
  }

  estimateDiagonal(out: Float64Array): void {
    const { hamiltonian } = this;
    this.basis.forEach((j, up, down) => {
      out[j] = hamiltonian.energy(up, down);
    });
  }

  createProduct(team: Team, rough?: boolean): Product {
    return this.isDiagonal ? columnProduct(this) : this.hamiltonian.product(this.basis.layout, team, rough);
  }
}
