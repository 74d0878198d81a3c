// What a sector costs the rank with the largest part. It is estimated from dimensions, so nothing is built.
import { componentsIn } from "../../../solvers/matrices/operator.ts";
import { BAND_HEIGHT } from "../../bases/site/bands.ts";
import type { Filling } from "../../determinants/determinant.ts";
import { binomial } from "../../determinants/ranking.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import { componentsOf, type SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { SEGMENT } from "./slab-plan.ts";
import { turnsPerRound } from "./transposition.ts";

export interface RankCosts {
  /** The real numbers in its part of a vector. */
  partLength: number;
  /** Its slab, and the buffers that it sends from. Both lie beside the product's tables. */
  slabBytes: number;
  bufferBytes: number;
  /** In one product, as the mean over the ranks: its part of x to the other ranks, and their parts of H x back. */
  sentBytes: number;
}

export function rankCostsOf(
  { labels, siteSymmetry }: SectorPlan,
  { sites, up, down }: Filling & { sites: number },
  ranks: number,
  threads: number,
): RankCosts {
  const symmetry = siteSymmetry as SiteSymmetry;
  const length = componentsIn(symmetry) * labels.dimension;
  if (ranks === 1) return { partLength: length, slabBytes: 0, bufferBytes: 0, sentBytes: 0 };
  const [ups, downs, components] = [binomial(sites, up), binomial(sites, down), componentsOf(symmetry)];
  const [rows, columns] = [ups, downs].map((strings) => Math.ceil(strings / symmetry.operations.length));
  // Whole bands are dealt out, so a part may exceed the mean by one.
  const partLength = Math.min(length, Math.ceil(length / ranks) + BAND_HEIGHT * components * downs);
  const turns = Math.min(turnsPerRound(components * ups, threads), Math.ceil(columns / BAND_HEIGHT / ranks));
  const slabLength = Math.min(length, turns * BAND_HEIGHT * components * ups);
  const elsewhere = 1 - 1 / ranks;
  return {
    partLength,
    slabBytes: 8 * slabLength + 4 * turns * rows,
    bufferBytes: 8 * elsewhere * slabLength * ((ranks * partLength) / length) + 4 * SEGMENT * turns * rows,
    sentBytes: Math.ceil((2 * 8 * elsewhere * length) / ranks),
  };
}
