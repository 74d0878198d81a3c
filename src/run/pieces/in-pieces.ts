// What all tasks that work in pieces do around their own work: they fit a checkpoint to the run, and may end partial.

import { CROSSOVERS } from "../../../solvers/runtime/crossovers.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { type Progress, StoppedInSetUp } from "../../../solvers/runtime/monitor.ts";
import { onAnyRank } from "../../../solvers/runtime/ranks.ts";
import { withTeam } from "../../../solvers/runtime/team.ts";
import { checkConfig } from "../../config/check.ts";
import type { Config, Input, TaskInput, TaskName } from "../../config/config.ts";
import { TASK_TABLES } from "../../config/task-tables.ts";
import type { Checkpoint } from "../../files/checkpoint-schema.ts";
import { headOf } from "../../files/text.ts";
import { loadProblem } from "../../problems/load-problem.ts";
import { givenHamiltonian, type Problem } from "../../problems/problem.ts";
import { makeRoomForSetUp } from "../../problems/set-up-bytes.ts";
import type { TaskResult } from "../../results/frame.ts";
import type { OrbitalBasis } from "../../results/result.ts";
import type { MemoryPlan } from "../memory/plan.ts";
import { configToSave, type WorkIdentity } from "../saved-work.ts";
import type { Execution, OpenRun, SolveOptions, Unframed } from "../task.ts";
import type { Filled } from "./row-identities.ts";
import { basisOfSpace, basisOfStart, GROUND, type StoredLevel } from "./stored-level.ts";
import type { StagedRun, TaskOutcome, TaskRun, Work } from "./task.ts";

const IN_SET_UP = "The run was still setting up when it was stopped.";
const PARTIAL = "This result is partial.";
const OUTPUTS_OF_SOLVE = ["trace", "observables", "densityMatrices", "state"] as const;

/** The search for the ground level fills this share of the progress bar. */
const SEARCH_SHARE = 0.2;

/** The search and the pieces each count from 0 to 1. The caller sees one fraction, and no time left of the search alone. */
export function inTwoStages(onProgress: SolveOptions["onProgress"]): StagedRun["stages"] {
  if (!onProgress) return { search: undefined, pieces: undefined };
  let [searched, shown] = [0, 0];
  const show = (progress: Progress, fraction: number): void => {
    shown = Math.max(shown, fraction);
    onProgress({ ...progress, fraction: shown });
  };
  return {
    search(progress) {
      const remainingSeconds = progress.isUntilLimit ? progress.remainingSeconds : null;
      searched = SEARCH_SHARE * progress.fraction;
      show({ ...progress, remainingSeconds }, searched);
    },
    pieces: (progress) => show(progress, searched + (1 - searched) * progress.fraction),
  };
}

/** The pieces that were saved hold for one Hamiltonian and one table. */
function checkResumed(
  { path, header }: Checkpoint,
  { name, config, fingerprint }: WorkIdentity & { name: TaskName },
): void {
  const [saved, own] = [header.config, config].map(checkConfig);
  // The model's FCIDUMP may move, since the fingerprint tells its content.
  const textOf = (tables: Config, table: keyof Config): string =>
    JSON.stringify(table === "model" ? { ...tables.model, fcidump: undefined } : (tables[table] ?? {}));
  const changed = (["model", "sector", name] as const).find(
    (table) => textOf(saved, table) !== textOf(own, table),
  );
  const cause =
    header.task?.name !== name
      ? `it is not of ${name}`
      : changed
        ? `its [${changed}] is not this one`
        : header.task.fingerprint !== fingerprint && "its Hamiltonian is not this one";
  if (cause)
    throw new InputError(`${path}: mismatched checkpoint: ${cause}; change only the limits and outputs.`);
}

function refuseMomenta(input: Input, resumed?: Checkpoint): void {
  if (basisOfStart(input, resumed) === "momentum")
    throw new InputError(
      `${resumed?.path ?? input.solver.start}: its vectors are in the momentum basis, which cannot run over MPI ranks; start anew, or run without --mpi.`,
    );
}

/** What is kept of the config's own problem, whose tables the task does not use. */
async function outlineOf(
  input: Input,
): Promise<Pick<Problem, "space" | "fingerprint" | "warnings"> & Filled> {
  const problem = await loadProblem(input);
  const { space, fingerprint, warnings, given, source } = problem;
  const { up, down, orbitalNames } = givenHamiltonian(problem);
  return {
    space,
    fingerprint,
    warnings,
    up,
    down,
    orbitals: orbitalNames.length,
    fillings: given?.fillings,
    areSpinsAlike: source?.areSpinsAlike,
  };
}

/** Whether the file holds the work of an earlier run. It is collective. */
function findsCheckpoint({ input, monitor: { ranks } }: OpenRun): boolean {
  const path = input.output.checkpoint;
  return path !== undefined && onAnyRank(ranks, ranks.rank === 0 && !!headOf(path, 1)?.length);
}

/**
 * A run that is stopped in its set-up leaves an earlier checkpoint as it is, which may hold a search that it has not yet
 * read. One of its own must tell the limit, so that `resume` lifts it.
 */
async function outcomeOf<Name extends TaskName, Fields>(
  work: Work<Name, Fields>,
  run: TaskRun<Name>,
  hasEarlier: boolean,
): Promise<TaskOutcome<Fields>> {
  try {
    await run.monitor.pauseSetUp();
    return await work.run(run);
  } catch (error) {
    if (!(error instanceof StoppedInSetUp)) throw error;
    if (hasEarlier) run.saved.leaveToSearch();
    const fields = structuredClone(work.nothingYet);
    return { fields, stopReason: error.stopReason, partial: true, warnings: [IN_SET_UP] };
  }
}

/** The basis that a lattice or a graph will be worked in. A set-up that does not fit the memory is refused. */
function basisWithRoom<Name extends TaskName, Fields>(
  work: Work<Name, Fields>,
  input: TaskInput<Name>,
  resumed?: Checkpoint,
): OrbitalBasis | false {
  const basis = input.model.fcidump === undefined && (work.basis?.(input, resumed) ?? "site");
  // A task holds its own Hamiltonian beside that of its search, its quench or its threads.
  if (basis) makeRoomForSetUp(input, basis === "site", 2);
  return basis;
}

export function planInPieces<Name extends TaskName, Fields>(
  work: Work<Name, Fields>,
  input: TaskInput<Name>,
  execution: Execution,
): Promise<MemoryPlan> {
  basisWithRoom(work, input);
  return work.plan({ input, crossovers: CROSSOVERS, execution });
}

export async function runInPieces<Name extends TaskName, Fields>(
  name: Name,
  work: Work<Name, Fields>,
  run: OpenRun<TaskInput<Name>>,
): Promise<Unframed<TaskResult<Name> & Fields>> {
  const { config, input, monitor, saved, execution } = run;
  const { resumed, ranks, finisher = "The command resume" } = execution;
  const { sumsAllSectors } = TASK_TABLES[name];
  if (ranks && !sumsAllSectors) refuseMomenta(input, resumed);
  const planned = basisWithRoom(work, input, resumed);
  // A checkpoint is known by the basis that its run began with, which --mpi may have chosen.
  const asBegun =
    ranks && resumed ? { ...input, model: { ...input.model, basis: config.model?.basis } } : input;
  const { space, fingerprint, warnings: ofModel, ...filled } = await outlineOf(asBegun);
  // A search for the ground level finds one level, and a checkpoint's config must say so for it to go on.
  const solver = sumsAllSectors ? input.solver : { ...input.solver, states: undefined };
  const identity = { name, config: configToSave(config, { ...asBegun, solver }), space, fingerprint };
  if (resumed) checkResumed(resumed, identity);
  const hasEarlier = findsCheckpoint(run);
  await saved.begin(identity);
  const stages = inTwoStages(execution.onProgress);
  monitor.beginStage(stages.pieces);
  const staged: TaskRun<Name> = {
    ...run,
    stages,
    withTeam: (threads, own) => withTeam(threads, own, monitor.ranks),
    execution: { ...execution, pause: () => monitor.pauseSetUp() },
  };
  const outcome = await outcomeOf(work, staged, hasEarlier);
  const { fields, stopReason, partial, warnings, energyScale } = outcome;
  work.check?.({ ...fields, input }, { ...filled, ...outcome.filled }, energyScale);
  const level = saved.piece<StoredLevel>(GROUND);
  const unused = [
    ...OUTPUTS_OF_SOLVE.filter((key) => input.output[key]).map((key) => `output.${key}`),
    ...(!sumsAllSectors && (input.solver.states ?? 1) > 1 ? ["solver.states"] : []),
  ];
  const rest = input.output.checkpoint === undefined ? PARTIAL : `${PARTIAL} ${finisher} does the rest.`;
  return {
    task: name,
    ...(planned && { basis: level ? basisOfSpace(level) : planned }),
    converged: stopReason === "tolerance",
    partial,
    stopReason,
    ...fields,
    warnings: [
      ...ofModel,
      ...unused.map((key) => `${key} was not used: it is for solve.`),
      ...warnings,
      ...(partial ? [rest] : []),
    ],
    input,
  } as Unframed<TaskResult<Name> & Fields>;
}
