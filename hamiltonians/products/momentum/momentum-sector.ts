import type { Product } from "../../../solvers/matrices/operator.ts";
import { columnProduct } from "../../../solvers/matrices/operator-forms.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { type Blocks, blocksOf, columnCount, firstColumn, rowOf } from "../../bases/blocks.ts";
import { type LabelledBasis, wholeBasis } from "../../bases/labelled/labelled-basis.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { orbitalsOf } from "../../determinants/strings.ts";
import type { MomentumSpace } from "../../symmetry/momentum-space.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { OpenedSector } from "../opened-sector.ts";
import type { MomentumTables } from "./tables.ts";

const SIGNS = Float64Array.of(1, -1);

/** H on the plain determinants of one momentum, row after row. It is a `Sector` with no symmetry, tuned for columns. */
export class MomentumSector implements OpenedSector {
  readonly dimension: number;
  readonly maxColumnEntries: number;
  readonly start: number;
  readonly upperBound: number;
  readonly isDiagonal: boolean;
  readonly orbitals: number[][];
  readonly hamiltonian: MomentumTables;
  private readonly blocks: Blocks;
  private readonly rowStart: Int32Array;
  /** Determinant (up, down) is the coordinate rowBase[up] + down. */
  private readonly rowBase: Int32Array;
  private builtBasis: LabelledBasis | null = null;

  constructor(
    tables: MomentumTables,
    private readonly space: MomentumSpace,
    private readonly plan: SectorPlan,
    reference: Determinant,
  ) {
    const { upStrings, downStrings, group } = tables;
    this.hamiltonian = tables;
    this.orbitals = space.names;
    this.blocks = blocksOf(upStrings, downStrings, group, plan.total);
    this.rowStart = new Int32Array(upStrings.size + 1);
    for (let up = 0; up < upStrings.size; up++)
      this.rowStart[up + 1] = this.rowStart[up] + columnCount(this.blocks, up);
    this.rowBase = this.rowStart.slice(0, -1).map((start, up) => start - firstColumn(this.blocks, up));
    this.dimension = this.rowStart[upStrings.size];
    this.maxColumnEntries = tables.maxColumnEntries;
    this.upperBound = tables.upperBound;
    this.isDiagonal = tables.isDiagonal;
    this.start = this.indexOf(reference);
  }

  get basis(): LabelledBasis {
    this.builtBasis ??= wholeBasis(this.space, this.plan, this.hamiltonian);
    return this.builtBasis;
  }

  /** The coordinate of a determinant, or -1 if it has another momentum. */
  indexOf(determinant: Determinant): number {
    const up = this.hamiltonian.upStrings.indexOf(determinant.up);
    const down = this.hamiltonian.downStrings.indexOf(determinant.down);
    const { partner, upLabel, downLabel } = this.blocks;
    return partner[upLabel[up]] === downLabel[down] ? this.rowBase[up] + down : -1;
  }

  determinant(j: number): Determinant {
    const up = rowOf(this.rowStart, j);
    return {
      up: orbitalsOf(this.hamiltonian.upStrings, up),
      down: orbitalsOf(this.hamiltonian.downStrings, j - this.rowBase[up]),
    };
  }

  diagonal(j: number): number {
    const up = rowOf(this.rowStart, j);
    return this.hamiltonian.energy(up, j - this.rowBase[up]);
  }

  column(j: number, rows: Int32Array, values: Float64Array): number {
    const { rowBase } = this;
    const { up: ups, down: downs, coupling, hartree } = this.hamiltonian;
    const { partner, upStart } = this.blocks;
    const up = rowOf(this.rowStart, j);
    const down = j - rowBase[up];
    rows[0] = j;
    values[0] = ups.kinetic[up] + hartree + downs.kinetic[down];
    if (this.isDiagonal) return 1;
    const upRanges = up * upStart.length;
    const downRanges = down * upStart.length;
    const downFirst = down * downs.singles.stride;
    const upFirst = up * ups.singles.stride;
    const { entries: upHops, start: upLabelStart, stride: hopsPerString } = ups.singles;
    const { entries: downHops, start: downLabelStart } = downs.singles;
    let count = 1;
    // An up excitation into any momentum pairs with each down excitation into that label's partner.
    for (let label = 0, i = 0; i < hopsPerString; label++) {
      const from = (downFirst + downLabelStart[downRanges + partner[label]]) | 0;
      const to = (downFirst + downLabelStart[downRanges + partner[label] + 1]) | 0;
      for (const end = upLabelStart[upRanges + label + 1]; i < end; i++) {
        const upHop = upHops[upFirst + i];
        const base = rowBase[upHop >> 1];
        for (let k = from; k < to; k++) {
          const downHop = downHops[k];
          rows[count] = base + (downHop >> 1);
          values[count++] = SIGNS[(upHop ^ downHop) & 1] * coupling;
        }
      }
    }
    return count;
  }

  estimateDiagonal(out: Float64Array): void {
    const { rowStart, rowBase, hamiltonian } = this;
    for (let up = 0; up < rowBase.length; up++)
      for (let j = rowStart[up]; j < rowStart[up + 1]; j++) out[j] = hamiltonian.energy(up, j - rowBase[up]);
  }

  createProduct(team: Team, rough?: boolean): Product {
    return this.isDiagonal ? columnProduct(this) : this.hamiltonian.product(this.basis.layout, team, rough);
  }
}
