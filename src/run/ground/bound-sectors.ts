// At weak coupling few determinants have less kinetic energy than the ground state has energy. Their columns alone
// then prove that most sectors lie above it, and no vector of those sectors is ever built.
import { firstLowest } from "../../../hamiltonians/determinants/ties.ts";
import { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import type { KineticSplit } from "../../../hamiltonians/products/momentum/low-columns.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import type { WholeSolver } from "../../../solvers/krylov/whole-vector-solver.ts";
import { hasNoLevelBelow } from "../../../solvers/search/lowdin-bound.ts";
import type { Bounds } from "../../../solvers/search/sector-solver.ts";
import type { Screening } from "./sector-method.ts";

/** With more low coordinates in a sector, the bound costs more than an iteration, and is seldom close enough. */
const MOST_COLUMNS = 400;
/** A second try takes one column for so many coordinates, which costs about a tenth of screening the sector. */
const COORDINATES_PER_COLUMN = 1000;
/** The ground state keeps about this share of the mean interaction where the bound still succeeds. */
const KEPT_SHARE = 0.5;
/** This share of the mean interaction is far more than single precision can take off the energy that is to be beaten. */
const MARGIN = 1e-3;

/** Bounds that reach up to the energy of its lowest coordinate, if the sector has no level below `floor`. */
function provedAbove(
  { run }: Screening,
  split: KineticSplit,
  plan: SectorPlan,
  floor: number,
): Bounds | null {
  const needed = split.coordinatesBelow(plan, floor, MOST_COLUMNS)?.length ?? Infinity;
  const affordable = Math.min(MOST_COLUMNS, Math.floor(plan.labels.dimension / COORDINATES_PER_COLUMN));
  if (needed > MOST_COLUMNS) return null;
  for (const count of [Math.max(1, needed), ...(affordable > 2 * needed + 1 ? [affordable] : [])]) {
    const low = split.columnsOf(plan, split.lowestCoordinates(plan, count));
    run.monitor.columnAccesses += count;
    if (!hasNoLevelBelow(floor, low)) continue;
    const isReached = low.rowStart[1] > 0 && low.columns[0] === 0;
    return { floor, energy: low.unperturbed[0] + (isReached ? low.values[0] : 0) };
  }
  return null;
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
  if (!split.coordinatesBelow(plans[0], likely, MOST_COLUMNS)) return;
  const lowest = plans.map((plan, index) =>
    solvers[index].dropped ? Infinity : split.lowestCoordinates(plan, 1)[0].energy,
  );
  yield solvers[firstLowest(lowest)];
  const floor = search.cutoff() + goal.tol + MARGIN * split.meanInteraction;
  monitor.methodsUsed.add("lowdin-bound");
  for (const [index, solver] of solvers.entries()) {
    const bounds = !solver.hasState && provedAbove(screening, split, plans[index], floor);
    if (bounds) solver.dropWithin?.(bounds);
  }
}
