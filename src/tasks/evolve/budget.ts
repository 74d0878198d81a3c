// What a quench demands of the plan of memory.

import { layoutBytesOf } from "../../../hamiltonians/bases/labelled/layout.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { siteTableBytes } from "../../../hamiltonians/products/site/site-tables.ts";
import { componentsOfPlan, type SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import { GARBAGE_BYTES } from "../../../solvers/krylov/workspace.ts";
import { usefulThreads } from "../../../solvers/options.ts";
import type { Problem } from "../../problems/problem.ts";
import {
  type Demand,
  type MemoryPlan,
  mostOf,
  planMemory,
  sectorOfSize,
  sumOf,
} from "../../run/memory/plan.ts";
import { RankPart } from "../../run/memory/rank-part.ts";
import { ROW_BYTES, resultBytes } from "../../run/memory/result-bytes.ts";
import type { LevelPlan } from "../../run/pieces/ground-level.ts";
import { type Level, SectorState } from "../../run/pieces/level.ts";
import type { TaskRun } from "../../run/pieces/task.ts";
import { type Destination, planOf, type Quench, type QuenchSector } from "./quench.ts";

/** Complex vectors of a Krylov basis. More would save few products, and fewer would take thousands of short steps. */
const BASIS = { least: 6, most: 40 };

/** Its `slots` are those that a Krylov basis and its result may fill. */
export type Budget = MemoryPlan;

type Run = Pick<TaskRun<"evolve">, "input" | "execution">;

/** What stays for the whole run: the level, its parts in the new sectors, and the states as they evolve. */
function heldBytes({ sectors }: Quench, level: Level, lengthOf: (plan: SectorPlan) => number): number {
  const ofSectors = sectors.map(({ plan, states }) => {
    const numbers = states.map(
      ({ source, vectors, share }) =>
        (source instanceof Float64Array ? 0 : vectors * lengthOf(plan)) +
        (share > 0 ? (2 * lengthOf(plan)) / componentsOfPlan(plan) : 0),
    );
    return 8 * sumOf(numbers) + layoutBytesOf(plan);
  });
  const plans = level.map(planOf);
  return sumOf(ofSectors) + 8 * sumOf(plans.map(lengthOf)) + 2 * Math.max(0, ...plans.map(layoutBytesOf));
}

/** Where each group has tables of its own: what all take, and the most that the rows of one H would. Else null. */
function tablesByGroup({ sectors }: Quench): { stored: number; bytes: Hamiltonian["tableBytes"] } | null {
  if (!sectors[0].hamiltonian.planFor) return null;
  const isAlike = (a: SectorPlan, b: SectorPlan): boolean =>
    a.siteSymmetry?.operations === b.siteSymmetry?.operations &&
    !a.symmetry.spinFlip === !b.symmetry.spinFlip;
  const owners = sectors.filter(
    (own) =>
      own ===
      sectors.find(({ hamiltonian, plan }) => hamiltonian === own.hamiltonian && isAlike(plan, own.plan)),
  );
  const planned = ({ hamiltonian, plan }: QuenchSector): Hamiltonian => {
    hamiltonian.planFor?.(plan);
    return hamiltonian;
  };
  const stores = Array.from(Map.groupBy(owners, (own) => own.hamiltonian).values(), (all) =>
    sumOf(all.map((own) => planned(own).storedBytes ?? 0)),
  );
  return {
    stored: mostOf(stores),
    bytes(threads, unpackLength = 0) {
      const each = owners.map((own) => planned(own).tableBytes(threads, 0));
      const rows = stores.map((bytes) => Math.min(bytes, 8 * unpackLength));
      return {
        total: sumOf([...each.map(({ total }) => total), ...rows]),
        heap: mostOf(each.map(({ heap }) => heap)),
      };
    },
  };
}

export function budgetOf(
  problem: Problem,
  { hamiltonian, inputBytes, observables }: Destination,
  quench: Quench,
  level: Level,
  { input, execution }: Run,
  search?: Demand["search"],
): Budget {
  const plans = quench.sectors.map(({ plan }) => plan);
  const part = RankPart.of(execution, hamiltonian);
  // The sectors may have several fillings, and each filling has its own tables.
  const places = [...quench.sectors, ...level.map(({ place }) => place)];
  const fillings = new Map(places.map((place) => [place.plan, place.hamiltonian]));
  const fillingOf = (plan: SectorPlan): Hamiltonian => fillings.get(plan) ?? hamiltonian;
  const copies = new Set(plans.map(fillingOf)).size;
  const lengthOf = (plan: SectorPlan): number => part.lengthOf(plan, fillingOf(plan));
  const length = mostOf(plans.map(lengthOf));
  const groups = new Set(plans.map(({ siteSymmetry }) => siteSymmetry?.operations)).size;
  const perVector = plans.some((plan) => componentsOfPlan(plan) === 1) ? 2 : 1;
  const times = input.evolve.times.length;
  const size = { filling: hamiltonian, length, images: quench.symmetry.length, isSplit: !!part.ranks };
  const columns = 2 * (hamiltonian.orbitalNames.length + observables.operators.length);
  const byGroup = tablesByGroup(quench);
  const demand: Demand = {
    subject: `a quench in ${sectorOfSize(mostOf(plans.map(({ labels }) => labels.dimension)))}`,
    heldBytes:
      problem.inputBytes +
      inputBytes +
      (level.length > 0 ? (problem.hamiltonian?.tableBytes(1, 0).total ?? 0) : 0) +
      mostOf(level.map((state) => part.fetchingBytes(lengthOf(planOf(state)), hamiltonian, 1))) +
      heldBytes(quench, level, lengthOf) +
      GARBAGE_BYTES +
      // One more slot takes a state of the start, for its overlap, or an operator's image.
      8 * length,
    tables(threads, unpackLength, slots) {
      const { total, heap } =
        byGroup?.bytes(threads, unpackLength) ??
        (plans[0].siteSymmetry && hamiltonian.siteTerms
          ? siteTableBytes(hamiltonian.siteTerms, hamiltonian, groups, threads)
          : hamiltonian.tableBytes(threads, unpackLength));
      return {
        total:
          (byGroup ? 1 : copies) * total +
          observables.bytes(hamiltonian.orbitals, size, plans.length, threads) +
          sumOf(plans.map((plan) => part.productBytes(plan, fillingOf(plan), threads, slots))),
        heap,
      };
    },
    unpackers: byGroup ? copies : 1,
    storedBytes: byGroup?.stored,
    vectors: { length, least: perVector * (BASIS.least + 1), most: perVector * (BASIS.most + 1) },
    threads: { least: 1, most: usefulThreads(input.solver.threads, 2 * length) },
    result: {
      bytes: ROW_BYTES * times + resultBytes(input, times, columns),
      rows: `${times} times`,
    },
    search,
    ranks: part.ranks,
  };
  return planMemory(demand, input.solver.memory);
}

/**
 * The budget before the search, when the level may lie in any sector: it needs what the cheapest one does, and may take
 * what the dearest does. With `isFitEnough`, it is that of the first sector that fits.
 */
export function budgetOfAnyLevel(
  problem: Problem,
  search: LevelPlan,
  destination: Destination,
  run: Run,
  isFitEnough = false,
): Budget {
  const budgets: Budget[] = [];
  for (const sector of search.sectors.toSorted((a, b) => a.labels.dimension - b.labels.dimension)) {
    const level = [new SectorState(sector, new Float64Array(0))];
    const budget = budgetOf(problem, destination, destination.ofLevel(level), level, run, search);
    if (isFitEnough && !budget.obstacle) return budget;
    budgets.push(budget);
  }
  const fitting = budgets.filter(({ obstacle }) => !obstacle);
  const [cheapest] = (fitting.length > 0 ? fitting : budgets).toSorted((a, b) => a.leastBytes - b.leastBytes);
  return { ...cheapest, bytes: mostOf([cheapest, ...fitting].map(({ bytes }) => bytes)) };
}
