// Before the search, the sectors of a lattice or a graph are screened in the site basis, whose product is the cheapest.
// What is dropped there enters the search as if a checkpoint had dropped it.
import { isTie } from "../../../hamiltonians/determinants/ties.ts";
import type { SiteHamiltonian } from "../../../hamiltonians/products/site/hamiltonian.ts";
import type { SectorLabels, SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import type { SiteSymmetry } from "../../../hamiltonians/symmetry/site-symmetry.ts";
import { newScreen, type Screen, screenedEnergies, verdictsOf } from "../../../solvers/krylov/screening.ts";
import { hiddenAmplitude } from "../../../solvers/search/error-bounds.ts";
import type { Goal } from "../../../solvers/search/level.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Run } from "./outcome.ts";
import type { SavedSector } from "./saved-sector.ts";
import { job, Screener, type ScreeningSetup } from "./screening-job.ts";

/**
 * Of the largest interaction or site energy to the largest hopping. Above the last, Lanczos needs far more steps than
 * Davidson's method, which divides by the diagonal. Below the others, Davidson's method in momenta starts so near the
 * low states that it is cheaper, the more so where a closed shell keeps the other sectors away.
 */
const RATIO = { openShell: 2, closedShell: 6, most: 16 };
/** Of `maxTime`, so that the search still has the time to find a good state. */
const TIME_SHARE = 0.5;
const POLL_MILLISECONDS = 50;

interface Candidate {
  /** Among the problem's sectors. */
  index: number;
  symmetry: SiteSymmetry;
  length: number;
}

const largest = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function paysIn({ siteTerms }: SiteHamiltonian, { inSiteBasis, hamiltonian }: Problem): boolean {
  const { sites, hopping, imaginary, opposite } = siteTerms;
  const hop = largest(
    hopping.up.map((value, pair) =>
      pair % (sites + 1) === 0 ? 0 : Math.hypot(value, imaginary?.[pair] ?? 0),
    ),
  );
  const energies = hopping.up.filter((_, pair) => pair % (sites + 1) === 0);
  const ratio = Math.max(largest(opposite), largest(energies.map((energy) => energy - energies[0]))) / hop;
  if (inSiteBasis || !hamiltonian) return ratio <= RATIO.most;
  const band = hamiltonian.orbitalEnergies.up.toSorted();
  const isClosed = [hamiltonian.up, hamiltonian.down].every(
    (electrons) => !isTie(band[electrons - 1], band[electrons]),
  );
  return ratio <= RATIO.most && ratio >= (isClosed ? RATIO.closedShell : RATIO.openShell);
}

/** The sectors that have a twin of their name and size in the site basis, and that nothing is known of yet. */
function candidatesOf({ problem, saved }: Run, hamiltonian: SiteHamiltonian): Candidate[] {
  const nameOf = ({ momentum, irrep, spinFlip }: SectorLabels): string =>
    JSON.stringify([momentum, irrep, spinFlip]);
  const twins = problem.inSiteBasis ? [] : hamiltonian.sectors({ momentum: problem.input.sector.momentum });
  return problem.sectors.flatMap(({ labels, multiplicity, place }, index) => {
    const isTwin = (plan: SectorPlan): boolean =>
      nameOf(plan.labels) === nameOf(labels) &&
      plan.labels.dimension * plan.multiplicity === labels.dimension * multiplicity;
    const plan = problem.inSiteBasis ? place?.plan : twins.find(isTwin);
    const symmetry = plan?.siteSymmetry;
    if (!symmetry || saved[index]?.dropped) return [];
    return { index, symmetry, length: plan.labels.dimension * (symmetry.isComplex ? 2 : 1) };
  });
}

function savedOf({ saved, problem }: Run, candidates: Candidate[], screen: Screen): Run["saved"] {
  const all: (SavedSector | undefined)[] = problem.sectors.map((_, index) => saved[index]);
  for (const [sector, { record }] of verdictsOf(screen).entries())
    if (record) all[candidates[sector].index] = { dropped: true, record, history: null, state: null };
  return all;
}

/** Shows the progress, saves what has been dropped, and ends the work at a limit. */
function watch(run: Run, candidates: Candidate[], screen: Screen): () => void {
  const { problem, monitor, checkpointer } = run;
  const { maxTime = Infinity } = problem.input.solver;
  const total = candidates.reduce((sum, { length }) => sum + length, 0);
  checkpointer.follow(() =>
    savedOf(run, candidates, screen).map((sector, index) => ({
      labels: problem.sectors[index].labels,
      dropped: sector?.dropped ?? false,
      record: sector?.record ?? null,
      history: null,
      open: () => sector?.state ?? null,
    })),
  );
  const timer = setInterval(() => {
    if (monitor.limitReached() || monitor.seconds > TIME_SHARE * maxTime) Atomics.store(screen.stop, 0, 1);
    const energy = Math.min(...screenedEnergies(screen));
    const finished = candidates.filter((_, sector) => Atomics.load(screen.isFinished, sector));
    const dropped = savedOf(run, candidates, screen).filter((sector) => sector?.dropped).length;
    const sectors = { done: 0, dropped, left: problem.sectors.length - dropped };
    const share = finished.reduce((sum, { length }) => sum + length, 0) / total;
    // The search that follows takes about a third of the time.
    if (energy < Infinity)
      monitor.report(
        { energy, projectedEnergy: null, errorEstimate: null, stored: 0, sectors, isScreening: true },
        0.7 * share,
      );
    monitor.onPause?.();
  }, POLL_MILLISECONDS);
  return () => clearInterval(timer);
}

async function screenAll(
  { resources, team }: Run,
  setup: ScreeningSetup,
  candidates: Candidate[],
  tableBytes: number,
): Promise<void> {
  const total = candidates.reduce((sum, { length }) => sum + length, 0);
  const fits = team.threads * (3 * 8 * setup.length + tableBytes) <= resources.freeBytes;
  // A sector that would keep its thread long after the others have finished runs on all of them.
  const isLarge = (sector: number): boolean => !fits || candidates[sector].length > total / team.threads;
  const [large, small] = [true, false].map((wanted) =>
    [...candidates.keys()].filter((sector) => isLarge(sector) === wanted),
  );
  if (small.length > 0) {
    const length = Math.max(...small.map((sector) => candidates[sector].length));
    const loadedJob = team.load(job, { ...setup, length });
    await loadedJob.run(small, small.length);
    loadedJob.release();
  }
  const screener = new Screener(setup, team);
  for (const sector of large) await screener.screen(sector);
  screener.release();
}

/** What the search starts from: by sector, what was saved, or that it has been dropped. */
export async function screenSectors(run: Run, goal: Goal): Promise<Run["saved"]> {
  const { problem, monitor, saved, team, resources } = run;
  const hamiltonian = await problem.onSites?.();
  if (!hamiltonian || !paysIn(hamiltonian, problem)) return saved;
  const candidates = candidatesOf(run, hamiltonian);
  // Until a low energy is known nothing can be dropped, and small sectors give one soonest. Momenta come by promise.
  if (problem.inSiteBasis) candidates.sort((a, b) => Math.round(Math.log2(a.length / b.length)));
  const [length, tables] = [Math.max(...candidates.map(({ length }) => length)), hamiltonian.tableBytes(1)];
  if (
    candidates.length < 2 ||
    3 * 8 * length + hamiltonian.tableBytes(team.threads).total > resources.freeBytes
  )
    return saved;
  const screen = newScreen({
    goal,
    seed: problem.input.solver.seed,
    hiddenAmplitude: hiddenAmplitude(problem.sectors.reduce((sum, { labels }) => sum + labels.dimension, 0)),
    dimensions: candidates.map(({ length }) => length),
    multiplicities: candidates.map(({ index }) => problem.sectors[index].multiplicity),
  });
  const groups = [...new Set(candidates.map(({ symmetry }) => symmetry.operations))];
  const sectors = candidates.map(({ symmetry: { operations, ...rest } }) => ({
    ...rest,
    group: groups.indexOf(operations),
  }));
  const filling = { up: hamiltonian.up, down: hamiltonian.down };
  const endWatch = watch(run, candidates, screen);
  try {
    await screenAll(
      run,
      { screen, terms: hamiltonian.siteTerms, filling, groups, sectors, length },
      candidates,
      tables.total,
    );
  } finally {
    endWatch();
  }
  await team.collect(resources.freeBytes / 8);
  monitor.methodsUsed.add("screening");
  for (const [sector, { steps }] of verdictsOf(screen).entries()) {
    monitor.iterations += steps;
    monitor.columnAccesses += steps * problem.sectors[candidates[sector].index].labels.dimension;
  }
  return savedOf(run, candidates, screen);
}
