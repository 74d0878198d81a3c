// The resources of one rank. Only dense vectors can be split, so what does not fit is refused.
import { MOST_RANKS } from "../../../solvers/runtime/ranks.ts";
import { planDense } from "./dense-resources.ts";
import { rankShareOf } from "./rank-share.ts";
import type { Demand, Resources } from "./resources.ts";

const planOn = (demand: Demand, size: number): Resources =>
  planDense({
    ...demand,
    ranks: { size, shareOn: (threads, tableBytes) => rankShareOf(demand, size, threads, tableBytes) },
  });

/** Null if no number is enough, since the tables of a rank do not shrink. */
function ranksNeeded(demand: Demand, tooFew: number): number | null {
  const fits = (size: number): boolean => planOn(demand, size).obstacle === null;
  let [low, high] = [tooFew, 2 * tooFew];
  for (; !fits(high); [low, high] = [high, 2 * high]) if (high >= MOST_RANKS) return null;
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (fits(middle)) high = middle;
    else low = middle;
  }
  return high;
}

export function planOverRanks(demand: Demand, ranks: number): Resources {
  const plan = planOn(demand, ranks);
  if (!plan.obstacle) return plan;
  const needed = ranksNeeded(demand, ranks);
  const remedy = needed
    ? `with this memory for each, it needs ${needed} ranks`
    : "with this memory for each, no number of ranks is enough";
  return { ...plan, obstacle: `${plan.obstacle}; ${remedy}.` };
}
