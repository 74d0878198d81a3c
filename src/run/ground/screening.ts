// Before the search, the sectors of a lattice or a graph are screened side by side, in whichever basis is cheaper.
// What is dropped there enters the search as if a checkpoint had dropped it.

import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { isTie } from "../../../hamiltonians/determinants/ties.ts";
import type { SiteTerms } from "../../../hamiltonians/operators/site-terms.ts";
import { largestHopping } from "../../../hamiltonians/operators/site-terms.ts";
import type { SectorLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import { Screener, screeningBytes } from "../../../solvers/krylov/screening.ts";
import { componentsIn } from "../../../solvers/matrices/operator.ts";
import { SCREENING_FRACTION } from "../../../solvers/runtime/monitor.ts";
import { whilePolling } from "../../../solvers/runtime/polling.ts";
import { onAnyRank } from "../../../solvers/runtime/ranks.ts";
import { estimateError, hiddenAmplitude } from "../../../solvers/search/error-bounds.ts";
import type { Goal } from "../../../solvers/search/level.ts";
import { newScreen, Screen } from "../../../solvers/search/screen.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { modelProblem } from "../../problems/model-problem.ts";
import type { OpenSector, Problem } from "../../problems/problem.ts";
import { inSiteBasis } from "../../problems/problem.ts";
import type { Run } from "./outcome.ts";
import { droppedSector, type SavedSector } from "./saved-sector.ts";
import { job } from "./screening-job.ts";

/**
 * Of the largest interaction or site energy to the largest hopping: where Lanczos in the site basis is the cheapest.
 * Above the last, Davidson's method needs far fewer steps, since it divides by the diagonal. Below the others it does so
 * in momenta, where it starts near the low states, the more so if a closed shell keeps the other sectors away.
 */
const RATIO = { openShell: 2, closedShell: 6, most: 16 };
/** A shorter vector is too short to iterate on. */
const LEAST_LENGTH = 32;
/** Of the coupling scale. It parts close sectors, which would cost the search far more, and single precision still reaches it. */
const LEAST_RESIDUAL = 2e-5;
/** Of `maxTime`, so that the search still has the time to find a good state. */
const TIME_SHARE = 0.5;

interface Candidate {
  /** Its place among the run's sectors, and among those of the problem that is screened. */
  index: number;
  place: number;
  length: number;
}

const largest = (values: Float64Array): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function suitsLanczos({ source, hamiltonian }: Problem): boolean {
  const terms = source?.siteTerms as SiteTerms;
  const energies = terms.hopping.up.filter((_, pair) => pair % (terms.sites + 1) === 0);
  const ofRest = Float64Array.from(terms.rest, ({ coefficient }) => coefficient);
  const diagonals = [terms.opposite, ofRest, energies.map((energy) => energy - energies[0])];
  const ratio = Math.max(...diagonals.map(largest)) / largestHopping(terms);
  if (source?.basis === "site" || !hamiltonian) return ratio <= RATIO.most;
  const band = hamiltonian.orbitalEnergies.up.toSorted();
  const isClosed = [hamiltonian.up, hamiltonian.down].every((count) => !isTie(band[count - 1], band[count]));
  return ratio <= RATIO.most && ratio >= (isClosed ? RATIO.closedShell : RATIO.openShell);
}

/** The run's open sectors that have a twin of their name and size. */
function candidatesOf({ problem, saved }: Run, screened: Problem): Candidate[] {
  const nameOf = ({ up, down, momentum, irrep, spinFlip }: SectorLabels): string =>
    JSON.stringify([up, down, momentum, irrep, spinFlip]);
  const keyOf = ({ labels, multiplicity }: OpenSector): string =>
    `${nameOf(labels)} ${labels.dimension * multiplicity}`;
  const places = new Map(screened.sectors.map((sector, place) => [keyOf(sector), place]));
  const candidates = problem.sectors.flatMap((sector, index) => {
    const place = places.get(keyOf(sector));
    if (place === undefined || saved[index]?.dropped) return [];
    const length = componentsIn(screened.sectors[place]) * screened.sectors[place].labels.dimension;
    return length < LEAST_LENGTH ? [] : { index, place, length };
  });
  // Until a low energy is known nothing can be dropped, and small sectors give one soonest. Momenta come by promise.
  const sizeOf = ({ length }: Candidate): number =>
    inSiteBasis(problem) ? Math.round(Math.log2(length / candidates[0].length)) : 0;
  return candidates.toSorted((a, b) => sizeOf(a) - sizeOf(b));
}

function savedOf({ saved, problem }: Run, candidates: Candidate[], screen: Screen): Run["saved"] {
  const all: (SavedSector | undefined)[] = problem.sectors.map((_, index) => saved[index]);
  for (const [sector, verdict] of screen.verdicts().entries()) {
    if (!verdict?.isDropped) continue;
    const { energy, residualNorm, couplingScale } = verdict.last;
    const level = { energy, residualNorm, errorEstimate: estimateError(residualNorm) };
    all[candidates[sector].index] = droppedSector(level, couplingScale);
  }
  return all;
}

/** Gives a look that shows the progress, saves what has been dropped, and ends the work at a limit. It is collective. */
function lookAt(run: Run, candidates: Candidate[], screen: Screen): () => void {
  const { problem, monitor, checkpointer } = run;
  const total = candidates.reduce((sum, { length }) => sum + length, 0);
  checkpointer.follow(() =>
    savedOf(run, candidates, screen).map((sector, index) => ({
      labels: problem.sectors[index].labels,
      dropped: sector?.dropped ?? false,
      record: sector?.record ?? null,
      history: null,
      open: () => null,
    })),
  );
  return () => {
    if (monitor.limitReached() || onAnyRank(monitor.ranks, monitor.shareOfTime > TIME_SHARE)) screen.stop();
    const energies = screen.energies();
    const energy = Math.min(...energies);
    const workingEnergy = energies.find((own, sector) => own < Infinity && !screen.data.isFinished[sector]);
    const finished = candidates.filter((_, sector) => Atomics.load(screen.data.isFinished, sector));
    const dropped = savedOf(run, candidates, screen).filter((sector) => sector?.dropped).length;
    const sectors = { done: 0, dropped, left: problem.sectors.length - dropped };
    const share = finished.reduce((sum, { length }) => sum + length, 0) / total;
    if (energy < Infinity)
      monitor.report(
        {
          energy,
          projectedEnergy: null,
          errorEstimate: null,
          stored: 0,
          workingEnergy,
          sectors,
          isScreening: true,
        },
        SCREENING_FRACTION * share,
      );
    monitor.onPause?.();
  };
}

/** One sector after another, each on all ranks. They must look at the limits together, so no timer may. */
async function screenOverRanks(
  { problem, resources, team }: Run,
  candidates: Candidate[],
  screen: Screen,
  look: () => void,
): Promise<void> {
  const longest = Math.max(...screen.data.lengths);
  if (screeningBytes(longest, true) * (resources.split?.share ?? 1) > resources.freeBytes) return;
  const screener = new Screener(screen, longest, team, async () => {
    await yieldToEventLoop();
    look();
  });
  for (const [sector, { place }] of candidates.entries())
    await screener.run(sector, problem.sectors[place].open);
  screener.release();
}

/** Small sectors run one to a thread, if the memory allows, and the others on all threads. */
async function screenAll(
  { resources, team }: Run,
  screened: Problem,
  candidates: Candidate[],
  screen: Screen,
): Promise<void> {
  const { lengths, isLanczos } = screen.data;
  const { unpackLength, freeBytes } = resources;
  const tables = screened.hamiltonian?.tableBytes(1, unpackLength).total ?? 0;
  const share = lengths.reduce((sum, length) => sum + length) / team.threads;
  const fits = (length: number, copies: number): boolean =>
    copies * (screeningBytes(length, isLanczos) + tables) <= freeBytes;
  // A sector that would keep its thread long after the others have finished is not small.
  const isSmall = (sector: number): boolean =>
    lengths[sector] <= share && fits(lengths[sector], team.threads);
  const longestOf = (sectors: number[]): number => Math.max(1, ...sectors.map((sector) => lengths[sector]));
  const small = [...lengths.keys()].filter(isSmall);
  const places = candidates.map(({ place }) => place);
  const loadedJob = team.load(job, {
    screen: screen.data,
    input: screened.input,
    given: screened.given as GivenModel,
    places,
    maxLength: longestOf(small),
    unpackLength,
  });
  await loadedJob.run(small, small.length);
  loadedJob.release();
  // The search runs Davidson's method on all threads too, and keeps its vectors.
  const large = [...lengths.keys()].filter(
    (sector) => isLanczos && !isSmall(sector) && fits(lengths[sector], 1),
  );
  const screener = new Screener(screen, longestOf(large), team);
  for (const sector of large) await screener.run(sector, screened.sectors[places[sector]].open);
  screener.release();
}

/** What the search starts from: by sector, what was saved, or that it has been dropped. */
export async function screenSectors(run: Run, goal: Goal): Promise<Run["saved"]> {
  const { problem, monitor, saved, team, resources } = run;
  const [{ input }, given] = [problem, problem.given as GivenModel];
  const isLanczos = suitsLanczos(problem);
  const isSplit = team.ranks.size > 1;
  if (!isLanczos && (isSplit || team.threads === 1)) return saved;
  // A reference of the user's is one of the run's own orbitals.
  const { referenceUp: _, referenceDown: __, ...solver } = input.solver;
  const screened = isSplit
    ? problem
    : isLanczos && !inSiteBasis(problem)
      ? await modelProblem({ ...input, solver }, { ...given, basis: "site" })
      : await modelProblem(input, given);
  const candidates = candidatesOf(run, screened);
  if (candidates.length < 2) return saved;
  const screen = new Screen(
    newScreen({
      goal,
      seed: solver.seed,
      hiddenAmplitude: hiddenAmplitude(
        problem.sectors.reduce((sum, { labels }) => sum + labels.dimension, 0),
      ),
      leastResidual: LEAST_RESIDUAL,
      hasPoorStart: inSiteBasis(screened),
      isLanczos,
      multiplicities: candidates.map(({ index }) => problem.sectors[index].multiplicity),
      lengths: candidates.map(({ length }) => length),
    }),
  );
  const look = lookAt(run, candidates, screen);
  if (isSplit) await screenOverRanks(run, candidates, screen, look);
  else
    await whilePolling(
      look,
      () => screen.stop(),
      () => screenAll(run, screened, candidates, screen),
    );
  if (resources.bytes > input.solver.memory / 4) await team.collect();
  monitor.methodsUsed.add(isLanczos ? "lanczos-screening" : "davidson-screening");
  for (const verdict of screen.verdicts()) {
    monitor.iterations += verdict?.steps ?? 0;
    monitor.columnAccesses += verdict?.last.columns ?? 0;
  }
  return savedOf(run, candidates, screen);
}
