// The grid of a sweep.

import { TextError } from "../../hamiltonians/operators/text/source.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import {
  type Config,
  type ModelConfig,
  type SectorConfig,
  type TaskName,
  tasksIn,
} from "../config/config.ts";
import { KEYS } from "../config/keys.ts";
import { quoted } from "../config/spellings.ts";
import { readLattice } from "../problems/read-lattice.ts";
import { isParameter } from "../results/columns.ts";
import { taskNamed } from "../tasks/registry.ts";

const MAX_POINTS = 100_000;

export interface Point {
  /** Of its files. */
  name: string;
  /** Of the swept keys. */
  values: ModelConfig & Pick<SectorConfig, "totalSpin">;
  model: ModelConfig;
  sector?: SectorConfig;
}

/** Every choice of one item from each list, with the last list running fastest. */
function product<T>(lists: T[][]): T[][] {
  return lists.reduce(
    (choices: T[][], list) => choices.flatMap((choice) => list.map((item) => [...choice, item])),
    [[]],
  );
}

/** The ranges of a checked config are written out. */
type Values = unknown[] | { grid: number[] };

const countOf = (values: Values): number =>
  "grid" in values ? values.grid.reduce((count, side) => count * side) : values.length;

const listOf = (values: Values): unknown[] =>
  "grid" in values
    ? product(values.grid.map((count) => Array.from({ length: count }, (_, i) => i / count)))
    : values;

/** With no [sweep] there is the one point of [model]. */
export function pointsOf({ model: base = {}, sector, sweep = {} }: Config): Point[] {
  const [keys, lists] = [Object.keys(sweep), Object.values(sweep) as Values[]];
  const count = lists.reduce((total, values) => total * countOf(values), 1);
  if (count > MAX_POINTS) throw new InputError(`[sweep] has ${count} points: give at most ${MAX_POINTS}.`);
  const { up: _up, down: _down, ...withoutSpins } = base;
  const { electrons: _electrons, ...withoutTotal } = base;
  const kept = sweep.electrons ? withoutSpins : sweep.up && sweep.down ? withoutTotal : base;
  return product(lists.map(listOf)).map((choice, index) => {
    const values: Point["values"] = Object.fromEntries(keys.map((key, i) => [key, choice[i]]));
    const { totalSpin, parameters, ...swept } = values;
    const [ofModel, named] = [true, false].map((isKey) =>
      Object.fromEntries(Object.entries(swept).filter(([key]) => Object.hasOwn(KEYS.model, key) === isKey)),
    );
    const own = { ...parameters, ...named } as ModelConfig["parameters"] & object;
    return {
      name: `point-${String(index + 1).padStart(4, "0")}`,
      values,
      model: {
        ...kept,
        ...ofModel,
        ...(Object.keys(own).length > 0 && { parameters: { ...base.parameters, ...own } }),
      },
      sector: totalSpin === undefined ? sector : { ...sector, totalSpin },
    };
  });
}

/** The keys whose values cannot change what a text may name, or how far it expands. */
const NUMBERS = [
  "U",
  "t",
  "tPrime",
  "V",
  "VPrime",
  "twist",
  "field",
  "chemicalPotential",
  "up",
  "down",
  "electrons",
  "totalSpin",
];

function faultAt(task: TaskName | null, config: Config, { model, sector }: Point): Error | null {
  try {
    const input = taskNamed(task ?? undefined).understand({ ...config, sweep: undefined, model, sector });
    if (input.model.terms ?? input.output.expectations) readLattice(input);
    return null;
  } catch (error) {
    return error as Error;
  }
}

/** To read a bad text at every point could take long. One that fails alike at both ends and in the middle is taken to fail at all. */
function requireGoodFor(task: TaskName | null, config: Config, points: Point[]): void {
  const fault = faultAt(task, config, points[0]);
  if (!fault) return;
  const layoutOf = ({ values }: Point): string =>
    JSON.stringify(Object.entries(values).filter(([key]) => !isParameter(key) && !NUMBERS.includes(key)));
  for (const alike of Map.groupBy(points, layoutOf).values()) {
    const probes = new Set([0, alike.length >> 1, alike.length - 1].map((i) => alike[i]));
    const faults = [...probes].map((point) => (point === points[0] ? fault : faultAt(task, config, point)));
    if (faults.includes(null)) return;
    const isInText = faults.every((own) => own instanceof TextError && own.message === faults[0]?.message);
    if (!isInText && alike.some((point) => !faultAt(task, config, point))) return;
  }
  throw fault;
}

/** A swept expression or term that no point can read is a slip of the pen, and not a point that fails. */
function requireGoodTexts(task: TaskName | null, config: Config, points: Point[]): void {
  for (const key of Object.keys(config.sweep ?? {})) {
    if (key !== "terms" && !isParameter(key) && !NUMBERS.includes(key)) continue;
    const textOf = ({ values }: Point): string => JSON.stringify(values[key as keyof Point["values"]]);
    for (const [text, own] of Map.groupBy(points, textOf)) {
      try {
        if (text.includes('"')) requireGoodFor(task, config, own);
      } catch (error) {
        if (error instanceof TextError)
          throw new InputError(`sweep.${key} has ${quoted(JSON.parse(text))}: ${error.message}`);
      }
    }
  }
}

/** One bad point fails by itself. If none is good, the fault is the config's. */
export function requireGoodPoint(config: Config, points: Point[]): void {
  const tasks = tasksIn(config);
  if (tasks.length > 0 && config.slurm?.split === "sectors")
    throw new InputError(
      `slurm.split = "sectors": only a search for the ground state can be split so, and not [${tasks[0]}]; leave it out.`,
    );
  for (const task of tasks.length > 0 ? tasks : [null]) {
    requireGoodFor(task, config, points);
    requireGoodTexts(task, config, points);
  }
}

/** `where` names the key or the flag. */
export function requireSwept(where: string, against: string | undefined, swept: string[]): void {
  if (against === undefined || swept.includes(against)) return;
  const remedy = swept.length > 0 ? `give one of ${swept.join(", ")}` : "leave it out";
  throw new InputError(`${where} = ${quoted(against)}: that key is not swept; ${remedy}.`);
}

export function requireGoodRanks({ model = {}, sweep = {}, slurm = {} }: Config, isOnRanks: boolean): void {
  if (slurm.srun?.length && !slurm.ranks)
    throw new InputError("slurm.srun: only tasks with ranks are started by srun; give slurm.ranks too.");
  // Ranks have another default basis than the command that counts the sectors and the one that merges them.
  if (
    (slurm.ranks || isOnRanks) &&
    slurm.split === "sectors" &&
    !model.basis &&
    !sweep.basis &&
    (model.lattice ?? sweep.lattice)
  )
    throw new InputError(
      'slurm.split = "sectors": with ranks the sectors are those of the site basis; give basis = "site".',
    );
}
