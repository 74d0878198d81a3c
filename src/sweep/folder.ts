// The folder of a sweep. docs/sweeps.md lists its files.

import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { type Config, type TaskName, tasksIn } from "../config/config.ts";
import { makeFolder, writeOutput } from "../files/output.ts";
import { jsonPieces } from "../files/pieces.ts";
import { withFreeNames } from "../results/columns.ts";
import type { AnyResult } from "../results/frame.ts";
import type { Entry } from "../results/summary.ts";
import type { Task } from "../run/task.ts";
import { readResult } from "../tasks/read-result.ts";
import { taskNamed } from "../tasks/registry.ts";
import { grown, isEarlierStage } from "./growth.ts";
import { type Manifest, manifestOf, readManifest } from "./manifest.ts";
import { type Point, pointsOf } from "./points.ts";

const MANIFEST = "sweep.manifest";
const SKIPPED = "skipped.txt";
export const SUMMARY = "summary.csv";

/** The name of the files of one task at one point. */
export const taskFileName = (point: string, task: TaskName): string => `${point}.${task}`;

function unlessDamaged<Stored>(read: () => Stored): Stored | null {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError && !error.message.includes("upgrade hubbard-fci")) return null;
    throw error;
  }
}

export class SweepFolder {
  /** As in the manifest. A sector's task is known by its place in a list, so that list must never change. */
  usesSpaceGroup: Manifest["usesSpaceGroup"] = {};
  /** As in the manifest. With them a task finds its sector without listing those of the other points. */
  taskCounts: Manifest["taskCounts"] = {};
  private grid: Pick<Config, "sweep"> & Pick<Manifest, "stages"> = { stages: [] };

  constructor(readonly path: string) {}

  fileOf(name: string, ending: string): string {
    return join(this.path, `${name}.${ending}`);
  }

  get isSweep(): boolean {
    return existsSync(join(this.path, MANIFEST));
  }

  /** The swept key that the last run chose for the x axis. */
  get against(): string | undefined {
    return this.manifest().config.output?.against;
  }

  /**
   * Refuses the results of another config, but not of one with fewer values. Gives a function that marks the folder as
   * this config's. `isTask` also admits the lists that the folder had before it grew.
   */
  async check(config: Config, isTask = false): Promise<() => void> {
    const given = await manifestOf(config);
    const names = existsSync(`${this.path}/.`) ? readdirSync(this.path) : [];
    const holdsWork = names.some(
      (name) => /^point-\d+.*\.(json|ckpt)$/.test(name) || (name === SUMMARY && !this.isSweep),
    );
    // A manifest holds also while the folder has no results, since tasks may wait in a queue.
    const old = holdsWork && this.isSweep ? this.manifest() : this.readableManifest();
    const isLate = isTask && old !== null && isEarlierStage(given, old);
    const next = !old ? `it has results and no ${MANIFEST}` : isLate ? old : grown(old, given);
    const isAnew = typeof next === "string";
    if (isAnew && holdsWork)
      throw new InputError(
        `--out = "${this.path}": this folder was made by another config, as ${next}; give another folder.`,
      );
    const manifest = isAnew ? given : next;
    [this.usesSpaceGroup, this.taskCounts] = [{ ...manifest.usesSpaceGroup }, { ...manifest.taskCounts }];
    this.grid = { sweep: manifest.config.sweep, stages: manifest.stages };
    return () => {
      const own = { ...manifest, usesSpaceGroup: this.usesSpaceGroup, taskCounts: this.taskCounts };
      // A task with nothing to add leaves the manifest to the command that may be changing it.
      if (isTask && isDeepStrictEqual({ ...own, config: null }, { ...old, config: null }) && !isAnew) return;
      const stages = this.readableManifest()?.stages;
      if (stages && ![old?.stages ?? [], own.stages].some((known) => isDeepStrictEqual(known, stages)))
        throw new InputError(
          `--out = "${this.path}": another command has just changed its lists; run this one again.`,
        );
      makeFolder("--out", this.path);
      for (const name of isAnew ? names : [])
        if (/^point-\d+.*\.(skipped|error)\.txt$/.test(name)) rmSync(join(this.path, name), { force: true });
      writeOutput("--out", join(this.path, MANIFEST), `${JSON.stringify(own)}\n`);
    };
  }

  /** The points of the config that was checked, in the order of their numbers. */
  numbered(config: Config): Point[] {
    const { sweep, stages } = this.grid;
    return pointsOf({ ...config, sweep }, stages).sort((a, b) => a.number - b.number);
  }

  /** Null if it is missing or damaged, and so must be made. */
  resultOf<Own extends AnyResult>(name: string, task: Task<Own>): Own | null {
    return unlessDamaged(() => readResult(this.fileOf(name, "json"), task));
  }

  failureOf(name: string): string | null {
    return this.noteOf(name, "error.txt");
  }

  /** Why the point cannot exist. */
  skipOf(name: string): string | null {
    return this.noteOf(name, SKIPPED);
  }

  saveResult(name: string, result: AnyResult): void {
    writeOutput("--out", this.fileOf(name, "json"), jsonPieces(result));
    this.remove(name, "error.txt");
  }

  saveFailure(name: string, message: string): void {
    writeOutput("--out", this.fileOf(name, "error.txt"), `${message}\n`);
  }

  saveSkip(name: string, reason: string): void {
    writeOutput("--out", this.fileOf(name, SKIPPED), `${reason}\n`);
    this.remove(name, "error.txt");
  }

  remove(name: string, ending: string): void {
    rmSync(this.fileOf(name, ending), { force: true });
  }

  /** One for each point or, if the config has the tables of tasks, for each of those at each point. */
  entries(): Entry<AnyResult>[] {
    const { config, stages } = this.manifest();
    const tasks = tasksIn(config);
    return pointsOf(config, stages).flatMap(({ name, values }) =>
      (tasks.length > 0 ? tasks : [undefined]).map((task) => {
        const file = task ? taskFileName(name, task) : name;
        return {
          name,
          task,
          values: withFreeNames(values),
          result: this.resultOf(file, taskNamed(task)),
          failure: this.failureOf(file),
          skipped: this.skipOf(file),
        };
      }),
    );
  }

  private noteOf(name: string, ending: string): string | null {
    const path = this.fileOf(name, ending);
    return existsSync(path) ? readFileSync(path, "utf8").trim() : null;
  }

  private readableManifest(): Manifest | null {
    try {
      return this.manifest();
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  }

  private manifest(): Manifest {
    return readManifest(join(this.path, MANIFEST));
  }
}
