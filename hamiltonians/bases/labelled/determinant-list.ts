// From a list of determinants, in any order and with repeats, to a basis that holds their orbits.

import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import type { Filling } from "../../determinants/determinant.ts";
import { StringCollector, type StringTable } from "../../determinants/string-table.ts";
import type { Spin } from "../../operators/terms.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import { blocksOf } from "../blocks.ts";
import { type Layout, layoutOf, type Orbits, orbitsOf, type Pattern } from "./layout.ts";

export class DeterminantList {
  count = 0;
  readonly collectors: Record<Spin, StringCollector>;
  /** Provisional indices until `arrange`, and then those of its tables. */
  readonly ups: Int32Array;
  readonly downs: Int32Array;

  /** Spin flip needs both spins to `shareStrings`. */
  constructor(
    private readonly space: OrbitalSpace,
    filling: Filling,
    private readonly plan: SectorPlan,
    room: number,
    shareStrings: boolean,
  ) {
    const up = new StringCollector(space, filling.up);
    this.collectors = { up, down: shareStrings ? up : new StringCollector(space, filling.down) };
    this.ups = sharedArray(Int32Array, room);
    this.downs = sharedArray(Int32Array, room);
  }

  add(up: number, down: number): void {
    this.ups[this.count] = up;
    this.downs[this.count++] = down;
  }

  arrange(): { strings: Record<Spin, StringTable>; layout: Layout } {
    const { ups, downs, count, space, plan, collectors } = this;
    const up = collectors.up.finish(plan.symmetry.permutations);
    const down = collectors.down === collectors.up ? up : collectors.down.finish(plan.symmetry.permutations);
    for (let i = 0; i < count; i++) {
      ups[i] = up.indexOf[ups[i]];
      downs[i] = down.indexOf[downs[i]];
    }
    const orbits = orbitsOf(up.table, down.table, plan.symmetry);
    const blocks = blocksOf(up.table, down.table, space.group, plan.total);
    return {
      strings: { up: up.table, down: down.table },
      layout: layoutOf(blocks, orbits, this.pattern(orbits)),
    };
  }

  private pattern({ upImages, downImages, toFirst, symmetry }: Orbits): Pattern {
    const { ups, downs, count } = this;
    const hasStabiliser = toFirst.map(
      (g, s) => +upImages.some((images, other) => other !== g && images[s] >> 1 === upImages[g][s] >> 1),
    );
    const visitEntries = (visit: (row: number, column: number) => void): void => {
      for (let flips = 0; flips <= Math.abs(symmetry.spinFlip); flips++) {
        const [rows, columns] = flips ? [downs, ups] : [ups, downs];
        for (let i = 0; i < count; i++) {
          const s = rows[i];
          const row = upImages[toFirst[s]][s] >> 1;
          if (!hasStabiliser[s]) visit(row, downImages[toFirst[s]][columns[i]] >> 1);
          else
            for (let g = 0; g < upImages.length; g++)
              if (upImages[g][s] >> 1 === row) visit(row, downImages[g][columns[i]] >> 1);
        }
      }
    };
    const entryStart = sharedArray(Int32Array, toFirst.length + 1);
    visitEntries((row) => entryStart[row + 1]++);
    for (let s = 0; s < toFirst.length; s++) entryStart[s + 1] += entryStart[s];
    const [columns, next] = [
      sharedArray(Int32Array, entryStart[toFirst.length]),
      sharedCopy(Int32Array, entryStart),
    ];
    visitEntries((row, column) => {
      columns[next[row]++] = column;
    });
    let kept = 0;
    for (let s = 0, first = 0; s < toFirst.length; first = next[s++]) {
      if (next[s] - first > 1) columns.subarray(first, next[s]).sort();
      for (let entry = first, previous = -1; entry < next[s]; entry++) {
        if (columns[entry] === previous) continue;
        previous = columns[entry];
        columns[kept++] = previous;
      }
      entryStart[s + 1] = kept;
    }
    return { entryStart, columns };
  }
}
