// Before the search, the sectors of a lattice or a graph are screened side by side, in whichever basis is cheaper.
// What is dropped there enters the search as if a checkpoint had dropped it.

import { isTie } from "../../../hamiltonians/determinants/ties.ts";
import { withUniformEnergy } from "../../../hamiltonians/models/model.ts";
import { largestHopping, type SiteTerms } from "../../../hamiltonians/operators/site-terms.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { Screener, screeningBytes } from "../../../solvers/krylov/screening.ts";
import { SCREENING_FRACTION } from "../../../solvers/runtime/monitor.ts";
import { onAnyRank } from "../../../solvers/runtime/ranks.ts";
import { estimateError, hiddenAmplitude } from "../../../solvers/search/error-bounds.ts";
import type { Goal } from "../../../solvers/search/level.ts";
import { newScreen, type Screen } from "../../../solvers/search/screen.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { modelProblem } from "../../problems/model-problem.ts";
import { inSiteBasis, type OpenSector, type Problem } from "../../problems/problem.ts";
import { mostOf, sumOf } from "../memory/plan.ts";
import { type Pieces, runPieces, smallPieces } from "../pool/pool.ts";
import { type SectorAddress, symmetryName } from "../pool/sector-address.ts";
import type { Run } from "./outcome.ts";
import { lengthOf } from "./resources.ts";
import { droppedSector, type SavedSector } from "./saved-sector.ts";
import { job, type ScreeningSetup } from "./screening-job.ts";

/**
 * Lanczos' steps in the site basis are the cheapest between these ratios of the largest interaction to the largest hopping.
 * Above the last, Davidson's method needs far fewer steps, since it divides by the diagonal. Below the others it does so
 * in momenta, where it starts near the low states, the more so if a closed shell keeps the other sectors away.
 */
const RATIO = { openShell: 2, closedShell: 6, most: 16 };
/** A shorter vector is too short to iterate on. */
const LEAST_LENGTH = 32;
/** A residual of this share of the coupling scale parts close sectors, which would cost the search far more, and single precision still reaches it. */
const LEAST_RESIDUAL = 2e-5;
/** Screening ends at this share of `maxTime`, so that the search still has the time to find a good state. */
const TIME_SHARE = 0.5;

interface Candidate {
  /** Its place among the run's sectors. */
  index: number;
  /** The same states in the basis that is screened. */
  twin: OpenSector;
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

/** The run's open sectors that have a twin of their name and size, in the order of the work. */
function candidatesOf({ problem, saved }: Run, screened: Problem): Candidate[] {
  const fillingOf = ({ labels }: OpenSector): string => `${labels.up} ${labels.down}`;
  const keyOf = (sector: OpenSector): string =>
    `${fillingOf(sector)} ${symmetryName(sector.labels)} ${sector.labels.dimension * sector.multiplicity}`;
  const twins = new Map(screened.sectors.map((sector) => [keyOf(sector), sector]));
  // The sectors of a filling follow one another, since they share their tables.
  const byFilling = new Map<string, Candidate[]>();
  for (const [index, sector] of problem.sectors.entries()) {
    const [twin, filling] = [twins.get(keyOf(sector)), fillingOf(sector)];
    if (!twin || saved[index]?.dropped || lengthOf(twin) < LEAST_LENGTH) continue;
    byFilling.set(filling, [...(byFilling.get(filling) ?? []), { index, twin, length: lengthOf(twin) }]);
  }
  // Until a low energy is known nothing can be dropped, and small sectors give one soonest. In momenta, the sectors
  // whose lowest determinant is lowest stay first.
  return [...byFilling.values()].flatMap((own) => {
    const sizeOf = ({ length }: Candidate): number => Math.round(Math.log2(length / own[0].length));
    return inSiteBasis(problem) ? own.toSorted((a, b) => sizeOf(a) - sizeOf(b)) : own;
  });
}

function savedOf({ saved, problem }: Run, candidates: Candidate[], screen: Screen): Run["saved"] {
  const all: (SavedSector | undefined)[] = problem.sectors.map((_, index) => saved[index]);
  for (const { index, isDropped, last } of screen.verdicts()) {
    const { energy, residualNorm, couplingScale } = last;
    const level = { energy, residualNorm, errorEstimate: estimateError(residualNorm) };
    if (isDropped) all[candidates[index].index] = droppedSector(level, couplingScale);
  }
  return all;
}

/** Shows the progress, and ends the work when its share of the time is up. */
function progressOf(
  run: Run,
  candidates: Candidate[],
  screen: Screen,
): Pick<Pieces<unknown, number, void>, "onFinished" | "onLook"> {
  const { problem, monitor } = run;
  const [{ lengths }, finished] = [screen.data, new Set<number>()];
  return {
    onFinished: (sector) => void finished.add(sector),
    onLook() {
      const energy = Math.min(...screen.sectors.map((sector) => sector.energy));
      const workingEnergy = screen.sectors.find(
        ({ index, steps }) => steps > 0 && !finished.has(index),
      )?.energy;
      const dropped = savedOf(run, candidates, screen).filter((sector) => sector?.dropped).length;
      const sectors = { done: 0, dropped, left: problem.sectors.length - dropped };
      const share = sumOf([...finished].map((sector) => lengths[sector])) / sumOf(lengths);
      const snapshot = {
        energy,
        projectedEnergy: null,
        errorEstimate: null,
        stored: 0,
        workingEnergy,
        sectors,
      };
      if (energy < Infinity) monitor.report({ ...snapshot, isScreening: true }, SCREENING_FRACTION * share);
      return onAnyRank(monitor.ranks, monitor.shareOfTime > TIME_SHARE);
    },
  };
}

function addressOf({ twin }: Candidate): SectorAddress {
  const { hamiltonian, plan, reference } = twin.place as Place;
  return { up: hamiltonian.up, down: hamiltonian.down, labels: twin.labels, total: plan.total, reference };
}

/** Small sectors run one to a thread, if the memory allows, and the others on all threads and ranks. */
function piecesOf(
  { problem, resources, team }: Run,
  screened: Problem,
  candidates: Candidate[],
  screen: Screen,
): Pieces<ScreeningSetup, number, void> {
  const [{ lengths, isLanczos }, { unpackLength, freeBytes, vectorShare }] = [screen.data, resources];
  const [{ model, basis }, { momentum, irrep }] = [screened.given as GivenModel, screened.input.sector];
  // The tables of the last filling lie until they are collected.
  const tables =
    (screened.hasSeveralFillings ? 2 : 1) * (screened.hamiltonian?.tableBytes(1, unpackLength).total ?? 0);
  const longestOf = (sectors: number[]): number =>
    Math.max(1, mostOf(sectors.map((sector) => lengths[sector])));
  const bytesFor = (sectors: number[]): number => vectorShare * screeningBytes(longestOf(sectors), isLanczos);
  const all = [...lengths.keys()];
  const small = smallPieces(
    all,
    (sector) => lengths[sector],
    team,
    (own) => team.threads * (bytesFor(own) + tables) <= freeBytes,
  );
  // The plan has counted the tables of the run's own problem. The search runs Davidson's method on all threads too, and keeps its vectors.
  const room = freeBytes - (screened === problem ? 0 : tables);
  const large = all.filter((sector) => isLanczos && !small.includes(sector) && bytesFor([sector]) <= room);
  const shift = screened.spin?.shift;
  const setup = {
    screen: screen.data,
    model: shift ? withUniformEnergy(model, { constant: shift, up: 0, down: 0 }) : model,
    basis,
    choice: { momentum, irrep },
    addresses: candidates.map(addressOf),
    maxLength: longestOf(small),
    unpackLength,
  };
  return {
    small: { job, setup, pieces: small },
    large: {
      pieces: large,
      worker(limits) {
        const screener = new Screener(screen, longestOf(large), team, limits);
        return {
          run: (sector) => screener.run(sector, candidates[sector].twin.open()),
          release() {
            screener.release();
            // The search has no use for the tables of another basis.
            if (screened !== problem)
              for (const { twin } of candidates) twin.place?.hamiltonian.releaseTables();
          },
        };
      },
    },
  };
}

/** What the search starts from: by sector, what was saved, or that it has been dropped. */
export async function screenSectors(run: Run, goal: Goal): Promise<Run["saved"]> {
  const { problem, monitor, saved, team, resources, checkpointer } = run;
  const { input } = problem;
  const isLanczos = suitsLanczos(problem);
  if (!isLanczos && (team.ranks.size > 1 || team.threads === 1)) return saved;
  // A reference of the user's is one of the run's own orbitals.
  const { referenceUp: _, referenceDown: __, ...solver } = input.solver;
  const isOwnBasis = problem.usesSpaceGroup || !(isLanczos || inSiteBasis(problem));
  const screened = isOwnBasis
    ? problem
    : await modelProblem({ ...input, solver }, { ...(problem.given as GivenModel), basis: "site" });
  const candidates = candidatesOf(run, screened);
  if (candidates.length < 2) return saved;
  const screen = newScreen({
    goal,
    seed: solver.seed,
    hiddenAmplitude: hiddenAmplitude(sumOf(problem.sectors.map(({ labels }) => labels.dimension))),
    leastResidual: LEAST_RESIDUAL,
    hasPoorStart: inSiteBasis(screened),
    isLanczos,
    multiplicities: candidates.map(({ index }) => problem.sectors[index].multiplicity),
    lengths: candidates.map(({ length }) => length),
  });
  checkpointer.follow(() =>
    savedOf(run, candidates, screen).map((sector, index) => ({
      labels: problem.sectors[index].labels,
      dropped: sector?.dropped ?? false,
      record: sector?.record ?? null,
      history: null,
      open: () => null,
    })),
  );
  await runPieces(run, {
    ...piecesOf(run, screened, candidates, screen),
    ...progressOf(run, candidates, screen),
    isShortOfMemory: () => resources.bytes > input.solver.memory / 4,
  });
  monitor.methodsUsed.add(isLanczos ? "lanczos-screening" : "davidson-screening");
  screen.countIn(monitor);
  return savedOf(run, candidates, screen);
}
