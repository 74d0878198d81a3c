// A run, from input to result: config → model → sectors → product → method → state → result.

import { resolve } from "node:path";
import { CROSSOVERS, type Crossovers, type MethodUsed } from "../../../solvers/runtime/crossovers.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { Monitor, type Progress } from "../../../solvers/runtime/monitor.ts";
import { ALONE, type Ranks } from "../../../solvers/runtime/ranks.ts";
import { withTeam } from "../../../solvers/runtime/team.ts";
import type { Config, Input } from "../../config/config.ts";
import { arrayOutputs, mapPaths } from "../../config/paths.ts";
import { understand } from "../../config/understand.ts";
import type { Checkpoint, CheckpointHeader } from "../../files/checkpoint-schema.ts";
import { checkWritable, refuseOverwriting } from "../../files/output.ts";
import { onFirstRank } from "../../files/shared-files.ts";
import { Trace } from "../../files/trace.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { loadProblem } from "../../problems/load-problem.ts";
import { modelProblem } from "../../problems/model-problem.ts";
import { checkReportPath } from "../../report/report-path.ts";
import { RESULT_FORMAT, type Result } from "../../results/result.ts";
import { VERSION } from "../../results/version.ts";
import { checkCheckpointPath, checkpointerFor } from "./checkpointer.ts";
import { describeState } from "./describe-state.ts";
import { History } from "./history.ts";
import { againstMeanField } from "./mean-field.ts";
import { runNamedMethod } from "./named-method.ts";
import type { Observation, Outcome, Run, Runner, State } from "./outcome.ts";
import { type Plan, planRun } from "./plan.ts";
import { provenOutcome, savedFor } from "./proof.ts";
import { isMeasured } from "./resources.ts";
import { sectorsToResume, sectorsToStartFrom } from "./saved-run.ts";
import { searchSectors } from "./search.ts";
import { signedDescription, signedFinding, signedProgress } from "./sign.ts";

export interface SolveOptions {
  onProgress?: (progress: Progress) => void;
  /** Aborting does not reject: it gives the result so far, with `stopReason` "interrupted". */
  signal?: AbortSignal;
}

export interface Execution extends SolveOptions {
  /** Where `seconds` and `maxTime` count from, on the clock of `performance.now()`. By default, now. */
  startedAt?: number;
  /** Hears what a user should know before the long work begins. */
  onWarning?: (warning: string) => void;
  resumed?: Checkpoint;
  /** In place of the file that `solver.start` names. Its giver closes it. */
  start?: Checkpoint;
  /** Whether `solver.start` is only an offer, which a run that it does not fit leaves aside. */
  mayStartCold?: boolean;
  /** The place, among those that `info` lists, of the one sector to solve. */
  onlySector?: number;
  /** Whether that list is of a space group's sectors, in the site basis. */
  usesSpaceGroup?: boolean;
  /** A model that has been read already, or that no config describes. */
  given?: GivenModel;
  crossovers?: Partial<Crossovers>;
  /** Of a run with --mpi, even on one rank. */
  ranks?: Ranks;
  /** Called between the steps of set-up. It throws to end the run there. */
  pause?: () => Promise<void>;
  /** Where the ground state is the first step of another task. */
  within?: {
    /** What a checkpoint keeps of that task, in place of this run's own config. */
    saved: { config: Config; task: CheckpointHeader["task"] };
    /** It may use the outcome's vectors, which are gone after it. */
    read(run: Run, outcome: Outcome): Promise<void>;
  };
}

/** What a checkpoint keeps of a config: all but what depends on the machine or the working folder. */
export function configToSave(given: Config, input: Input): Config {
  const { threads, memory } = given.solver ?? {};
  const { start: _, ...solver } = input.solver;
  const { checkpoint: __, ...output } = input.output;
  return mapPaths(
    JSON.parse(JSON.stringify({ ...input, solver: { ...solver, threads, memory }, output })),
    resolve,
  );
}

export function checkOutputs({ output, solver, model }: Input, resumed?: Checkpoint): void {
  const { trace, checkpoint, report } = output;
  const arrays = arrayOutputs(output);
  const others = [...Object.entries({ "output.trace": trace, "output.report": report }), ...arrays];
  refuseOverwriting([...others, ["output.checkpoint", checkpoint]], {
    "the Hamiltonian's file": model.fcidump ?? model.matrix,
  });
  refuseOverwriting(others, { "the checkpoint": resumed?.path ?? solver.start });
  if (checkpoint !== undefined) checkCheckpointPath(checkpoint);
  if (report !== undefined) checkReportPath("output.report", report);
  for (const [key, path] of arrays) checkWritable(key, path);
}

export const UNUSED_SWEEP =
  "[sweep] was not used: this is the one point of [model]. The command sweep runs them all.";

async function planOf(
  config: Config,
  input: Input,
  { onlySector, usesSpaceGroup, resumed, within, ranks, pause, given }: Execution,
  { endsOnWholeVector }: Crossovers,
): Promise<Plan> {
  // A run goes on in the sectors that it has saved.
  const saved = resumed?.sectors.length ? resumed.header.usesSpaceGroup === true : undefined;
  await pause?.();
  const loaded = await (given
    ? modelProblem(input, given)
    : loadProblem(input, config.solver?.tol !== undefined));
  await pause?.();
  const { problem, ...plan } = await planRun(loaded, {
    onlySector,
    usesSpaceGroup: usesSpaceGroup ?? saved,
    endsOnWholeVector,
    needsLevel: within !== undefined,
    ranks: ranks?.size,
  });
  const warnings = [...problem.warnings, ...(config.sweep ? [UNUSED_SWEEP] : [])];
  return { ...plan, problem: { ...problem, warnings } };
}

const withWarnings = (result: Result, warnings: string[]): Result => ({
  ...result,
  warnings: [...result.warnings, ...warnings],
});

/** Writes the report, if one is asked for. */
async function reported(result: Result): Promise<Result> {
  const { report, title } = result.input.output;
  if (report === undefined) return result;
  const { saveReport } = await import("../../report/page.ts");
  return withWarnings(result, saveReport(report, title, [{ values: {}, result }]));
}

async function runnerFor({ problem, resources }: Run): Promise<Runner> {
  const { spin } = problem;
  if (spin) return async (run, read) => (await import("./spin-search.ts")).searchSpin(run, spin, read);
  if (problem.input.solver.method === "auto") return searchSectors;
  return resources.storage === "dense"
    ? runNamedMethod
    : (await import("./sparse-descent.ts")).runSparseMethod;
}

async function resultOf(
  run: Run,
  found: Outcome,
  observation: Observation | null,
  history: History,
): Promise<{ result: Result; state: State }> {
  const { problem, resources, monitor, checkpointer } = run;
  const { input } = problem;
  const outcome =
    (input.solver.states ?? 1) > 1 && !resources.split
      ? await (await import("./level-total-spins.ts")).withLevelSpins(run, found)
      : found;
  const { energy, levels, warnings, sectors, ...finding } = signedFinding(input, outcome.finding);
  const observed = await observation?.measure(run, outcome);
  const state = await outcome.state();
  const { projectedEnergy, referenceEnergy, referenceWeight, ...description } = signedDescription(
    input,
    describeState(run, outcome, state),
  );
  const { columnAccesses, iterations, seconds } = monitor;
  const { stored, storedX = stored } = finding;
  const result: Result = {
    energy,
    projectedEnergy,
    referenceEnergy,
    converged: finding.stopReason === "tolerance",
    ...finding,
    sectorProof: problem.proof?.theorem ?? null,
    storedX,
    ...((input.solver.states ?? 1) > 1 && { energies: levels.map((level) => level.energy), levels }),
    storage: resources.storage,
    ...(resources.split && { ranks: monitor.ranks.size }),
    columnAccesses,
    iterations,
    seconds,
    warnings: [...problem.warnings, ...warnings, ...(observed?.warnings ?? []), ...checkpointer.warnings()],
    ...(observed &&
      input.output.observables && {
        observables: observed.observables && { referenceWeight, ...observed.observables },
      }),
    ...(observed?.expectations !== undefined && { expectations: observed.expectations }),
    ...description,
    sectors,
    history: history.endingAt({ columnAccesses, energy, projectedEnergy, stored, storedX }),
    input:
      outcome.shift === undefined ? input : { ...input, solver: { ...input.solver, shift: outcome.shift } },
    version: VERSION,
    format: RESULT_FORMAT,
  };
  if (input.output.state === undefined) return { result, state };
  const { saveState } = await import("./save-state.ts");
  return { result: withWarnings(result, saveState(input.output.state, state, result.basis)), state };
}

export async function execute(
  config: Config,
  execution: Execution,
): Promise<{ result: Result; state: State; methodsUsed: Set<MethodUsed> }> {
  const { startedAt = performance.now(), resumed, mayStartCold, signal, onProgress, within } = execution;
  const [understood, crossovers] = [
    understand(config, execution.ranks, !execution.given),
    { ...CROSSOVERS, ...execution.crossovers },
  ];
  const { ranks = ALONE } = execution;
  onFirstRank(ranks, () => checkOutputs(understood, resumed));
  const { problem, observation, resources } = await planOf(config, understood, execution, crossovers);
  const { input } = problem;
  const { maxTime, maxColumns, start } = input.solver;
  if (resources.obstacle) throw new InputError(resources.obstacle);
  const opened =
    start === undefined || resumed
      ? null
      : (await import("../../files/checkpoint.ts")).openCheckpoint(start, ranks);
  const warm = execution.start ?? opened;
  let trace: Trace | null = null;
  try {
    const saved = savedFor(problem, (whole) =>
      resumed ? sectorsToResume(whole, resumed) : warm ? sectorsToStartFrom(whole, warm, mayStartCold) : [],
    );
    const { trace: path } = input.output;
    if (path !== undefined)
      trace = onFirstRank(ranks, () => new Trace(path, isMeasured(input), resumed !== undefined));
    const history = new History();
    const report = (own: Progress): void => {
      const progress = signedProgress(input, own);
      if (!progress.isScreening) {
        trace?.add(progress);
        history.add(progress);
      }
      onProgress?.(progress);
    };
    const monitor = new Monitor({ maxTime, maxColumns, signal, onProgress: report }, startedAt, ranks);
    monitor.columnAccesses = resumed?.header.columnAccesses ?? 0;
    monitor.iterations = resumed?.header.iterations ?? 0;
    const checkpointer = await checkpointerFor(
      problem,
      within?.saved.config ?? configToSave(config, input),
      monitor,
      within?.saved.task,
    );
    const found = await withTeam(
      resources.threads,
      async (team) => {
        const spinPenalty = resumed?.header.spinPenalty;
        const run = { problem, resources, team, monitor, checkpointer, saved, crossovers, spinPenalty };
        return againstMeanField(await runnerFor(run), execution.onWarning)(run, async (solved) => {
          const outcome = provenOutcome(run, solved);
          await within?.read(run, outcome);
          return resultOf(run, outcome, observation, history);
        });
      },
      ranks,
    );
    trace?.add(found.result);
    const traced = withWarnings(found.result, trace?.warning ? [trace.warning] : []);
    const result = ranks.rank === 0 ? await reported(traced) : traced;
    return { result, state: found.state, methodsUsed: monitor.methodsUsed };
  } finally {
    trace?.close();
    opened?.close();
  }
}
