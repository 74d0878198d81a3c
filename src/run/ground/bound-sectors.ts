// At weak coupling few determinants have less kinetic energy than the ground state has energy. Their columns alone
// then prove that most sectors lie above it, and no vector of those sectors is ever built.
import { firstLowest } from "../../../hamiltonians/determinants/ties.ts";
import { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import type { KineticSplit } from "../../../hamiltonians/products/momentum/low-columns.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import { Screener, screeningBytes } from "../../../solvers/krylov/screening.ts";
import type { Goal } from "../../../solvers/search/level.ts";
import { hasNoLevelBelow } from "../../../solvers/search/lowdin-bound.ts";
import { newScreen } from "../../../solvers/search/screen.ts";
import { runPieces } from "../pool/pool.ts";
import type { Run } from "./outcome.ts";
import { droppedSector, type SavedSector } from "./saved-sector.ts";

/** With more low coordinates in a sector, the bound costs more than an iteration, and is seldom close enough. */
const MOST_COLUMNS = 400;
/** A second try takes one column for so many coordinates, which costs about a tenth of screening the sector. */
const COORDINATES_PER_COLUMN = 1000;
/** The ground state keeps about this share of the mean interaction where the bound still succeeds. */
const KEPT_SHARE = 0.5;
/** This share of the mean interaction is far more than single precision can take off the energy that is to be beaten. */
const MARGIN = 1e-3;

/** The residual at which the best sector is left, as a share of its coupling scale. The energy's error goes as its square. */
const ROUGH_RESIDUAL = 0.02;

/** A Rayleigh quotient near the lowest level of one sector. */
async function energyIn(run: Run, index: number, goal: Goal): Promise<number> {
  const { problem, monitor, team, resources } = run;
  const { labels, open } = problem.sectors[index];
  const screen = newScreen({
    goal,
    seed: problem.input.solver.seed,
    hiddenAmplitude: 1,
    leastResidual: ROUGH_RESIDUAL,
    hasPoorStart: false,
    isLanczos: false,
    multiplicities: [1],
    lengths: [labels.dimension],
  });
  await runPieces(run, {
    large: {
      pieces: [0],
      worker(limits) {
        const screener = new Screener(screen, labels.dimension, team, limits);
        return {
          run: () => screener.run(0, open(resources.unpackLength)),
          release: () => screener.release(),
        };
      },
    },
  });
  screen.countIn(monitor);
  return screen.sectors[0].energy;
}

/** The sector as dropped, with the energy of its lowest coordinate, if it has no level below `floor`. */
function provedAbove(
  run: Run,
  split: KineticSplit,
  plan: SectorPlan,
  floor: number,
): SavedSector | undefined {
  const needed = split.coordinatesBelow(plan, floor, MOST_COLUMNS)?.length ?? Infinity;
  const affordable = Math.min(MOST_COLUMNS, Math.floor(plan.labels.dimension / COORDINATES_PER_COLUMN));
  if (needed > MOST_COLUMNS) return undefined;
  for (const count of [Math.max(1, needed), ...(affordable > 2 * needed + 1 ? [affordable] : [])]) {
    const columns = split.columnsOf(plan, split.lowestCoordinates(plan, count));
    run.monitor.columnAccesses += count;
    if (!hasNoLevelBelow(floor, columns)) continue;
    const first = columns.rows.map(({ columns: [column], values: [value] }) => (column === 0 ? value : 0));
    const energy = columns.unperturbed[0] + first[0];
    const residualNorm = Math.sqrt(first.reduce((sum, value, j) => sum + (j > 0 ? value * value : 0), 0));
    return droppedSector({ energy, residualNorm, errorEstimate: energy - floor }, residualNorm);
  }
  return undefined;
}

/** What the search starts from: by sector, what was saved, or that it has been dropped. */
export async function boundSectors(run: Run, goal: Goal): Promise<Run["saved"]> {
  const { problem, resources, saved, monitor } = run;
  if (goal.states > 1 || problem.hasSeveralFillings || !(problem.hamiltonian instanceof MomentumHamiltonian))
    return saved;
  const split = problem.hamiltonian.kineticSplit(resources.unpackLength);
  const plans = problem.sectors.map(({ place }) => place?.plan as SectorPlan);
  const likely = split.least + KEPT_SHARE * split.meanInteraction;
  if (!split.coordinatesBelow(plans[0], likely, MOST_COLUMNS)) return saved;
  const lowest = plans.map((plan, index) =>
    saved[index]?.dropped ? Infinity : split.lowestCoordinates(plan, 1)[0].energy,
  );
  const best = firstLowest(lowest);
  if (screeningBytes(plans[best].labels.dimension, false) > resources.freeBytes) return saved;
  const floor = (await energyIn(run, best, goal)) + goal.window + goal.tol + MARGIN * split.meanInteraction;
  if (floor === Infinity) return saved;
  monitor.methodsUsed.add("lowdin-bound");
  return plans.map((plan, index) =>
    index === best || saved[index]?.dropped ? saved[index] : provedAbove(run, split, plan, floor),
  );
}
