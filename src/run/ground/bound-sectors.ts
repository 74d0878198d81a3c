// At weak coupling few determinants have less kinetic energy than the ground state has energy. Their columns alone
// then prove that most sectors lie above it, and no vector of those sectors is ever built.
import { risingOrder } from "../../../hamiltonians/determinants/rising-order.ts";
import { firstLowest } from "../../../hamiltonians/determinants/ties.ts";
import { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import type { Coordinate, KineticSplit } from "../../../hamiltonians/products/momentum/low-columns.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import type { WholeSolver } from "../../../solvers/krylov/whole-vector-solver.ts";
import { LowdinBound } from "../../../solvers/search/lowdin-bound.ts";
import type { Screening } from "./sector-method.ts";

/** With more low coordinates in a sector, the bound costs more than an iteration, and is seldom close enough. */
const MOST_BELOW = 400;
/**
 * The columns that may pass without progress, over the cube root of the dimension. The cost of the bound grows as their
 * cube, so a failure takes about a tenth of what screening the sector does.
 */
const PATIENCE = 3.5;
/** The ground state keeps about this share of the mean interaction where the bound still succeeds. */
const KEPT_SHARE = 0.5;
/** This share of the mean interaction is far more than single precision can take off the energy that is to be beaten. */
const MARGIN = 1e-3;

/** A sector has at most so many levels below the bound's energy. */
function mostLevelsBelow(
  { run }: Screening,
  split: KineticSplit,
  plan: SectorPlan,
  bound: LowdinBound,
): number {
  const below = split.coordinatesBelow(plan, bound.energy, MOST_BELOW)?.length;
  if (below === undefined) return Infinity;
  const patience = PATIENCE * Math.cbrt(plan.labels.dimension);
  const levels = bound.mostLevelsBelow(below, split.columnsOf(plan), {
    most: run.crossovers.boundColumns,
    patience,
  });
  run.monitor.columnAccesses += bound.columns;
  return levels;
}

/** Gives the search the most promising sectors to work on, and drops those that are proved to lie above them. */
export async function* boundSectors(screening: Screening): AsyncGenerator<WholeSolver> {
  const { run, search, solvers } = screening;
  const [{ problem, resources, monitor }, { goal }] = [run, search];
  if (goal.states > 1 || problem.hasSeveralFillings || !(problem.hamiltonian instanceof MomentumHamiltonian))
    return;
  const split = problem.hamiltonian.kineticSplit(resources.unpackLength);
  const plans = problem.sectors.map(({ place }) => place?.plan as SectorPlan);
  const likely = split.least + KEPT_SHARE * split.meanInteraction;
  if (!split.coordinatesBelow(plans[0], likely, MOST_BELOW)) return;
  const firsts = plans.map((plan) => split.risingCoordinates(plan).next().value as Coordinate);
  const lowest = firsts.map(({ energy }, index) => (solvers[index].dropped ? Infinity : energy));
  yield solvers[firstLowest(lowest)];
  const floorNow = (): number => search.cutoff() + goal.tol + MARGIN * split.meanInteraction;
  let bound = new LowdinBound(floorNow(), split.meanInteraction);
  // With four vectors a time slice is a whole solve.
  let triesRivals = !resources.workspace.fourVectors;
  monitor.methodsUsed.add("lowdin-bound");
  for (const index of risingOrder(Float64Array.from(lowest))) {
    const [solver, plan] = [solvers[index], plans[index]];
    if (solver.hasState) continue;
    const levels = mostLevelsBelow(screening, split, plan, bound);
    if (levels === 0)
      solver.dropWithin?.({ floor: bound.energy, energy: split.diagonal(plan, firsts[index]) });
    if (levels !== 1 || !triesRivals || solver.dropped) continue;
    // One level that no column lifts may well be a lower one, and against that the other proofs are easier.
    yield solver;
    triesRivals = floorNow() < bound.energy;
    if (triesRivals) bound = new LowdinBound(floorNow(), split.meanInteraction);
  }
}
