// Reads what `spectrum`, `thermal` or `evolve` printed with --json, or what a sweep saved of them.
import * as z from "zod/mini";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { isTaskName, type TaskName } from "../config/config.ts";
import { understandTask } from "../config/understand-task.ts";
import { readVersionedJson } from "../files/versioned-json.ts";
import { RESULT_FORMAT, type Result } from "./result.ts";
import { checkedResult, checkFields, inputOf } from "./result-file.ts";
import { fullMomentum } from "./spectrum-measures.ts";
import { type SpectrumResult, type TaskResult, THERMAL_QUANTITIES } from "./task-results.ts";

const number = z.number();
const maybe = z.nullable(number);
const numbers = z.array(number);
const table = z.object({});
const allNumbers = (names: string[]): Record<string, typeof number> =>
  Object.fromEntries(names.map((name) => [name, number]));

const COMMON = {
  basis: z.optional(z.enum(["momentum", "site"])),
  converged: z.boolean(),
  partial: z.boolean(),
  stopReason: z.string(),
  columnAccesses: number,
  seconds: number,
  warnings: z.array(z.string()),
  input: z.object({ model: table, sector: table, solver: table, output: table }),
  version: z.string(),
};

const spectrum = z
  .object({
    momentum: z.optional(z.array(z.int())),
    site: z.optional(z.int()),
    poles: numbers,
    weights: numbers,
    omega: numbers.check(z.minLength(2)),
    values: numbers,
  })
  .check(
    z.refine(
      (own) =>
        (own.momentum === undefined) !== (own.site === undefined) &&
        own.poles.length === own.weights.length &&
        own.omega.length === own.values.length,
    ),
  );

const SCHEMAS: Record<TaskName, z.ZodMiniType> = {
  spectrum: z.object({ ...COMMON, energy: maybe, degeneracy: maybe, spectra: z.array(spectrum) }),
  thermal: z.object({
    ...COMMON,
    rows: z.array(
      z.object(allNumbers(["temperature", ...THERMAL_QUANTITIES.flatMap((name) => [name, `${name}Error`])])),
    ),
  }),
  evolve: z.object({
    ...COMMON,
    initialEnergy: maybe,
    degeneracy: maybe,
    rows: z.array(
      z.object({
        ...allNumbers(["time", "energy", "doubleOccupancy", "returnProbability"]),
        density: numbers,
        spinDensity: numbers,
      }),
    ),
  }),
};

/** All curves share their frequencies, and are all of sites or all of the lattice's momenta. */
const misfitIn = ({ spectra, input }: SpectrumResult): number =>
  spectra.findIndex(
    ({ momentum, omega }) =>
      omega.length !== spectra[0].omega.length ||
      !momentum !== !spectra[0].momentum ||
      (momentum !== undefined && !fullMomentum(input.model, momentum)),
  );

/** A result of any command. */
export function readAnyResult(path: string): Result | TaskResult {
  const what = "a result that solve, spectrum, thermal or evolve printed with --json";
  const parsed = readVersionedJson(path, what, RESULT_FORMAT) as { task?: unknown };
  const { task } = parsed;
  if (task === undefined) return checkedResult(path, parsed);
  const damaged = (field: string): InputError =>
    new InputError(`${path}: its field ${field} is missing or damaged; give ${what}.`);
  if (typeof task !== "string" || !isTaskName(task)) throw damaged("task");
  checkFields(path, SCHEMAS[task], parsed, what);
  const stored = parsed as TaskResult;
  const result = { ...stored, input: inputOf(path, () => understandTask(task, stored.input)) } as TaskResult;
  const misfit = result.task === "spectrum" ? misfitIn(result) : -1;
  if (misfit >= 0) throw damaged(`spectra.${misfit}`);
  return result;
}
