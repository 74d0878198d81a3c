// A sector of a bipartite lattice as two halves, by the parity of the electrons on one sublattice. Each hop changes that.
// A half has a layout of its own, on orbits that are sorted by their parity, so the tuned product serves it too.

import type { Halves } from "../../../solvers/matrices/halves.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { type SiteLayout, siteLayoutOf } from "../../bases/site/site-layout.ts";
import type { SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { fillDiagonalOn } from "./diagonal-job.ts";
import type { GroupTables, SiteTables } from "./site-tables.ts";

export function siteHalves(
  tables: SiteTables,
  group: GroupTables,
  symmetry: SiteSymmetry,
  team: Team,
): Halves | null {
  const [up, down] = [group.upStrings.orbits, group.downStrings.orbits];
  const layouts = ([0, 1] as const).map((half) =>
    siteLayoutOf(symmetry, group.group, up, down, undefined, half),
  );
  const lengthOf = ({ rowStart }: SiteLayout): number => rowStart[rowStart.length - 1];
  const product = tables.product(layouts, group, team, true);
  if (!product.applyToSingles) return null;
  return {
    lengths: [lengthOf(layouts[0]), lengthOf(layouts[1])],
    fillDiagonal: (half, level, out) =>
      fillDiagonalOn(team, { ...tables.diagonalSetup(layouts[half], group), level }, out),
    cross: (from, x, y, abandon) => product.apply(x, y, abandon, from),
    release: () => product.release(),
  };
}
