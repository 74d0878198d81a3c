// A run of `spectrum`, `thermal` or `evolve`, from its config to its result.
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import { collectGarbage } from "../../solvers/runtime/collect.ts";
import { CROSSOVERS } from "../../solvers/runtime/crossovers.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { Monitor, type Progress, StoppedInSetUp } from "../../solvers/runtime/monitor.ts";
import { ALONE } from "../../solvers/runtime/ranks.ts";
import { checkConfig } from "../config/check.ts";
import type { Config, Input, TaskInput, TaskName } from "../config/config.ts";
import { understandTask } from "../config/understand-task.ts";
import type { Checkpoint } from "../files/checkpoint-schema.ts";
import { onFirstRank } from "../files/shared-files.ts";
import { loadProblem } from "../problems/load-problem.ts";
import type { Problem } from "../problems/problem.ts";
import { makeRoomForSetUp } from "../problems/set-up-bytes.ts";
import { RESULT_FORMAT } from "../results/result.ts";
import type {
  EvolveResult,
  ResultOf,
  SpectrumResult,
  TaskFields,
  ThermalResult,
} from "../results/task-results.ts";
import { VERSION } from "../results/version.ts";
import {
  checkOutputs,
  configToSave,
  type Execution,
  type SolveOptions,
  UNUSED_SWEEP,
} from "../run/ground/execute.ts";
import { checkRows, type Filled } from "../run/pieces/row-identities.ts";
import type { WorkIdentity } from "../run/pieces/saved-work.ts";
import type { StoredLevel } from "../run/pieces/stored-level.ts";
import type { Task, TaskOutcome, TaskRun } from "../run/pieces/task.ts";

// Each loads its own code, since start-up counts in every run.
const TASKS: { [Name in TaskName]: () => Promise<Task<Name>> } = {
  spectrum: async () => (await import("./spectrum/spectrum.ts")).runSpectrum,
  thermal: async () => (await import("./thermal/thermal.ts")).runThermal,
  evolve: async () => (await import("./evolve/evolve.ts")).runEvolve,
};

const NOTHING_YET: TaskFields = {
  spectrum: { energy: null, degeneracy: null, spectra: [] },
  thermal: { rows: [] },
  evolve: { initialEnergy: null, degeneracy: null, rows: [] },
};

const IN_SET_UP = "The run was still setting up when it was stopped.";
const PARTIAL = "This result is partial.";
const OUTPUTS_OF_SOLVE = ["trace", "observables", "densityMatrices", "state"] as const;

/** Of the progress bar, for the search for the ground level. */
const SEARCH_SHARE = 0.2;

type Listener = SolveOptions["onProgress"];

/** The search and the pieces each count from 0 to 1. The caller sees one fraction, and no time left of the search alone. */
export function inTwoStages(onProgress: Listener): { search: Listener; pieces: Listener } {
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
  { name, config }: WorkIdentity,
  fingerprint: string,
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

async function refuseMomenta(input: Input, resumed?: Checkpoint): Promise<void> {
  if ((await import("../run/pieces/stored-level.ts")).basisOfStart(input, resumed) === "momentum")
    throw new InputError(
      `${resumed?.path ?? input.solver.start}: its vectors are in the momentum basis, which cannot run over MPI ranks; start anew, or run without --mpi.`,
    );
}

/** What is kept of the config's own problem, whose tables the task does not use. */
async function outlineOf(
  input: Input,
): Promise<Pick<Problem, "space" | "fingerprint" | "warnings"> & Filled> {
  const { space, fingerprint, warnings, spin, hamiltonian, given, source } = await loadProblem(input);
  const { up, down, orbitalNames } = spin?.hamiltonian ?? (hamiltonian as Hamiltonian);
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

/** A run that is stopped in its set-up leaves the checkpoint as it is, which may hold a search that it has not yet read. */
async function outcomeOf<Name extends TaskName>(run: TaskRun<Name>): Promise<TaskOutcome<Name>> {
  try {
    await run.monitor.pauseSetUp();
    const outcome = await (await TASKS[run.name]())(run);
    run.saved.finish(outcome.stopReason);
    return outcome;
  } catch (error) {
    if (!(error instanceof StoppedInSetUp)) throw error;
    const fields = structuredClone(NOTHING_YET[run.name]);
    return { fields, stopReason: error.stopReason, partial: true, warnings: [IN_SET_UP] };
  }
}

/** `finisher` names, in a note, what goes on from the checkpoint. */
export async function runTask<Name extends TaskName>(
  name: Name,
  config: Config,
  given: Execution,
  finisher = "The command resume",
): Promise<ResultOf<Name>> {
  const stages = inTwoStages(given.onProgress);
  const execution = { startedAt: performance.now(), ...given, onProgress: stages.search };
  const { startedAt, resumed, signal, ranks } = execution;
  const input: TaskInput<Name> = understandTask(name, config, ranks);
  onFirstRank(ranks ?? ALONE, () => checkOutputs(input, resumed));
  if (ranks && name !== "thermal") await refuseMomenta(input, resumed);
  const { plannedBasis } = await import("../run/pieces/task-basis.ts");
  const planned = input.model.fcidump === undefined && plannedBasis(name, input, resumed);
  // A task holds its own Hamiltonian beside that of its search, its quench or its threads.
  if (planned) makeRoomForSetUp(input, planned === "site", 2);
  // A checkpoint is known by the basis that its run began with, which --mpi may have chosen.
  const asBegun =
    ranks && resumed ? { ...input, model: { ...input.model, basis: config.model?.basis } } : input;
  const { space, fingerprint, warnings: ofModel, ...filled } = await outlineOf(asBegun);
  const identity = { name, config: configToSave(config, asBegun), space, fingerprint };
  if (resumed) checkResumed(resumed, identity, fingerprint);
  const { maxTime, maxColumns } = input.solver;
  const monitor = new Monitor({ maxTime, maxColumns, signal, onProgress: stages.pieces }, startedAt, ranks);
  monitor.columnAccesses = resumed?.header.columnAccesses ?? 0;
  monitor.iterations = resumed?.header.iterations ?? 0;
  const { checkpoint, report, title } = input.output;
  const saved = new (await import("../run/pieces/saved-work.ts")).SavedWork(
    checkpoint,
    identity,
    monitor,
    resumed,
  );
  monitor.onPause = () => saved.saveIfDue();
  saved.begin();
  const crossovers = { ...CROSSOVERS, ...execution.crossovers };
  const { fields, stopReason, partial, warnings } = await outcomeOf({
    name,
    input,
    monitor,
    saved,
    crossovers,
    execution: { ...execution, pause: () => monitor.pauseSetUp() },
  });
  const { GROUND, basisOfSpace } = await import("../run/pieces/stored-level.ts");
  const level = saved.piece<StoredLevel>(GROUND);
  const unused = OUTPUTS_OF_SOLVE.filter((key) => input.output[key]);
  const isOfOneLevel = name !== "thermal";
  const notes = [
    ...ofModel,
    ...(config.sweep ? [UNUSED_SWEEP] : []),
    ...unused.map((key) => `output.${key} was not used: it is for solve.`),
    ...(isOfOneLevel && (input.solver.states ?? 1) > 1
      ? ["solver.states was not used: it is for solve."]
      : []),
    ...warnings,
    ...saved.warnings,
    ...(partial ? [checkpoint === undefined ? PARTIAL : `${PARTIAL} ${finisher} does the rest.`] : []),
  ];
  const result = {
    task: name,
    ...(planned && { basis: level ? basisOfSpace(level) : planned }),
    converged: stopReason === "tolerance",
    partial,
    stopReason,
    ...fields,
    columnAccesses: monitor.columnAccesses,
    seconds: monitor.seconds,
    ...(ranks && { ranks: ranks.size }),
    warnings: [...new Set(notes)],
    input,
    version: VERSION,
    format: RESULT_FORMAT,
  } as unknown as ResultOf<Name>;
  checkRows(result, filled);
  if (report === undefined || monitor.ranks.rank > 0) return result;
  // Drawing takes the room that the vectors had.
  collectGarbage();
  const { saveReport } = await import("../report/page.ts");
  return {
    ...result,
    warnings: [...result.warnings, ...saveReport(report, title, [{ task: name, values: {}, result }])],
  };
}

/** The electron, spin or charge spectra of the ground level. Bad input rejects with an `InputError`. */
export const spectrum = (
  config: Config,
  { onProgress, signal }: SolveOptions = {},
): Promise<SpectrumResult> => runTask("spectrum", config, { onProgress, signal });

/** Thermal averages against temperature, each with its standard error. */
export const thermal = (config: Config, { onProgress, signal }: SolveOptions = {}): Promise<ThermalResult> =>
  runTask("thermal", config, { onProgress, signal });

/** Follows the ground level, or a determinant, in time after a quench. */
export const evolve = (config: Config, { onProgress, signal }: SolveOptions = {}): Promise<EvolveResult> =>
  runTask("evolve", config, { onProgress, signal });
