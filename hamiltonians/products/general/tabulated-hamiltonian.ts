import type { Product } from "../../../solvers/matrices/operator.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Layout } from "../../bases/labelled/layout.ts";
import { SIGNS } from "../../determinants/excitation-signs.ts";
import { LabelGroup } from "../../determinants/label-group.ts";
import type { StringTable } from "../../determinants/string-table.ts";
import type { Spin, Terms } from "../../operators/terms.ts";
import type { StringHamiltonian } from "../sector.ts";
import { Diagonal, type TermTables } from "./diagonal.ts";
import type { StringMatrices } from "./string-matrices.ts";

export interface ProductTables extends TermTables {
  matrices: Record<Spin, StringMatrices>;
}

/** Whether H is diagonal at this filling. An empty or full spin has only one string. */
export const isDiagonalAtFilling = ({ up, down, cross, orbitals }: Terms): boolean => {
  const [upVaries, downVaries] = [up, down].map(({ electrons }) => electrons % orbitals !== 0);
  const crosses = cross !== null && (cross.channelOf ? upVaries || downVaries : upVaries && downVaries);
  return !(crosses || (upVaries && up.mixes) || (downVaries && down.mixes));
};

/** The longest of the lists from `first` on. */
function longest(starts: Int32Array, first: number, count: number): number {
  let most = 0;
  for (let i = first; i < Math.min(first + count, starts.length - 1); i++)
    most = Math.max(most, starts[i + 1] - starts[i]);
  return most;
}

/** Any one- and two-body terms, between the determinants that two sets of strings can form. */
export abstract class TabulatedHamiltonian implements StringHamiltonian {
  readonly upStrings: StringTable;
  readonly downStrings: StringTable;
  readonly group: LabelGroup;
  readonly maxColumnEntries: number;
  readonly isDiagonal: boolean;
  /** Columns and products need them. */
  abstract readonly matrices: Record<Spin, StringMatrices> | null;
  private readonly diagonal: Diagonal;

  constructor(
    readonly tables: TermTables,
    strings: Record<Spin, StringTable>,
    { up, down }: Record<Spin, StringMatrices>,
  ) {
    const { groupSize, sums } = tables.terms;
    this.upStrings = strings.up;
    this.downStrings = strings.down;
    this.group = new LabelGroup(groupSize, sums);
    const [ups, downs] = [strings.up.size, strings.down.size];
    const byLabel = Array.from({ length: groupSize }, (_, g) => longest(up.singles.start, g * ups, ups));
    const upSingles = Math.min(
      byLabel.reduce((sum, most) => sum + most),
      strings.up.electrons * tables.terms.orbitals,
    );
    this.maxColumnEntries =
      1 +
      longest(up.sameStart, 0, ups) +
      longest(down.sameStart, 0, downs) +
      upSingles * longest(down.singles.start, 0, groupSize * downs);
    this.isDiagonal = isDiagonalAtFilling(tables.terms);
    this.diagonal = new Diagonal(tables);
  }

  abstract product(layout: Layout, team: Team): Product;

  energy(up: number, down: number): number {
    return this.diagonal.energy(up, down);
  }

  column(up: number, down: number, ups: Int32Array, downs: Int32Array, values: Float64Array): number {
    const { up: ofUp, down: ofDown } = this.matrices as Record<Spin, StringMatrices>;
    const { cross, groupSize } = this.tables.terms;
    let count = 0;
    const add = (upTarget: number, downTarget: number, value: number): void => {
      ups[count] = upTarget;
      downs[count] = downTarget;
      values[count++] = value;
    };
    add(up, down, this.energy(up, down));
    for (let k = ofUp.sameStart[up]; k < ofUp.sameStart[up + 1]; k++)
      add(ofUp.same[k], down, ofUp.sameValues[k]);
    for (let k = ofDown.sameStart[down]; k < ofDown.sameStart[down + 1]; k++)
      add(up, ofDown.same[k], ofDown.sameValues[k]);
    if (!cross) return count;
    const total = this.group.add(this.upStrings.labelOf[up], this.downStrings.labelOf[down]);
    for (let label = 0; label < groupSize; label++) {
      const [own, other] = [
        label * this.upStrings.size + up,
        this.group.subtract(total, label) * this.downStrings.size + down,
      ];
      for (let i = ofUp.singles.start[own]; i < ofUp.singles.start[own + 1]; i++) {
        for (let k = ofDown.singles.start[other]; k < ofDown.singles.start[other + 1]; k++) {
          const value =
            cross.values[
              cross.channelOf
                ? cross.rowAt[ofUp.singles.pairs[i]] + cross.channelOf[ofDown.singles.pairs[k]]
                : 0
            ];
          if (value !== 0)
            add(
              ofUp.singles.entries[i] >> 1,
              ofDown.singles.entries[k] >> 1,
              SIGNS[(ofUp.singles.entries[i] ^ ofDown.singles.entries[k]) & 1] * value,
            );
        }
      }
    }
    return count;
  }
}
