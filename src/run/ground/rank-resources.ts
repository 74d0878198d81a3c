// The resources of one rank. Only dense vectors can be split, so what does not fit is refused.
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { RankCosts } from "../../../hamiltonians/products/site/rank-costs.ts";
import { MOST_RANKS } from "../../../solvers/runtime/ranks.ts";
import { mostOf, mostThatFit, refusal } from "../memory/plan.ts";
import { RankPart } from "../memory/rank-part.ts";
import { planDense, type Resources, type Workload } from "./resources.ts";

function planOn(problem: Workload, size: number): Resources {
  const part = new RankPart(size, problem.hamiltonian as Hamiltonian);
  const costsOn = (threads: number): RankCosts => {
    const all = problem.sectors.flatMap(({ place }) =>
      place ? part.costsOf(place.plan, place.hamiltonian, threads) : [],
    );
    const most = (key: keyof RankCosts): number => mostOf(all.map((costs) => costs[key]));
    return {
      partLength: most("partLength"),
      slabBytes: most("slabBytes"),
      bufferBytes: most("bufferBytes"),
      sentBytes: most("sentBytes"),
    };
  };
  return planDense({ ...problem, ranks: part.ranks && { ...part.ranks, costsOn } });
}

export function planOverRanks(problem: Workload, ranks: number): Resources {
  const plan = planOn(problem, ranks);
  if (!plan.obstacle) return plan;
  const isTooFew = (size: number): boolean => planOn(problem, size).obstacle !== null;
  let enough = 2 * ranks;
  // The tables of a rank do not shrink, so no number may be enough.
  for (; isTooFew(enough); enough *= 2)
    if (enough >= MOST_RANKS)
      return { ...plan, obstacle: refusal(plan, "with this memory for each, no number of ranks is enough") };
  const needed = mostThatFit(enough / 2, enough, isTooFew) + 1;
  return { ...plan, obstacle: refusal(plan, `with this memory for each, it needs ${needed} ranks`) };
}
