// A sector of a bipartite lattice as two halves, by the parity of the electrons on one sublattice. Each hop changes that.
// A half has a layout of its own, on orbits that are sorted by their parity, so the tuned product serves it too.

import type { Halves } from "../../../solvers/matrices/halves.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { SiteBasis } from "../../bases/site/site-basis.ts";
import { type SiteLayout, siteLayoutOf } from "../../bases/site/site-layout.ts";
import type { OrbitStrings } from "../../bases/site/string-orbits.ts";
import { fillDiagonalOn } from "./diagonal-job.ts";
import { job as joinJob } from "./join-job.ts";
import type { GroupTables, SiteTables } from "./site-tables.ts";

/** For each of the strings `from`, its number among the same strings `to`. */
function renumbering(from: OrbitStrings, to: OrbitStrings): Int32Array {
  const numbers = sharedArray(Int32Array, from.size);
  for (let rank = 0; rank < from.size; rank++) numbers[from.indexOfRank[rank]] = to.indexOfRank[rank];
  return numbers;
}

export function siteHalves(
  tables: SiteTables,
  group: GroupTables,
  whole: SiteBasis,
  team: Team,
): Halves | null {
  const [up, down] = [group.upStrings.orbits, group.downStrings.orbits];
  const layouts = ([0, 1] as const).map((half) =>
    siteLayoutOf(whole.symmetry, group.group, up, down, undefined, half),
  );
  const lengthOf = ({ rowStart }: SiteLayout): number => rowStart[rowStart.length - 1];
  const product = tables.product(layouts, group, team, true);
  if (!product.applyToSingles) return null;
  return {
    lengths: [lengthOf(layouts[0]), lengthOf(layouts[1])],
    fillDiagonal: (half, level, out) =>
      fillDiagonalOn(team, { ...tables.diagonalSetup(layouts[half], group), level }, out),
    cross: (from, x, y, abandon) => product.apply(x, y, abandon, from),
    async join(vectors, out) {
      const strings = {
        up: renumbering(whole.upStrings, group.upStrings),
        down: renumbering(whole.downStrings, group.downStrings),
      };
      const loaded = team.load(joinJob, { whole: whole.layout, halves: layouts, strings, vectors, out });
      await loaded.run(null, whole.layout.up.typeOf.length);
      loaded.release();
    },
    release: () => product.release(),
  };
}
