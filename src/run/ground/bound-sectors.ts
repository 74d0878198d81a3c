// At weak coupling few determinants have less kinetic energy than the ground state has energy. Their columns alone
// then prove that most sectors lie above it, and no vector of those sectors is ever built.
import { firstLowest } from "../../../hamiltonians/determinants/ties.ts";
import { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import type { KineticSplit } from "../../../hamiltonians/products/momentum/low-columns.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import type { WholeSolver } from "../../../solvers/krylov/whole-vector-solver.ts";
import { LowdinBound } from "../../../solvers/search/lowdin-bound.ts";
import type { Bounds } from "../../../solvers/search/sector-solver.ts";
import type { Screening } from "./sector-method.ts";

/** With more low coordinates in a sector, the bound costs more than an iteration, and is seldom close enough. */
const MOST_BELOW = 400;
const MOST_COLUMNS = 500;
/**
 * The columns that may pass without progress, over the cube root of the dimension. The cost of the bound grows as their
 * cube, so a failure takes about a tenth of what screening the sector does.
 */
const PATIENCE = 3.5;
/** The ground state keeps about this share of the mean interaction where the bound still succeeds. */
const KEPT_SHARE = 0.5;
/** This share of the mean interaction is far more than single precision can take off the energy that is to be beaten. */
const MARGIN = 1e-3;

/** Bounds that reach up to the energy of its lowest coordinate, if the sector has no level below the bound's. */
function provedAbove(
  { run }: Screening,
  split: KineticSplit,
  plan: SectorPlan,
  bound: LowdinBound,
): Bounds | null {
  const floor = bound.energy;
  const below = split.coordinatesBelow(plan, floor, MOST_BELOW)?.length;
  if (below === undefined) return null;
  const patience = PATIENCE * Math.cbrt(plan.labels.dimension);
  const isProved = bound.hasNoLevelBelow(below, split.columnsOf(plan), { most: MOST_COLUMNS, patience });
  run.monitor.columnAccesses += bound.columns;
  if (!isProved) return null;
  const [lowest] = split.risingCoordinates(plan);
  return { floor, energy: split.diagonal(plan, lowest) };
}

/** Gives the search the most promising sector to work on, and then drops those that are proved to lie above it. */
export async function* boundSectors(screening: Screening): AsyncGenerator<WholeSolver> {
  const { run, search, solvers } = screening;
  const [{ problem, resources, monitor }, { goal }] = [run, search];
  if (goal.states > 1 || problem.hasSeveralFillings || !(problem.hamiltonian instanceof MomentumHamiltonian))
    return;
  const split = problem.hamiltonian.kineticSplit(resources.unpackLength);
  const plans = problem.sectors.map(({ place }) => place?.plan as SectorPlan);
  const likely = split.least + KEPT_SHARE * split.meanInteraction;
  if (!split.coordinatesBelow(plans[0], likely, MOST_BELOW)) return;
  const lowest = plans.map((plan, index) =>
    solvers[index].dropped ? Infinity : (split.risingCoordinates(plan).next().value?.energy ?? Infinity),
  );
  yield solvers[firstLowest(lowest)];
  const floor = search.cutoff() + goal.tol + MARGIN * split.meanInteraction;
  const bound = new LowdinBound(floor, split.meanInteraction);
  monitor.methodsUsed.add("lowdin-bound");
  for (const [index, solver] of solvers.entries()) {
    const bounds = !solver.hasState && provedAbove(screening, split, plans[index], bound);
    if (bounds) solver.dropWithin?.(bounds);
  }
}
