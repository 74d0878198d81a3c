// Shares out the memory and the threads of a quench, before anything large is allocated.
import { layoutBytes } from "../../../hamiltonians/bases/labelled/layout.ts";
import { UNPACK_LENGTH } from "../../../hamiltonians/products/momentum/tables.ts";
import type { SiteHamiltonian } from "../../../hamiltonians/products/site/hamiltonian.ts";
import { siteTableBytes } from "../../../hamiltonians/products/site/site-tables.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import { GARBAGE_BYTES } from "../../../solvers/krylov/workspace.ts";
import { MAX_DIMENSION } from "../../../solvers/matrices/operator.ts";
import { usefulThreads } from "../../../solvers/options.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import { formatBytes } from "../../../solvers/runtime/machine.ts";
import type { OpenSector, Problem } from "../../problems/problem.ts";
import { RUNTIME_BYTES, WORKER_BYTES } from "../../run/ground/resources.ts";
import type { LevelState } from "../../run/pieces/ground-level.ts";
import { RankPart, whereOn } from "../../run/pieces/rank-part.ts";
import { ROW_BYTES, resultBytes, resultShare } from "../../run/pieces/result-bytes.ts";
import type { TaskRun } from "../../run/pieces/task.ts";
import { type Destination, planOf, type Quench } from "./quench.ts";

/** Complex vectors of a Krylov basis. More would save few products, and fewer would take thousands of short steps. */
const BASIS = { least: 6, most: 40 };

export interface Budget {
  threads: number;
  unpackLength: number;
  /** The slots that a Krylov basis and its result may fill, and the real numbers in a rank's part of a slot. */
  slots: number;
  slotLength: number;
  leastBytes: number;
  /** Why the quench cannot be run, or null. */
  obstacle: string | null;
}

const componentsOfPlan = ({ siteSymmetry }: SectorPlan): 1 | 2 => (siteSymmetry?.isComplex ? 2 : 1);

/** Under a space group the Hamiltonian's tables tell where a coordinate lies. */
const layoutOf = (plan: SectorPlan): number =>
  plan.siteSymmetry ? 0 : layoutBytes(plan.symmetry) * plan.labels.dimension;

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

/** What stays for the whole run: the level, its parts in the new sectors, and the states as they evolve. */
function heldBytes({ sectors }: Quench, level: LevelState[], lengthOf: (plan: SectorPlan) => number): number {
  const ofSectors = sectors.map(({ plan, states }) => {
    const numbers = states.map(
      ({ source, vectors, share }) =>
        (source instanceof Float64Array ? 0 : vectors * lengthOf(plan)) +
        (share > 0 ? (2 * lengthOf(plan)) / componentsOfPlan(plan) : 0),
    );
    return 8 * total(numbers) + layoutOf(plan);
  });
  const plans = level.map(planOf);
  return total(ofSectors) + 8 * total(plans.map(lengthOf)) + 2 * Math.max(0, ...plans.map(layoutOf));
}

export function budgetOf(
  problem: Problem,
  destination: Destination,
  quench: Quench,
  level: LevelState[],
  { input, execution }: TaskRun<"evolve">,
): Budget {
  const { memory, threads: allowed } = problem.input.solver;
  const { hamiltonian, inputBytes } = destination;
  const plans = quench.sectors.map(({ plan }) => plan);
  const part = new RankPart(execution, hamiltonian.orbitalNames.length);
  // The sectors may have several fillings, and each filling has its own tables.
  const places = [...quench.sectors, ...level.flatMap(({ sector }) => sector.place ?? [])];
  const fillings = new Map(places.map((place) => [place.plan, place.hamiltonian]));
  const copies = new Set(quench.sectors.map((sector) => sector.hamiltonian)).size;
  const lengthOf = (plan: SectorPlan): number => part.lengthOf(plan, fillings.get(plan) ?? hamiltonian);
  const slotLength = Math.max(...plans.map(lengthOf));
  const groups = new Set(plans.map(({ siteSymmetry }) => siteSymmetry?.operations)).size;
  const tablesFor = (threads: number, unpackLength: number): { total: number; heap: number } =>
    plans[0].siteSymmetry
      ? siteTableBytes((hamiltonian as SiteHamiltonian).siteTerms, hamiltonian, groups, threads)
      : hamiltonian.tableBytes(threads, unpackLength);
  const earlierTables = level.length > 0 ? (problem.hamiltonian?.tableBytes(1, 0).total ?? 0) : 0;
  const fetching = Math.max(
    0,
    ...level.map((state) => part.fetchingBytes(lengthOf(planOf(state)), hamiltonian, 1)),
  );
  const times = input.evolve.times.length;
  const rowBytes = ROW_BYTES * times + resultBytes(input, times, 2 * hamiltonian.orbitalNames.length);
  const held =
    rowBytes +
    part.libraryBytes +
    fetching +
    problem.inputBytes +
    inputBytes +
    earlierTables +
    heldBytes(quench, level, lengthOf);
  // One more slot takes a state of the start, for its overlap.
  const bytesFor = (threads: number, unpackLength: number, slots: number): number =>
    RUNTIME_BYTES +
    GARBAGE_BYTES +
    WORKER_BYTES * (threads - 1) +
    held +
    copies * tablesFor(threads, unpackLength).total +
    total(plans.map((plan) => part.productBytes(plan, fillings.get(plan) ?? hamiltonian, threads, slots))) +
    8 * (slots + 1) * slotLength;
  const perVector = plans.some((plan) => componentsOfPlan(plan) === 1) ? 2 : 1;
  const [least, most] = [BASIS.least, BASIS.most].map((vectors) => perVector * (vectors + 1));
  const leastBytes = bytesFor(1, 0, least);
  // Threads may take a third of what is to spare, and unpacking a sixth; the rest buys basis vectors.
  const spare = Math.max(0, memory - leastBytes);
  const room = Math.min(spare / 6, HEAP_BYTES - tablesFor(1, 0).heap);
  const unpackLength = Math.max(0, Math.min(UNPACK_LENGTH, Math.floor(room / 8)));
  const fits = (count: number): boolean =>
    bytesFor(count, 0, least) <= leastBytes + spare / 3 && tablesFor(count, unpackLength).heap <= HEAP_BYTES;
  let threads = usefulThreads(allowed, 2 * slotLength);
  while (threads > 1 && !fits(threads)) threads--;
  let slots = most;
  while (slots > least && bytesFor(threads, unpackLength, slots) > memory) slots--;
  const largest = Math.max(...plans.map(({ labels }) => labels.dimension));
  const size = largest < 1e12 ? largest : largest.toPrecision(3);
  const need = `solver.memory = ${formatBytes(memory)}: a quench in a sector of ${size} coordinates needs at least ${formatBytes(leastBytes)}${whereOn(part.ranks)}`;
  const isTooLarge = slotLength > MAX_DIMENSION || tablesFor(1, 0).heap > HEAP_BYTES;
  return {
    threads,
    unpackLength,
    slots,
    slotLength,
    leastBytes,
    obstacle: isTooLarge
      ? `${need}, and more than dense storage can number; use fewer sites or electrons${part.ranks > 1 ? ", or more ranks" : ""}.`
      : leastBytes > memory
        ? `${need}; allow more memory.${resultShare(rowBytes, leastBytes, `${times} times`)}`
        : null,
  };
}

/** Before the search: why not even one state could evolve, in whichever sector it lies; or null. */
export function obstacleToAnyLevel(
  problem: Problem,
  sectors: OpenSector[],
  destination: Destination,
  run: TaskRun<"evolve">,
): string | null {
  let cheapest: Budget | null = null;
  for (const sector of sectors.toSorted((a, b) => a.labels.dimension - b.labels.dimension)) {
    const level = [{ sector, vector: new Float64Array(0) }];
    const budget = budgetOf(problem, destination, destination.ofLevel(level), level, run);
    if (!budget.obstacle) return null;
    if (!cheapest || budget.leastBytes < cheapest.leastBytes) cheapest = budget;
  }
  return cheapest?.obstacle ?? null;
}
