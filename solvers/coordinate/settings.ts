import { InputError } from "../runtime/input-error.ts";
import { type Recipe, recipeOf, takesBatches } from "./catalogue.ts";

export const STOPPING_RULES = ["error", "eps-obj", "eps-energy", "eps-tan"] as const;
export type StoppingRule = (typeof STOPPING_RULES)[number];

/** What the paper's methods can be told. */
export interface MethodOptions {
  /** c in A = cI - H. By default a safe one is derived. */
  shift?: number;
  /** The paper's k: coordinates in a step. Default 1; for mcd it grows with x. */
  batch?: number;
  /** The paper's t: a coordinate is drawn in proportion to its score^t. Default 1. */
  power?: number;
  /** Whether a batch is drawn with replacement. Default true. */
  replacement?: boolean;
  /** Whether a batch's steps are divided by k. Default false. */
  damping?: boolean;
  /** Whether a greedy pick of one coordinate is exact, or lazy. By default it is exact up to 100,000 coordinates. */
  exactPick?: boolean;
  /** γ of the Grad updates, or "theorem" for the paper's bound. By default a safe one is derived. */
  step?: number | "theorem";
  /** SI-GSL's estimate of λ₁, as a multiple of the true one. Default 1. */
  estimateFactor?: number;
  /** What must fall below `tol`: the error estimate, which is the default, or one of the paper's measures. */
  stopOn?: StoppingRule;
}

export interface DescentSettings extends MethodOptions {
  method: string;
  tol: number;
  seed: number;
  /** By default √c times the reference coordinate. */
  startVector?: Float64Array;
}

const samples = ({ pick }: Recipe): boolean => pick === "sampled";
const takesSeparateSteps = (recipe: Recipe): boolean => takesBatches(recipe) && recipe.update !== "together";
const hasBatches = "a coordinate method other than si-gsl";

/** Each key's neutral value, the methods that heed any other, and their name in a message. */
const SCOPES: [keyof MethodOptions, unknown, (recipe: Recipe) => boolean, string][] = [
  ["batch", 1, takesBatches, hasBatches],
  ["damping", false, takesSeparateSteps, "a coordinate method other than si-gsl and mcd"],
  ["power", 1, samples, "a method that samples by a score, such as scd-grad-ls"],
  ["replacement", true, (recipe) => samples(recipe) || recipe.pick === "uniform", "a method that samples"],
  [
    "exactPick",
    true,
    (recipe) => recipe.pick === "greedy" && takesSeparateSteps(recipe),
    "a greedy method, such as gcd-grad-ls",
  ],
  ["step", undefined, ({ update }) => update === "Grad", "a method with a fixed step, such as cd-cyc-grad"],
  ["estimateFactor", 1, ({ update }) => update === "shift-invert", "si-gsl"],
  ["stopOn", "error", () => true, "one of the paper's methods"],
];

/** Whether a method heeds a key. Those that no scope names count as heeded. */
export const heedsKey = (method: string, name: string): boolean =>
  SCOPES.every(([key, , heeds]) => key !== name || (method !== "auto" && heeds(recipeOf(method))));

/** A setting that the method would ignore is a slip. `table` goes before the key in the message. */
export function checkScopes(method: string, options: MethodOptions, table = ""): void {
  for (const [key, neutral, heeds, who] of SCOPES) {
    const value = options[key];
    if (value === undefined || value === neutral || (method !== "auto" && heeds(recipeOf(method)))) continue;
    throw new InputError(
      `${table}${key} = ${value}: ${method} has no use for it; leave it out, or choose ${who}.`,
    );
  }
}

export const needsSolution = ({ method, stopOn = "error" }: DescentSettings): boolean =>
  stopOn !== "error" || recipeOf(method).update === "shift-invert";

/** What to try after a run that stalled or diverged. */
export function hintFor(settings: DescentSettings, stopReason: string): string | null {
  if (stopReason !== "stalled" && stopReason !== "diverged") return null;
  const { title, update } = recipeOf(settings.method);
  const { batch = 1, damping, step, shift } = settings;
  let remedy = "a larger tol, or the method auto, which can part close levels";
  if (batch > 1 && update !== "together")
    remedy = damping ? "a smaller batch" : "a smaller batch, or damping";
  else if (update === "Grad" && step !== undefined) remedy = "another step, or none for a safe one";
  else if (update === "power" && shift !== undefined) remedy = "a larger shift, or none for a safe one";
  return `${title} ${stopReason}: try ${remedy}.`;
}
