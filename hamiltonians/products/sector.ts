// The one wrapper that puts a symmetry, or a choice of determinants, around any model.

import { Column, type Product } from "../../solvers/matrices/operator.ts";
import { columnProduct } from "../../solvers/matrices/operator-forms.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import type { LabelledBasis } from "../bases/labelled/labelled-basis.ts";
import type { Layout } from "../bases/labelled/layout.ts";
import type { StringPair } from "../bases/string-basis.ts";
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

export class Sector implements SectorOperator {
  readonly dimension: number;
  readonly maxColumnEntries: number;
  readonly upperBound?: number;
  readonly isDiagonal: boolean;
  readonly start?: number;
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
    const { basis, hamiltonian } = this;
    // The determinants of one orbit may couple to each other.
    if (basis.representative(j).norm === 1) return hamiltonian.energy(basis.up, basis.down);
    return new Column(this).load(j).entry(j);
  }

  column(j: number, rows: Int32Array, values: Float64Array): number {
    const { basis, ups, downs } = this;
    const { up, down, norm } = basis.representative(j);
    let count = 0;
    for (let e = 0, end = this.hamiltonian.column(up, down, ups, downs, values); e < end; e++) {
      const row = basis.locate(ups[e], downs[e]);
      if (row < 0) continue;
      rows[count] = row;
      values[count++] = (values[e] * basis.norm) / norm;
    }
    return count;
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
