// The folder of a sweep. docs/sweeps.md lists its files.

import { createHash } from "node:crypto";
import { createReadStream, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { checkConfig } from "../config/check.ts";
import { type Config, TASK_NAMES, type TaskName, tasksIn } from "../config/config.ts";
import { modelChangesIn } from "../config/couplings.ts";
import { makeFolder, writeOutput } from "../files/output.ts";
import { jsonPieces } from "../files/pieces.ts";
import { readVersionedJson } from "../files/versioned-json.ts";
import { withFreeNames } from "../results/columns.ts";
import type { AnyResult } from "../results/frame.ts";
import type { Entry } from "../results/summary.ts";
import type { Task } from "../run/task.ts";
import { readResult } from "../tasks/read-result.ts";
import { taskNamed } from "../tasks/registry.ts";
import { pointsOf } from "./points.ts";

const MANIFEST = "sweep.manifest";
const MANIFEST_FORMAT = 2;
/** A larger count in a manifest is taken for damage. */
const MAX_SECTORS = 2 ** 16;
export const SUMMARY = "summary.csv";

interface Manifest {
  format: number;
  /** All that decides the results, and none of the limits. It also keeps `against`. */
  config: Config;
  /** SHA-256 of the Hamiltonians' files, or null for one that could not be read. */
  digests: (string | null)[];
  /** For each point that has been split by sectors: whether they are those of a space group in the site basis. */
  usesSpaceGroup: Record<string, boolean>;
  /** For each point of a sweep that is split by sectors: the number of its tasks. */
  taskCounts: Record<string, number>;
}

async function digestOf(path: string): Promise<string | null> {
  const hash = createHash("sha256");
  try {
    for await (const piece of createReadStream(path)) hash.update(piece);
    return hash.digest("hex");
  } catch {
    return null;
  }
}

async function manifestOf(given: Config): Promise<Manifest> {
  const { model = {}, sector = {}, solver = {}, output = {}, sweep = {} } = given;
  const { threads, memory, maxTime, maxColumns, start, ...method } = solver;
  const { observables, expectations, determinants, measures, against } = output;
  const changed = modelChangesIn(given).map((changes) => changes?.fcidump);
  const files = [model.fcidump, model.matrix, sweep.fcidump, sweep.matrix, changed]
    .flat()
    .filter((path) => path !== undefined);
  const config = checkConfig({
    model,
    sector,
    solver: method,
    output: { observables, expectations, determinants, measures, against },
    ...Object.fromEntries(TASK_NAMES.map((name) => [name, given[name]])),
    sweep,
  });
  const digests: Manifest["digests"] = [];
  for (const path of files) digests.push(await digestOf(path));
  return { format: MANIFEST_FORMAT, config, digests, usesSpaceGroup: {}, taskCounts: {} };
}

/** The first key that differs. A Hamiltonian's file counts by its content, so that the study may move. */
function differenceOf(old: Manifest, now: Manifest): string | null {
  const added = TASK_NAMES.find((name) => !old.config[name] !== !now.config[name]);
  if (added) return `only one of them has [${added}]`;
  for (const table of ["model", "sweep", "sector", "solver", "output", ...TASK_NAMES] as const) {
    const [before, after] = [old, now].map(({ config }) => (config[table] ?? {}) as Record<string, unknown>);
    const text = (key: string, value: unknown): string =>
      JSON.stringify({ [key]: value }, (name, own) =>
        own && table !== "output" && ["fcidump", "matrix"].includes(name) ? [own].flat().length : own,
      );
    const key = Object.keys({ ...before, ...after }).find(
      (name) => name !== "against" && text(name, before[name]) !== text(name, after[name]),
    );
    if (key) return `${table}.${key} differs`;
  }
  if (Object.keys(old.config.sweep ?? {}).join() !== Object.keys(now.config.sweep ?? {}).join())
    return "the keys of [sweep] have another order";
  return old.digests.some((digest, i) => digest && now.digests[i] && digest !== now.digests[i])
    ? "a Hamiltonian's file has changed"
    : null;
}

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

  /** Refuses the results of another config. Gives a function that marks the folder as this config's. */
  async check(config: Config): Promise<() => void> {
    const manifest = await manifestOf(config);
    const names = existsSync(`${this.path}/.`) ? readdirSync(this.path) : [];
    const holdsWork = names.some(
      (name) => /^point-\d+.*\.(json|ckpt)$/.test(name) || (name === SUMMARY && !this.isSweep),
    );
    const difference = !holdsWork
      ? null
      : this.isSweep
        ? differenceOf(this.manifest(), manifest)
        : `it has results and no ${MANIFEST}`;
    if (difference)
      throw new InputError(
        `--out = "${this.path}": this folder was made by another config, as ${difference}; give another folder.`,
      );
    const recorded = this.recordedFor(manifest);
    [this.usesSpaceGroup, this.taskCounts] = [recorded.usesSpaceGroup, recorded.taskCounts];
    return () => {
      makeFolder("--out", this.path);
      writeOutput(
        "--out",
        join(this.path, MANIFEST),
        `${JSON.stringify({ ...manifest, usesSpaceGroup: this.usesSpaceGroup, taskCounts: this.taskCounts })}\n`,
      );
    };
  }

  /** Null if it is missing or damaged, and so must be made. */
  resultOf<Own extends AnyResult>(name: string, task: Task<Own>): Own | null {
    return unlessDamaged(() => readResult(this.fileOf(name, "json"), task));
  }

  failureOf(name: string): string | null {
    const path = this.fileOf(name, "error.txt");
    return existsSync(path) ? readFileSync(path, "utf8").trim() : null;
  }

  saveResult(name: string, result: AnyResult): void {
    writeOutput("--out", this.fileOf(name, "json"), jsonPieces(result));
    this.remove(name, "error.txt");
  }

  saveFailure(name: string, message: string): void {
    writeOutput("--out", this.fileOf(name, "error.txt"), `${message}\n`);
  }

  remove(name: string, ending: string): void {
    rmSync(this.fileOf(name, ending), { force: true });
  }

  /** One for each point or, if the config has the tables of tasks, for each of those at each point. */
  entries(): Entry<AnyResult>[] {
    const { config } = this.manifest();
    const tasks = tasksIn(config);
    return pointsOf(config).flatMap(({ name, values }) =>
      (tasks.length > 0 ? tasks : [undefined]).map((task) => {
        const file = task ? taskFileName(name, task) : name;
        return {
          name,
          task,
          values: withFreeNames(values),
          result: this.resultOf(file, taskNamed(task)),
          failure: this.failureOf(file),
        };
      }),
    );
  }

  /** It holds also while the folder has no results, since tasks may wait in a queue. */
  private recordedFor(now: Manifest): Manifest {
    try {
      const old = this.manifest();
      return differenceOf(old, now) ? now : old;
    } catch (error) {
      if (error instanceof InputError) return now;
      throw error;
    }
  }

  private manifest(): Manifest {
    const { format, config, digests, usesSpaceGroup, taskCounts } = readVersionedJson(
      join(this.path, MANIFEST),
      "the folder of a sweep",
      MANIFEST_FORMAT,
    ) as Manifest;
    const checked = checkConfig(config);
    // Format 1 knew no space group.
    const recorded =
      format === 1
        ? pointsOf(checked).map(({ name }) => [name, false])
        : Object.entries(usesSpaceGroup ?? {});
    return {
      format: MANIFEST_FORMAT,
      config: checked,
      usesSpaceGroup: Object.fromEntries(recorded.map(([name, uses]) => [name, uses === true])),
      taskCounts: Object.fromEntries(
        Object.entries(taskCounts ?? {}).filter(
          ([, count]) => Number.isInteger(count) && count >= 1 && count <= MAX_SECTORS,
        ),
      ),
      digests: Array.isArray(digests) ? digests : [],
    };
  }
}
