// What a folder records of its sweep.

import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { checkConfig } from "../config/check.ts";
import { type Config, TASK_NAMES } from "../config/config.ts";
import { modelChangesIn } from "../config/couplings.ts";
import { wannierPathsIn } from "../config/paths.ts";
import { readVersionedJson } from "../files/versioned-json.ts";
import { listsOf, type Stage } from "./grid.ts";
import { pointsOf } from "./points.ts";

const MANIFEST_FORMAT = 3;
/** A larger count in a manifest is taken for damage. */
const MAX_SECTORS = 2 ** 16;

export interface Manifest {
  format: number;
  /** All that decides the results, and none of the limits. It also keeps `against`. */
  config: Config;
  /** The grids that it had before that of `config`, the first first. They give the points their numbers. */
  stages: Stage[];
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

export async function manifestOf(given: Config): Promise<Manifest> {
  const { model = {}, sector = {}, solver = {}, output = {}, sweep = {} } = given;
  const { threads, memory, maxTime, maxColumns, start, ...method } = solver;
  const { observables, expectations, determinants, measures, against } = output;
  const changed = modelChangesIn(given).map((changes) => changes?.fcidump);
  const files = [model.fcidump, model.matrix, sweep.fcidump, sweep.matrix, changed, wannierPathsIn(given)]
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
  return { format: MANIFEST_FORMAT, config, stages: [], digests, usesSpaceGroup: {}, taskCounts: {} };
}

function areStagesOf(config: Config, stages: unknown): stages is Stage[] {
  const lists = listsOf(config);
  const isStage = (stage: unknown): boolean =>
    Array.isArray(stage) &&
    stage.length === lists.length &&
    stage.every(
      (places, i) =>
        Array.isArray(places) &&
        new Set(places).size === places.length &&
        places.every((place) => Number.isInteger(place) && place in lists[i]),
    );
  return Array.isArray(stages) && stages.every(isStage);
}

/** One of an earlier format is brought up to date. */
export function readManifest(path: string): Manifest {
  const { format, config, stages, digests, usesSpaceGroup, taskCounts } = readVersionedJson(
    path,
    "the folder of a sweep",
    MANIFEST_FORMAT,
  ) as Manifest;
  const checked = checkConfig(config);
  // Before format 3 no sweep had grown.
  const earlier = format < 3 ? [] : stages;
  if (!areStagesOf(checked, earlier))
    throw new InputError(
      `${path}: its stages are damaged, so the points' numbers are unknown; restore the file.`,
    );
  // Format 1 knew no space group.
  const recorded =
    format === 1 ? pointsOf(checked).map(({ name }) => [name, false]) : Object.entries(usesSpaceGroup ?? {});
  return {
    format: MANIFEST_FORMAT,
    config: checked,
    stages: earlier,
    usesSpaceGroup: Object.fromEntries(recorded.map(([name, uses]) => [name, uses === true])),
    taskCounts: Object.fromEntries(
      Object.entries(taskCounts ?? {}).filter(
        ([, count]) => Number.isInteger(count) && count >= 1 && count <= MAX_SECTORS,
      ),
    ),
    digests: Array.isArray(digests) ? digests : [],
  };
}
