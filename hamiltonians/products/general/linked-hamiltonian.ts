import type { Product } from "../../../solvers/matrices/operator.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Layout } from "../../bases/layout.ts";
import { LabelGroup } from "../../determinants/label-group.ts";
import type { StringTable } from "../../determinants/string-table.ts";
import type { Spin, Terms } from "../../operators/terms.ts";
import type { StringHamiltonian } from "../sector.ts";
import { Diagonal, type TermTables } from "./diagonal.ts";
import type { LinkStarts, Links } from "./links.ts";
import { SIGNS } from "./moves.ts";

export interface LinkedTables extends TermTables {
  links: Record<Spin, Links>;
}

export const hasNoMoves = ({ up, down, cross, orbitals }: Terms): boolean => {
  const [upMoves, downMoves] = [up, down].map(({ electrons }) => electrons % orbitals !== 0);
  const crosses = cross !== null && (cross.channelOf ? upMoves || downMoves : upMoves && downMoves);
  return !(crosses || (upMoves && up.mixes) || (downMoves && down.mixes));
};

/** The longest of the lists from `first` on. */
function longest(starts: Int32Array, first: number, count: number): number {
  let most = 0;
  for (let i = first; i < Math.min(first + count, starts.length - 1); i++)
    most = Math.max(most, starts[i + 1] - starts[i]);
  return most;
}

/** Any terms, between the determinants that two tables of strings can form. */
export abstract class LinkedHamiltonian implements StringHamiltonian {
  readonly upStrings: StringTable;
  readonly downStrings: StringTable;
  readonly group: LabelGroup;
  readonly maxColumnEntries: number;
  readonly isDiagonal: boolean;
  /** Columns and products need them. */
  abstract readonly links: Record<Spin, Links> | null;
  private readonly diagonal: Diagonal;

  constructor(
    readonly tables: TermTables,
    strings: Record<Spin, StringTable>,
    { up, down }: Record<Spin, LinkStarts>,
  ) {
    const { groupSize, sums } = tables.terms;
    this.upStrings = strings.up;
    this.downStrings = strings.down;
    this.group = new LabelGroup(groupSize, sums);
    const [ups, downs] = [strings.up.size, strings.down.size];
    const byLabel = Array.from({ length: groupSize }, (_, g) => longest(up.hopStart, g * ups, ups));
    const upHops = Math.min(
      byLabel.reduce((sum, most) => sum + most),
      strings.up.electrons * tables.terms.orbitals,
    );
    this.maxColumnEntries =
      1 +
      longest(up.sameStart, 0, ups) +
      longest(down.sameStart, 0, downs) +
      upHops * longest(down.hopStart, 0, groupSize * downs);
    this.isDiagonal = hasNoMoves(tables.terms);
    this.diagonal = new Diagonal(tables);
  }

  abstract product(layout: Layout, team: Team): Product;

  energy(up: number, down: number): number {
    return this.diagonal.energy(up, down);
  }

  column(up: number, down: number, ups: Int32Array, downs: Int32Array, values: Float64Array): number {
    const { up: upLinks, down: downLinks } = this.links as Record<Spin, Links>;
    const { cross, groupSize } = this.tables.terms;
    let count = 0;
    const add = (upTarget: number, downTarget: number, value: number): void => {
      ups[count] = upTarget;
      downs[count] = downTarget;
      values[count++] = value;
    };
    add(up, down, this.energy(up, down));
    for (let k = upLinks.sameStart[up]; k < upLinks.sameStart[up + 1]; k++)
      add(upLinks.same[k], down, upLinks.sameValues[k]);
    for (let k = downLinks.sameStart[down]; k < downLinks.sameStart[down + 1]; k++)
      add(up, downLinks.same[k], downLinks.sameValues[k]);
    if (!cross) return count;
    const total = this.group.add(this.upStrings.labelOf[up], this.downStrings.labelOf[down]);
    for (let label = 0; label < groupSize; label++) {
      const [own, other] = [
        label * this.upStrings.size + up,
        this.group.subtract(total, label) * this.downStrings.size + down,
      ];
      for (let i = upLinks.hopStart[own]; i < upLinks.hopStart[own + 1]; i++) {
        for (let k = downLinks.hopStart[other]; k < downLinks.hopStart[other + 1]; k++) {
          const value =
            cross.values[
              cross.channelOf ? cross.rowAt[upLinks.pairs[i]] + cross.channelOf[downLinks.pairs[k]] : 0
            ];
          if (value !== 0)
            add(
              upLinks.hops[i] >> 1,
              downLinks.hops[k] >> 1,
              SIGNS[(upLinks.hops[i] ^ downLinks.hops[k]) & 1] * value,
            );
        }
      }
    }
    return count;
  }
}
