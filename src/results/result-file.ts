// Reads what `solve --json` printed, or what a sweep saved.
import * as z from "zod/mini";
import { THEOREMS } from "../../hamiltonians/symmetry/theorems.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { understand } from "../config/understand.ts";
import { readVersionedJson } from "../files/versioned-json.ts";
import { BASES, RESULT_FORMAT, type Result, STORE_LIMITS } from "./result.ts";

const number = z.number();
const maybe = z.nullable(number);
const numbers = z.array(number);
const labels = {
  momentum: z.nullable(numbers),
  irrep: z.nullable(z.union([z.string(), number])),
  spinFlip: maybe,
  dimension: number,
};
const optionals = <Schema extends z.ZodMiniType>(schema: Schema, ...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, z.optional(schema)]));

/** The fields that reports and summaries read. */
const SCHEMA = z.object({
  energy: number,
  referenceEnergy: number,
  projectedEnergy: maybe,
  errorEstimate: maybe,
  degeneracy: maybe,
  ...optionals(maybe, "pt2Energy", "extrapolatedEnergy", "extrapolationError"),
  converged: z.boolean(),
  searched: z.boolean(),
  sectorProof: z.nullish(z.enum(THEOREMS)),
  stopReason: z.string(),
  limitedBy: z.optional(z.enum(STORE_LIMITS)),
  exactEnergy: z.optional(number),
  basis: z.optional(z.enum(BASES)),
  reference: z.nullish(z.object({ up: z.array(z.unknown()), down: z.array(z.unknown()) })),
  storage: z.string(),
  stored: number,
  storedX: z.optional(number),
  columnAccesses: number,
  seconds: number,
  sector: z.object(labels),
  sectors: z.array(z.object({ ...labels, energy: maybe, errorEstimate: maybe })),
  levels: z.optional(z.array(z.object({ ...labels, energy: number, totalSpin: z.optional(maybe) }))),
  extrapolation: z.optional(z.array(z.object({ energy: number, correction: number }))),
  history: z.array(
    z.object({
      columnAccesses: number,
      energy: number,
      projectedEnergy: maybe,
      ...optionals(number, "stored", "storedX"),
    }),
  ),
  sortedWeights: z.optional(z.array(z.object({ rank: number, weight: number }))),
  observables: z.nullish(
    z.object({
      spins: z.nullish(numbers),
      ...optionals(z.array(numbers), "k", "q"),
      ...optionals(
        numbers,
        "momentumDistribution",
        "spinStructureFactor",
        "chargeStructureFactor",
        "dWaveStructureFactor",
        "naturalOccupations",
      ),
    }),
  ),
  warnings: z.array(z.string()),
  input: z.object({ model: z.object({}), sector: z.object({}), solver: z.object({}), output: z.object({}) }),
  version: z.string(),
});

export function checkFields(path: string, schema: z.ZodMiniType, parsed: unknown, what: string): void {
  const { error } = schema.safeParse(parsed);
  if (error)
    throw new InputError(
      `${path}: its field ${error.issues[0].path.join(".")} is missing or damaged; give ${what}.`,
    );
}

/** What `read` gives, with the file named in its errors. */
export function inputOf<Understood>(path: string, read: () => Understood): Understood {
  try {
    return read();
  } catch (fault) {
    throw fault instanceof InputError ? new InputError(`${path}: in its input, ${fault.message}`) : fault;
  }
}

const WHAT = "a result that solve --json printed";

export function checkedResult(path: string, parsed: unknown): Result {
  checkFields(path, SCHEMA, parsed, WHAT);
  const result = parsed as Result;
  inputOf(path, () => understand(result.input));
  return { ...result, storedX: result.storedX ?? result.stored, sectorProof: result.sectorProof ?? null };
}

export const readResult = (path: string): Result =>
  checkedResult(path, readVersionedJson(path, WHAT, RESULT_FORMAT));
