// The grid of a sweep.

import { TextError } from "../../hamiltonians/operators/text/source.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import {
  type Config,
  type ModelConfig,
  type OutputConfig,
  type SectorConfig,
  type SolverConfig,
  type SweptValues,
  type TaskName,
  tasksIn,
} from "../config/config.ts";
import { sweptTableOf } from "../config/keys.ts";
import { keysUnusedBy } from "../config/kinds.ts";
import { quoted } from "../config/spellings.ts";
import { readLattice } from "../problems/read-lattice.ts";
import { isParameter } from "../results/columns.ts";
import { taskNamed } from "../tasks/registry.ts";
import { listsOf, product, type Stage, wholeStage } from "./grid.ts";
import { keysPassedOver } from "./methods.ts";

export interface Point {
  /** From 1. A point keeps it when the sweep grows. */
  number: number;
  /** Of its files. */
  name: string;
  /** Of the swept keys. One that the point's method passes over is null. */
  values: SweptValues;
  model: ModelConfig;
  sector?: SectorConfig;
  solver?: SolverConfig;
  output?: OutputConfig;
}

const without = <Table extends object>(table: Table | undefined, keys: string[]): Table | undefined =>
  table && keys.length > 0
    ? (Object.fromEntries(Object.entries(table).filter(([key]) => !keys.includes(key))) as Table)
    : table;

/** The tables of the run at one point. */
function tablesAt(
  { model = {}, sector, solver, output, sweep = {} }: Config,
  values: SweptValues,
  passedOver: string[],
): Pick<Point, "model" | "sector" | "solver" | "output"> {
  const replaced = sweep.electrons ? ["up", "down"] : sweep.up && sweep.down ? ["electrons"] : [];
  const swept = Object.groupBy(Object.entries(values), ([key]) => sweptTableOf(key) ?? "parameters");
  const over = <Table extends object>(table?: Table, own?: [string, unknown][]): Table | undefined =>
    own ? ({ ...table, ...Object.fromEntries(own) } as Table) : table;
  const parameters = { ...model.parameters, ...over(values.parameters, swept.parameters) };
  return {
    model: {
      // Among swept kinds, each takes the couplings that it has.
      ...without(over(without(model, replaced), swept.model), values.kind ? keysUnusedBy(values.kind) : []),
      ...(Object.keys(parameters).length > 0 && { parameters }),
    },
    sector: over(sector, swept.sector),
    solver: without(over(solver, swept.solver), passedOver),
    output: without(output, passedOver),
  };
}

/**
 * In the order of the lists. With no [sweep] there is the one point of [model]. Choices that differ only in a key that
 * their method passes over are one point. The points of the `earlier` stages of a folder have the first numbers.
 */
export function pointsOf(config: Config, earlier: Stage[] = []): Point[] {
  const [keys, lists, passed] = [Object.keys(config.sweep ?? {}), listsOf(config), keysPassedOver(config)];
  const column = keys.indexOf("method");
  const passedAt = (places: number[]): string[] =>
    column < 0 ? [] : (passed.get(lists[column][places[column]] as string) ?? []);
  const identityOf = (places: number[]): string =>
    places.map((place, i) => (passedAt(places).includes(keys[i]) ? "" : place)).join();
  const choicesOf = (stage: Stage): Map<string, number[]> =>
    new Map(product(stage).map((places) => [identityOf(places), places]));
  const [choices, numbers] = [choicesOf(wholeStage(lists)), new Map<string, number>()];
  for (const stage of earlier)
    for (const identity of choicesOf(stage).keys()) numbers.getOrInsert(identity, numbers.size + 1);
  return [...choices].map(([identity, places]) => {
    const [number, passedOver] = [numbers.getOrInsert(identity, numbers.size + 1), passedAt(places)];
    const values: SweptValues = Object.fromEntries(
      keys.map((key, i) => [key, passedOver.includes(key) ? null : lists[i][places[i]]]),
    );
    const name = `point-${String(number).padStart(4, "0")}`;
    return { number, name, values, ...tablesAt(config, values, passedOver) };
  });
}

/** The keys whose values cannot change what a text may name, or how far it expands. */
const NUMBERS = [
  "U",
  "J",
  "JPrime",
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

function faultAt(
  task: TaskName | null,
  config: Config,
  { model, sector, solver, output }: Point,
): Error | null {
  try {
    const own = { ...config, sweep: undefined, model, sector, solver, output };
    const input = taskNamed(task ?? undefined).understand(own);
    if (input.model.terms ?? input.model.localSpins ?? input.output.expectations) readLattice(input);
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
