import { Random } from "../../../solvers/runtime/random.ts";
import type { LabelGroup } from "../../determinants/label-group.ts";
import { binomial, Ranking } from "../../determinants/ranking.ts";
import { type EntriesPerColumn, summariseColumns } from "../entries-per-column.ts";
import type { FilledBand } from "./filled-band.ts";

type Accumulator = (entries: number) => void;

/** Steps of arithmetic that the statistics may take: about a second. */
const EFFORT = 3e8;

/** By momentum transfer q, how many electrons can hop by it; the same for -q. */
function hopCounts(group: LabelGroup, occupied: ArrayLike<number>): Int16Array {
  const counts = new Int16Array(group.size).fill(occupied.length);
  for (let i = 0; i < occupied.length; i++)
    for (let j = 0; j < occupied.length; j++) counts[group.subtract(occupied[i], occupied[j])]--;
  return counts;
}

function entries(upHops: Int16Array, downHops: Int16Array): number {
  let count = 1;
  for (let q = 1; q < upHops.length; q++) count += upHops[q] * downHops[q];
  return count;
}

function countAll({ orbitals: { group }, up, down }: FilledBand, momentum: number, tally: Accumulator): void {
  const [ups, downs] = [up, down].map((electrons) => {
    const byMomentum = Array.from({ length: group.size }, (): Int16Array[] => []);
    new Ranking(group.size, electrons).forEach((occupied) => {
      byMomentum[group.total(occupied)].push(hopCounts(group, occupied));
    });
    return byMomentum;
  });
  for (const [label, rows] of ups.entries()) {
    for (const row of rows)
      for (const column of downs[group.subtract(momentum, label)]) tally(entries(row, column));
  }
}

function countSample(
  { orbitals: { group }, up, down }: FilledBand,
  momentum: number,
  tally: Accumulator,
): void {
  const random = new Random(1);
  // Strings wait for a partner of the missing momentum, so that few draws are lost.
  const waiting = new Map<number, number[]>();
  for (
    let left = Math.min(4000, Math.ceil(EFFORT / 10 / (up * up + down * down + 20 * group.size)));
    left > 0;
  ) {
    const [upString, downString] = [random.subset(group.size, up), random.subset(group.size, down)];
    waiting.set(group.total(downString), downString);
    const partner = waiting.get(group.subtract(momentum, group.total(upString)));
    if (!partner) continue;
    tally(entries(hopCounts(group, upString), hopCounts(group, partner)));
    left--;
  }
}

export function entriesPerColumn(model: FilledBand, momentum: number): EntriesPerColumn {
  if (model.isDiagonal) return { min: 1, median: 1, max: 1, sampled: false };
  const sites = model.band.length;
  const strings = binomial(sites, model.up) + binomial(sites, model.down);
  const sampled =
    model.orbitals.dimension(model, momentum) * sites > EFFORT || strings * (sites + 200) > EFFORT / 10;
  return summariseColumns(sampled, (tally) => (sampled ? countSample : countAll)(model, momentum, tally));
}
