// Screening is the cheap start of the search. One sector after another is tested against the best energy so far, and
// dropped if it lies above. One that does not gets a time slice of the search, which may lower that energy.
//
// Threads work ahead in this order. A round of theirs ends at the first sector that is kept, and what they have found
// beyond it is void. So no verdict depends on which thread finished first.

import { withUniformEnergy } from "../../../hamiltonians/models/model.ts";
import { depthInPlaneWaves, depthOnSites } from "../../../hamiltonians/operators/off-diagonal.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { INERTIA_SLOTS, type Verdict } from "../../../solvers/krylov/inertia.ts";
import { ThreadedSpace } from "../../../solvers/krylov/vectors/threaded-space.ts";
import type { WholeSolver } from "../../../solvers/krylov/whole-vector-solver.ts";
import { amplitudesIn, componentsIn, type Operator } from "../../../solvers/matrices/operator.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { SharedLimits } from "../../../solvers/runtime/shared-limits.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { hiddenAmplitude } from "../../../solvers/search/error-bounds.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { inSiteBasis, type OpenSector, type Problem } from "../../problems/problem.ts";
import { sumOf } from "../memory/plan.ts";
import { KeptWorkers, type Pieces, type PieceWorker, pieceJob, runPieces } from "../pool/pool.ts";
import type { Run } from "./outcome.ts";
import {
  type Enter,
  enterWith,
  job,
  type Rules,
  type ScreeningSetup,
  type Trial,
  trialWorker,
} from "./screening-job.ts";
import { type Candidate, longestOf, planScreening, type ScreeningPlan } from "./screening-plan.ts";
import type { Screening } from "./sector-method.ts";

/** All of a trial that holds for every round. */
type Entry = Omit<Trial, "place" | "cutoff">;

/** How the pool runs the trials of a round. */
interface Stage {
  piecesOf(trials: Trial[]): Pick<Pieces<ScreeningSetup, Trial, Verdict>, "small" | "large">;
  release(): void;
}

function entryMaker({ run: { problem } }: Screening, screened: Problem): (candidate: Candidate) => Entry {
  const { planeWaves } = (screened.given as GivenModel).model;
  const terms = screened.source?.siteTerms;
  const depthAt =
    planeWaves && !inSiteBasis(screened) ? depthInPlaneWaves(planeWaves) : terms && depthOnSites(terms);
  const amplitude = hiddenAmplitude(sumOf(problem.sectors.map(({ labels }) => labels.dimension)));
  return ({ index, twin: { place, labels } }) => {
    const { hamiltonian, plan, reference } = place as Place;
    const address = { up: hamiltonian.up, down: hamiltonian.down, labels, total: plan.total, reference };
    return {
      index,
      address,
      offDiagonalDepth: depthAt?.(address) ?? (hamiltonian.offDiagonalDepth as number),
      hiddenAmplitude: amplitude,
    };
  };
}

function openerOf({ resources }: Run, candidates: Candidate[]): (trial: Trial) => Operator {
  const twins = new Map(candidates.map(({ index, twin }) => [index, twin]));
  return ({ index }) => (twins.get(index) as OpenSector).open(resources.unpackLength);
}

/** Vectors beside those of the search, which are made when they are first needed. */
function ownVectors(run: Run, candidates: Candidate[]): { enterOn(team: Team): Enter; release(): void } {
  let space: ThreadedSpace | null = null;
  return {
    enterOn(team) {
      space ??= new ThreadedSpace(team, INERTIA_SLOTS, longestOf(candidates));
      return enterWith(space, team, openerOf(run, candidates));
    },
    release: () => space?.release(),
  };
}

function sideBySide({ run }: Screening, { screened, small }: ScreeningPlan, rules: Rules): Stage {
  const [{ model, basis }, { momentum, irrep }] = [screened.given as GivenModel, screened.input.sector];
  const shift = screened.spin?.shift;
  const setup = {
    ...rules,
    model: shift ? withUniformEnergy(model, { constant: shift, up: 0, down: 0 }) : model,
    basis,
    choice: { momentum, irrep },
    maxLength: longestOf(small),
    unpackLength: run.resources.unpackLength,
  };
  // This thread has the tables already.
  const own = ownVectors(run, small);
  const ownJob = pieceJob(job.url, async (_: ScreeningSetup, team, limits) =>
    trialWorker(rules, team, limits, own.enterOn(team)),
  );
  return { piecesOf: (pieces) => ({ small: { job: ownJob, setup, pieces } }), release: own.release };
}

/** In the run's own basis they borrow the search's vectors. */
function inTurn({ run, workspace }: Screening, { screened, large }: ScreeningPlan, rules: Rules): Stage {
  const [own, open] = [ownVectors(run, large), openerOf(run, large)];
  const borrow: Enter = async (trial) => {
    const operator = open(trial);
    return [operator, await workspace.enter(null, amplitudesIn(operator), componentsIn(operator))];
  };
  const worker = (limits: SharedLimits): PieceWorker<Trial, Verdict> =>
    trialWorker(rules, run.team, limits, screened === run.problem ? borrow : own.enterOn(run.team));
  return { piecesOf: (pieces) => ({ large: { pieces, worker } }), release: own.release };
}

/** Drops the first sectors of the queue, as far as they lie above the cutoff, and gives their number. */
async function runRound(
  { run, search, solvers }: Screening,
  queue: Entry[],
  stage: Stage,
  workers: KeptWorkers<Trial>,
): Promise<number> {
  const [{ monitor }, cutoff] = [run, search.cutoff()];
  const verdicts: (Verdict | undefined)[] = [];
  let dropped = 0;
  const onFinished = ({ place }: Trial, verdict: Verdict): void => {
    verdicts[place] = verdict;
    for (let next = verdicts[dropped]; next?.bounds; next = verdicts[dropped])
      solvers[queue[dropped++].index].dropWithin?.(next.bounds);
  };
  const onLook = (): boolean => {
    search.report();
    return verdicts[dropped] !== undefined;
  };
  const pieces = stage.piecesOf(queue.map((entry, place) => ({ ...entry, place, cutoff })));
  await runPieces(run, { ...pieces, onFinished, onLook }, workers);
  monitor.methodsUsed.add("lanczos-screening");
  for (const [place, { address }] of queue.slice(0, dropped + 1).entries()) {
    const steps = verdicts[place]?.steps ?? 0;
    monitor.iterations += steps;
    monitor.columnAccesses += steps * address.labels.dimension;
  }
  return dropped;
}

/** Gives the search each sector that it could not drop, and goes on when that has had a time slice. */
export async function* screenSectors(screening: Screening): AsyncGenerator<WholeSolver> {
  const { run, search, solvers } = screening;
  const plan = await planScreening(screening);
  const { solver: options } = run.problem.input;
  const rules = { seed: options.seed, firstKept: sharedArray(Int32Array, 1) };
  const entryOf = entryMaker(screening, plan.screened);
  for (const [candidates, stageFor] of [
    [plan.small, sideBySide],
    [plan.large, inTurn],
  ] as const) {
    const [queue, stage] = [candidates.map(entryOf), stageFor(screening, plan, rules)];
    const workers = new KeptWorkers<Trial>(run.monitor);
    try {
      while (queue.length > 0) {
        Atomics.store(rules.firstKept, 0, queue.length);
        if (search.cutoff() < Infinity) queue.splice(0, await runRound(screening, queue, stage, workers));
        const kept = queue.shift();
        if (kept) yield solvers[kept.index];
      }
    } finally {
      workers.release();
      stage.release();
      // The search has no use for the tables of another basis.
      if (plan.screened !== run.problem)
        for (const { twin } of candidates) twin.place?.hamiltonian.releaseTables();
    }
    // What comes next may use all the memory again.
    if (candidates.length > 0 && run.resources.bytes > options.memory / 4) await run.team.collect();
  }
}
