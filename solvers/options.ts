import { METHOD_NAMES } from "./coordinate/catalogue.ts";
import { checkScopes, type MethodOptions, STOPPING_RULES } from "./coordinate/settings.ts";
import { InputError } from "./runtime/input-error.ts";
import type { Limits } from "./runtime/monitor.ts";

export interface SolverOptions extends Limits, MethodOptions {
  /** "auto" (the default), or one of the paper's methods in any letter case. */
  method?: string;
  /** The absolute error of the eigenvalue. Default 1e-8; for a stored matrix, that times the lesser of 1 and its norm. */
  tol?: number;
  /** Whether a method of the paper reports the paper's measures, for which it first solves exactly. */
  measures?: boolean;
  /** Default 1. */
  seed?: number;
  /** Default: the cores that this process may use. */
  threads?: number;
  /** Bytes that the vectors may take. Default: most of what is free. */
  memory?: number;
}

export const METHODS: readonly string[] = ["auto", ...METHOD_NAMES];
export const DEFAULT_TOL = 1e-8;
export const MAX_THREADS = 256;

export const ENDS = ["smallest", "largest", "magnitude"] as const;

export interface EigenpairOptions extends SolverOptions {
  /** Which end of the spectrum; "magnitude" is the one further from zero. Default "smallest". */
  which?: (typeof ENDS)[number];
  /** Default 1. */
  count?: number;
}

/** Splits a name such as "SCD-Grad-LS(2)"; null if it names no method. */
export function parseMethod(name: string): { method: string; power?: number } | null {
  const [, method, power] = /^([a-z-]+)(?:\((\d+\.?\d*)\))?$/.exec(String(name).trim().toLowerCase()) ?? [];
  return METHODS.includes(method) ? { method, ...(power && { power: Number(power) }) } : null;
}

/** The method's plain name, and the power if the name holds one. `table` goes before a key in a message. */
export function methodNamed(
  options: MethodOptions & { method?: string },
  table = "",
): { method: string; power?: number } {
  const { method: name = "auto", power } = options;
  const named = parseMethod(name);
  if (!named) throw new InputError(`${table}method = "${name}": choose one of ${METHODS.join(", ")}.`);
  if (power !== undefined && power !== (named.power ?? power))
    throw new InputError(`${table}power = ${power}: the method "${name}" names another; give only one.`);
  checkScopes(named.method, { ...options, ...named }, table);
  return named;
}

type Rule = [accepts: (value: unknown) => boolean, wanted: string];

const numeric = (accepts: (value: number) => boolean, wanted: string): Rule => [
  (value) => typeof value === "number" && accepts(value),
  wanted,
];
const oneOf = (choices: readonly unknown[]): Rule => [
  (value) => choices.includes(value),
  choices.join(" or "),
];
const positive = numeric((value) => value > 0, "a number above 0");
const natural = numeric((value) => Number.isInteger(value) && value >= 1, "a whole number, 1 or more");
const truth = oneOf([true, false]);

const RULES: Record<Exclude<keyof EigenpairOptions, "method" | "signal" | "onProgress">, Rule> = {
  tol: positive,
  shift: numeric(Number.isFinite, "a finite number"),
  seed: numeric(Number.isInteger, "a whole number"),
  threads: numeric(
    (value) => Number.isInteger(value) && value >= 1 && value <= MAX_THREADS,
    `a whole number from 1 to ${MAX_THREADS}`,
  ),
  memory: positive,
  maxColumns: positive,
  maxTime: positive,
  batch: natural,
  power: numeric((value) => value >= 0 && Number.isFinite(value), "a finite number, 0 or more"),
  replacement: truth,
  damping: truth,
  exactPick: truth,
  step: [(value) => value === "theorem" || positive[0](value), 'a number above 0, or "theorem"'],
  estimateFactor: numeric((value) => value >= 1 && Number.isFinite(value), "a number, 1 or more"),
  stopOn: oneOf(STOPPING_RULES),
  measures: truth,
  which: oneOf(ENDS),
  count: natural,
};

export function checkOptions(options: EigenpairOptions): void {
  for (const [key, [accepts, wanted]] of Object.entries(RULES)) {
    const value = options[key as keyof typeof RULES];
    if (value !== undefined && !accepts(value)) throw new InputError(`${key} = ${value}: give ${wanted}.`);
  }
}

/** A worker costs time and memory to start, so each must have about this many coordinates to work on. */
const COORDINATES_PER_THREAD = 15000;

export const usefulThreads = (threads: number, dimension: number): number =>
  Math.max(1, Math.min(threads, Math.floor(dimension / COORDINATES_PER_THREAD)));
