// The pieces of work of a sweep, and how one of them is run and saved.

import { existsSync } from "node:fs";
import { basename } from "node:path";
import { InputError, NoSuchState } from "../../solvers/runtime/input-error.ts";
import { ALONE, gatherData, type Ranks } from "../../solvers/runtime/ranks.ts";
import { type Config, type TaskName, tasksIn } from "../config/config.ts";
import { bytesOf } from "../config/spellings.ts";
import { understand } from "../config/understand.ts";
import { openCheckpoint } from "../files/checkpoint.ts";
import { loadProblem } from "../problems/load-problem.ts";
import type { AnyResult } from "../results/frame.ts";
import { isOfSolve } from "../results/result.ts";
import { planRun } from "../run/ground/plan.ts";
import { runTask as runCommand } from "../run/lifecycle.ts";
import type { SolveOptions } from "../run/task.ts";
import { taskNamed } from "../tasks/registry.ts";
import { type SweepFolder, taskFileName } from "./folder.ts";
import type { Point } from "./points.ts";

export interface Sweep {
  config: Config;
  /** By their numbers, so that a task keeps its own when the sweep grows. */
  points: Point[];
  folder: SweepFolder;
  /** With --mpi. They run each task together, and the first writes its result. */
  ranks?: Ranks;
}

/** A point, one of its sectors, or one command at a point. */
export interface Task {
  name: string;
  point: Point;
  sector?: number;
  /** In place of `solve`. */
  command?: TaskName;
}

/** A task's result, why it failed, or why its point cannot exist. */
export type Outcome = AnyResult | string | { skipped: string };

export const isResult = (outcome: Outcome): outcome is AnyResult =>
  typeof outcome !== "string" && !("skipped" in outcome);

/** Rank 0 decides what rests on the folder, since ranks on other nodes may see a change later. */
export const agreed = <Data>({ ranks = ALONE }: Sweep, data: Data): Data => gatherData(ranks, data)[0];

export const isWriter = ({ ranks }: Sweep): boolean => !ranks?.rank;

const splitInto = (count: number, point: Point): Task[] =>
  count > 1
    ? Array.from({ length: count }, (_, index) => ({
        name: `${point.name}.sector-${index + 1}`,
        point,
        sector: index,
      }))
    : [{ name: point.name, point }];

export async function sectorTasks(
  { config: { slurm }, folder, ranks }: Sweep,
  point: Point,
): Promise<Task[]> {
  try {
    const { model, sector, solver } = point;
    const loaded = await loadProblem(understand({ model, sector, solver }));
    const recorded = folder.usesSpaceGroup[point.name];
    // Ranks always use the space group, whatever the memory of one of them.
    const usesSpaceGroup = recorded ?? (ranks || slurm?.ranks ? true : undefined);
    // A point that has been split stays so, since tasks are known by their places.
    const { problem } = await planRun(loaded, {
      observe: null,
      usesSpaceGroup,
      keepsSectors: recorded !== undefined,
    });
    if (problem.proof) return splitInto(1, point);
    folder.usesSpaceGroup[point.name] = problem.usesSpaceGroup;
    return splitInto(problem.sectors.length, point);
  } catch (error) {
    // The point's own task meets the same fault, and records it.
    if (!(error instanceof InputError)) throw error;
  }
  return splitInto(1, point);
}

/** To list the sectors of a point takes time, so one task of many goes by the `recorded` counts, where there are any. */
export async function tasksOf(sweep: Sweep, counts: "recorded" | "anew" = "anew"): Promise<Task[]> {
  const commands = tasksIn(sweep.config);
  if (commands.length > 0)
    return sweep.points.flatMap((point) =>
      commands.map((command) => ({ name: taskFileName(point.name, command), point, command })),
    );
  if (sweep.config.slurm?.split !== "sectors")
    return sweep.points.map((point) => ({ name: point.name, point }));
  const tasks: Task[] = [];
  const { taskCounts } = sweep.folder;
  for (const point of sweep.points) {
    if (counts === "anew" || taskCounts[point.name] === undefined)
      taskCounts[point.name] = (await sectorTasks(sweep, point)).length;
    tasks.push(...splitInto(taskCounts[point.name], point));
  }
  return tasks;
}

const isCutShort = ({ stopReason }: AnyResult): boolean =>
  stopReason === "max-time" || stopReason === "interrupted";

const lacksObservables = (result: AnyResult): boolean =>
  isOfSolve(result) && (result.observables === null || result.expectations === null);

/** A result that met a limit is final until that limit is raised. */
export function isFinal({ solver = {} }: Point, result: AnyResult | null): boolean {
  if (!result || isCutShort(result) || lacksObservables(result)) return false;
  const { memory = 0, maxColumns = Infinity } = solver;
  const used = result.input.solver;
  if (result.stopReason === "memory") return bytesOf(memory) <= used.memory;
  return result.stopReason !== "max-columns" || maxColumns <= (used.maxColumns ?? Infinity);
}

export const isDone = (sweep: Sweep, { name, point, command }: Task): boolean =>
  sweep.folder.skipOf(name) !== null ||
  [...new Set(command ? [name] : [name, point.name])].some((own) =>
    isFinal(point, sweep.folder.resultOf(own, taskNamed(command))),
  );

function configOf({ config, folder }: Sweep, { name, point, command }: Task, start?: string): Config {
  const { solver = {}, output = {} } = point;
  const own = (path?: string): string | undefined => path && folder.fileOf(name, basename(path));
  const { report: _, against: _against, trace, densityMatrices, state, ...rest } = output;
  const maxTime = solver.maxTime && Math.max(1e-3, solver.maxTime - process.uptime());
  return {
    model: point.model,
    sector: point.sector,
    ...(command && { [command]: config[command] }),
    solver: { ...solver, maxTime, start: start ?? solver.start },
    output: {
      ...rest,
      trace: own(trace),
      densityMatrices: own(densityMatrices),
      state: own(state),
      checkpoint: folder.fileOf(name, "ckpt"),
    },
  };
}

/** A result's `input` should give the run again when the sweep's checkpoints have gone. */
function withoutOwnFiles<Own extends AnyResult>(result: Own, startedFromNeighbour: boolean): Own {
  const { input } = result;
  const { checkpoint: _checkpoint, ...output } = input.output;
  const { start: _start, ...solver } = input.solver;
  return { ...result, input: { ...input, solver: startedFromNeighbour ? solver : input.solver, output } };
}

/** Goes on from the task's checkpoint, or else starts from the `neighbour`'s. Saves and gives the result or the failure. */
export async function attempt(
  sweep: Sweep,
  task: Task,
  options: SolveOptions,
  neighbour?: Task,
): Promise<Outcome> {
  const { folder, ranks } = sweep;
  const path = folder.fileOf(task.name, "ckpt");
  let resumed: ReturnType<typeof openCheckpoint> | undefined;
  let result: AnyResult;
  try {
    if (agreed(sweep, existsSync(path))) resumed = openCheckpoint(path, ranks);
    const config = configOf(sweep, task, neighbour && folder.fileOf(neighbour.name, "ckpt"));
    const usesSpaceGroup = task.sector === undefined ? undefined : folder.usesSpaceGroup[task.point.name];
    const found = await runCommand(taskNamed(task.command), config, {
      ...options,
      ranks,
      resumed,
      mayStartCold: true,
      onlySector: task.sector,
      usesSpaceGroup,
      finisher: "A rerun of the sweep",
    });
    result = withoutOwnFiles(found, neighbour !== undefined);
  } catch (error) {
    // All ranks meet this alike, so none is left waiting.
    if (error instanceof NoSuchState) {
      if (isWriter(sweep)) folder.saveSkip(task.name, error.message);
      return { skipped: error.message };
    }
    const message =
      error instanceof InputError ? error.message : `hubbard-fci failed through a fault of its own: ${error}`;
    folder.saveFailure(task.name, message);
    // The other ranks may be waiting for this one, so the job must end.
    if (ranks) throw error;
    return message;
  } finally {
    resumed?.close();
  }
  if (isWriter(sweep))
    folder.saveResult(task.name, Object.assign({}, result, task.sector !== undefined && { searched: false }));
  return result;
}

/** The checkpoint of a task that has converged is kept only if the config names one. */
export function tidy(sweep: Sweep, task: Task, outcome: Outcome): void {
  const { config, folder } = sweep;
  const isSpent = isResult(outcome) && outcome.converged && !lacksObservables(outcome);
  if (isSpent && isWriter(sweep) && config.output?.checkpoint === undefined) folder.remove(task.name, "ckpt");
}
