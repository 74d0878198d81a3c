// H in one sector of packed words, as a real symmetric matrix.
import { Column, type Product } from "../../../solvers/matrices/operator.ts";
import type { HasRealForm } from "../../../solvers/matrices/real-form.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { characterValues } from "../../bases/packed/coordinates.ts";
import { WIDE_ENTRY_BYTES } from "../../bases/packed/kernel-constants.ts";
import type { PackedBasis } from "../../bases/packed/packed-basis.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import type { OpenedSector } from "../opened-sector.ts";
import type { OrbitMatrix } from "./orbit-matrix.ts";

export class PackedSector implements OpenedSector, HasRealForm {
  readonly hamiltonian = this;
  readonly dimension: number;
  readonly maxColumnEntries: number;
  readonly isComplex: boolean;
  readonly start?: number;
  private readonly characters: number[];
  /** The main thread's row, as words and as doubles, and room for one word. */
  private readonly row: { words: Uint32Array; values: Float64Array; sums: Float64Array };

  constructor(
    readonly basis: PackedBasis,
    private readonly matrix: OrbitMatrix,
    readonly isDiagonal: boolean,
    private readonly takesSingles: boolean,
    reference: Determinant,
    readonly createRealForm: HasRealForm["createRealForm"],
  ) {
    const { rows, sums } = matrix.scratchOf(0);
    this.row = {
      words: rows,
      values: new Float64Array(rows.buffer, rows.byteOffset, rows.length >> 1),
      sums,
    };
    this.dimension = basis.dimension;
    this.isComplex = basis.components === 2;
    this.maxColumnEntries = basis.components * (1 + matrix.moves.others.count);
    this.characters = characterValues(basis.layout);
    const start = basis.coordinateOf(reference);
    if (start >= 0) this.start = start;
  }

  /** ⟨word|H|word⟩. */
  energy(high: number, low: number): number {
    const { words, sums } = this.row;
    const { at, count } = this.matrix.moves.diagonal;
    words[0] = low;
    words[1] = high;
    this.basis.orbits.kernels.writeDiagonal(words.byteOffset, 1, at, count, sums.byteOffset);
    return sums[0];
  }

  diagonal(j: number): number {
    return new Column(this).load(j).entry(j);
  }

  /** H is Hermitian, so a column is the conjugate of a row. */
  column(j: number, rows: Int32Array, values: Float64Array): number {
    const { basis, characters, row } = this;
    const { placeOf, stabilisers, norms, components: m } = basis.layout;
    const { words } = basis.orbits.tables;
    const own = basis.orbitAt[Math.floor(j / m)];
    rows[0] = j;
    values[0] = this.energy(words[2 * own + 1], words[2 * own]);
    let count = 1;
    const step = WIDE_ENTRY_BYTES / 8;
    for (let at = 1, end = 1 + step * this.matrix.writeRow(own); at < end; at += step) {
      const orbit = row.words[2 * at];
      if (placeOf[orbit] < 0) continue;
      const g = 2 * row.words[2 * at + 1];
      const scale = norms[stabilisers[orbit]] / norms[stabilisers[own]];
      const re = scale * (row.values[at + 1] * characters[g] - row.values[at + 2] * characters[g + 1]);
      const im = scale * (row.values[at + 1] * characters[g + 1] + row.values[at + 2] * characters[g]);
      rows[count] = m * placeOf[orbit];
      values[count++] = j % m === 0 ? re : im;
      if (m === 1) continue;
      rows[count] = 2 * placeOf[orbit] + 1;
      values[count++] = j % m === 0 ? -im : re;
    }
    return count;
  }

  /** H has the sector's symmetry, so the ratio is the same for the whole orbit. */
  projectedEnergy(x: Float64Array, reference: Determinant, least: number): number | null {
    const first = this.basis.coordinateOf(reference);
    const own = first < 0 ? [] : [...x.subarray(first, first + this.basis.components)];
    if (!(Math.hypot(...own) > least)) return null;
    const column = new Column(this);
    return (
      own.reduce((sum, part, k) => sum + part * column.load(first + k).dot(x), 0) / Math.hypot(...own) ** 2
    );
  }

  estimateDiagonal(out: Float64Array): void {
    this.basis.forEach((j, high, low) => {
      out[j] = this.energy(high, low);
    });
  }

  async estimateDiagonalOn(team: Team, out: Float64Array): Promise<void> {
    const product = this.matrix.product(this.basis.layout, team, false);
    await product.fillDiagonal(out);
    product.release();
  }

  createProduct(team: Team, rough = false): Product {
    return this.matrix.product(this.basis.layout, team, rough && this.takesSingles);
  }
}
