// The task `spectrum`: config → probes → ground level → Lanczos runs → poles → curves.

import { InputError } from "../../../solvers/runtime/input-error.ts";
import { StoppedInSetUp, type StopReason } from "../../../solvers/runtime/monitor.ts";
import { hasExpectations } from "../../problems/given-model.ts";
import { givenHamiltonian, type Problem } from "../../problems/problem.ts";
import type { MemoryPlan } from "../../run/memory/plan.ts";
import { RankPart } from "../../run/memory/rank-part.ts";
import { fillingOfLevel, type GroundLevel, groundLevelOf, planLevel } from "../../run/pieces/ground-level.ts";
import { bytesOfLevel } from "../../run/pieces/level.ts";
import { expectationsOf, measuringBytesOf } from "../../run/pieces/level-means.ts";
import type { TaskFunction, TaskRun } from "../../run/pieces/task.ts";
import { runPieces } from "../../run/pool/pool.ts";
import { probeBasisOf, problemFor } from "./bases.ts";
import { curveOf, gridOf, rangeOf, tidied } from "./curves.ts";
import { densitiesOf, uniformDensities } from "./densities.ts";
import { LanczosRuns, type RunOrder, type RunPoles } from "./lanczos-runs.ts";
import { edgesOf, type Pole, polesIn } from "./measures.ts";
import type { ProbeBasis } from "./probe-basis.ts";
import { contributionsOf, type Request, requestsOf } from "./requests.ts";
import { planRuns, type Runs } from "./resources.ts";
import type { Spectrum, SpectrumFields } from "./result.ts";
import { type LanczosRun, runsIn, type Share, sharesOf } from "./runs.ts";
import { type Goal, MAX_STEPS } from "./settle.ts";
import { checkSumRules } from "./sum-rules.ts";

type Run = TaskRun<"spectrum">;

/** A curve may differ from the exact one by this share of √tol. */
const ACCURACY = 0.5;
/** At most what a coordinate takes in the layouts of two sectors. */
const LAYOUT_BYTES = 16;
/** A search that needs so many times the memory is refused on an estimate of the runs. */
const HOPELESS = 10;

const UNSETTLED = `A curve had not settled after ${MAX_STEPS} Lanczos steps. Give a larger broadening, or a narrower range of omega.`;

/** The level may lie in any sector that the search has, so the worst of them counts. With `isFitEnough`, a generous estimate that fits will do. */
async function planBeforeSearch(
  { input, execution }: Pick<Run, "input" | "execution">,
  problem: Problem,
  basis: ProbeBasis,
  requests: Request[],
  isFitEnough: boolean,
): Promise<MemoryPlan> {
  const [{ memory }, own] = [input.solver, givenHamiltonian(problem)];
  const part = RankPart.of(execution, own);
  const search = await planLevel(problem, execution);
  const { sectors, vectorBytes, leastBytes } = search;
  const contributions = contributionsOf(
    input.spectrum,
    requests,
    problem,
    sectors,
    uniformDensities(problem, sectors),
  );
  const points = requests.length * input.spectrum.points;
  const measuringBytes = await measuringBytesOf(problem, execution);
  const planFor = (targets: Runs["targets"]): MemoryPlan =>
    planRuns({ problem, targets, part, levelBytes: vectorBytes, points, search, measuringBytes });
  const reducedBy = (factor: number, layoutBytes: number): Runs["targets"] =>
    contributions[0](own).flatMap(({ probe }) => basis.roughRoom(own, probe, factor, layoutBytes) ?? []);
  // The runs are listed only where neither a complex sector with no symmetry nor the search alone decides.
  const generous = planFor(reducedBy(part.size / 2, LAYOUT_BYTES));
  if (isFitEnough && !generous.obstacle) return generous;
  return planFor(
    leastBytes > HOPELESS * memory
      ? reducedBy((8 * basis.statesAt(own)) / vectorBytes, 0)
      : runsIn(await sharesOf(basis, basis.widestOf(sectors), contributions, execution.pause)).map(
          ({ target }) => target,
        ),
  );
}

/** The plan that `info` prints. */
export async function planSpectrum(run: Pick<Run, "input" | "execution">): Promise<MemoryPlan> {
  const problem = await problemFor(run);
  return planBeforeSearch(run, problem, probeBasisOf(problem), requestsOf(run.input, problem), false);
}

/** A run's error enters each curve with its weight there, and matters only in the range that is asked for. */
function goalsOf({ input }: Run, shares: Share[][], energy: number): Map<LanczosRun, Goal> {
  const { omega = [-Infinity, Infinity], broadening } = input.spectrum;
  const goals = new Map<LanczosRun, Goal>();
  for (const ofCurve of shares) {
    const total = ofCurve.reduce((sum, { weight }) => sum + weight, 0);
    const accuracy = (ACCURACY * Math.sqrt(input.solver.tol)) / Math.max(1, total);
    for (const { run, sign, shift } of ofCurve) {
      const known = goals.get(run);
      const ends = [...omega.map((end) => energy + sign * (end - shift)), ...(known?.window ?? [])];
      goals.set(run, {
        broadening,
        accuracy: Math.min(accuracy, known?.accuracy ?? Infinity),
        window: [Math.min(...ends), Math.max(...ends)],
      });
    }
  }
  return goals;
}

const polesOf = ({ saved }: Run, { name }: LanczosRun): RunPoles | undefined => saved.piece<RunPoles>(name);
const isFinished = (run: Run, shares: Share[]): boolean => shares.every((share) => polesOf(run, share.run));

/** Does the runs that are not yet saved. Gives the limit that ended them, if one did. */
async function finishRuns(
  run: Run,
  problem: Problem,
  { energy, states }: GroundLevel,
  shares: Share[][],
  resources: MemoryPlan,
): Promise<StopReason | null> {
  const { monitor, saved, input } = run;
  const left = [...goalsOf(run, shares, energy)]
    .filter(([each]) => !polesOf(run, each))
    .map(([each, goal]): RunOrder => ({ ...each, state: states[each.state], goal }));
  if (left.length === 0) return null;
  const name = input.model.lattice === undefined || input.spectrum.localSites ? "sites" : "momenta";
  const work = left.reduce((sum, { target }) => sum + target.length, 0);
  const piecesNow = (): { name: string; done: number; total: number } => ({
    name,
    done: shares.filter((own) => isFinished(run, own)).length,
    total: shares.length,
  });
  const { hasSinglePrecision = false } = givenHamiltonian(problem);
  let [next, fraction, done, pieces] = [0, 0, 0, piecesNow()];
  const onStep = (own: number): void => {
    fraction = own;
  };
  const isDone = await run.withTeam(resources.threads, (team) =>
    runPieces(
      { team, monitor },
      {
        large: {
          worker: (limits) => new LanczosRuns(team, resources, limits, energy, hasSinglePrecision, onStep),
          pieces: left,
        },
        onFinished({ name: piece, target }, poles: RunPoles) {
          saved.keep(piece, poles);
          [next, fraction, done, pieces] = [next + 1, 0, done + target.length, piecesNow()];
        },
        onLook() {
          const stored = (left[next] ?? left[next - 1]).target.length;
          const snapshot = { energy, projectedEnergy: null, errorEstimate: null, stored, pieces };
          monitor.report(snapshot, (done + fraction * stored) / work);
          return false;
        },
      },
    ),
  );
  return isDone ? null : (monitor.limitReached() ?? "max-columns");
}

const placedPoles = (run: Run, shares: Share[]): Pole[] =>
  shares.flatMap(({ run: each, weight, sign, shift }) =>
    polesIn(polesOf(run, each) as RunPoles).map(([pole, own]): Pole => [shift + sign * pole, weight * own]),
  );

function finishedEdges(run: Run, shares: Share[][]): SpectrumFields["edges"] {
  const finished = shares.filter((own) => isFinished(run, own));
  const [removals, additions] = [-1, 1].map((side) =>
    finished.flatMap((own) => {
      const poles = placedPoles(
        run,
        own.filter(({ sign }) => sign === side),
      );
      return polesIn(tidied(poles, run.input.spectrum.broadening));
    }),
  );
  return edgesOf(removals, additions);
}

function finishedSpectra(run: Run, requests: Request[], shares: Share[][]): Spectrum[] {
  const { omega: given, points, broadening } = run.input.spectrum;
  const finished = requests.flatMap(({ name }, i) =>
    isFinished(run, shares[i]) ? { ...name, ...tidied(placedPoles(run, shares[i]), broadening) } : [],
  );
  const omega = gridOf(given ?? rangeOf(finished, broadening), points);
  return finished.map((own) => ({ ...own, omega: [...omega], values: curveOf(own, omega, broadening) }));
}

/** A range that the user has not chosen may be too wide for the points. */
function gridWarnings({ input }: Run, [first]: Spectrum[]): string[] {
  const { omega, broadening } = input.spectrum;
  const step = first && !omega ? first.omega[1] - first.omega[0] : 0;
  return step > 2 * broadening
    ? [
        `The points lie ${step.toPrecision(2)} apart, and may miss peaks of this broadening. Give more points, or omega.`,
      ]
    : [];
}

export const runSpectrum: TaskFunction<"spectrum", SpectrumFields> = async (run) => {
  const { input } = run;
  const { operator, points } = input.spectrum;
  const problem = await problemFor(run);
  await run.monitor.pauseSetUp();
  const requests = requestsOf(input, problem);
  const basis = probeBasisOf(problem);
  const early = await planBeforeSearch(run, problem, basis, requests, true);
  if (early.obstacle) throw new InputError(early.obstacle);
  const level = await groundLevelOf(run, problem);
  const isNamed = hasExpectations(problem.given);
  const notYet = { ...(isNamed && { expectations: null }), spectra: [] };
  if (!("states" in level))
    return {
      ...level,
      fields: { energy: null, degeneracy: null, up: null, down: null, ...notYet },
      partial: true,
    };
  const { energy, degeneracy, states } = level;
  const sites = givenHamiltonian(problem).orbitalNames.length;
  const ofLevel = {
    energy,
    ...(problem.source?.basis !== "orbital" && { energyPerSite: energy / sites }),
    degeneracy,
    ...fillingOfLevel(problem, level),
  };
  const sectors = states.map(({ sector }) => sector);
  const densities = operator === "charge" ? densitiesOf(problem, level) : uniformDensities(problem, sectors);
  const contributions = contributionsOf(input.spectrum, requests, problem, sectors, densities);
  let shares: Share[][];
  try {
    shares = await sharesOf(basis, sectors, contributions, run.execution.pause);
  } catch (error) {
    if (!(error instanceof StoppedInSetUp)) throw error;
    const [{ stopReason }, { warnings }] = [error, level];
    return { fields: { ...ofLevel, ...notYet }, stopReason, partial: true, warnings };
  }
  const resources = planRuns({
    problem,
    targets: runsIn(shares).map(({ target }) => target),
    part: RankPart.of(run.execution, givenHamiltonian(problem)),
    levelBytes: bytesOfLevel(states),
    points: requests.length * points,
    measuringBytes: await measuringBytesOf(problem, run.execution),
  });
  // A degenerate level may have more vectors than the one that was planned for.
  const { obstacle } = resources;
  const expectations = isNamed && !obstacle ? await expectationsOf(run, problem, level, resources) : null;
  const isCutShort = isNamed && !expectations;
  const limit = obstacle
    ? "memory"
    : isCutShort
      ? "interrupted"
      : await finishRuns(run, problem, level, shares, resources);
  const spectra = finishedSpectra(run, requests, shares);
  const measured = requests
    .filter((_, i) => isFinished(run, shares[i]))
    .map(({ waves }, i) => ({ ...spectra[i], waves }));
  checkSumRules({ ...input.spectrum, problem, level }, measured);
  const isUnsettled = runsIn(shares).some((each) => polesOf(run, each)?.isSettled === false);
  return {
    fields: {
      ...ofLevel,
      ...(isNamed && { expectations }),
      ...(operator === "electron" && { edges: finishedEdges(run, shares) }),
      spectra,
    },
    stopReason: limit ?? (isUnsettled ? "stalled" : "tolerance"),
    partial: isCutShort || spectra.length < requests.length,
    warnings: [
      ...level.warnings,
      ...(obstacle ? [obstacle] : []),
      ...(isUnsettled ? [UNSETTLED] : []),
      ...gridWarnings(run, spectra),
    ],
  };
};
