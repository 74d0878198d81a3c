// What tells results apart that no sweep has named.
import type { Input } from "../config/config.ts";
import { withFreeNames } from "../results/columns.ts";
import { valueAt, varyingKeys } from "./labels.ts";

/** These limit a run, but hardly change its course. */
const LIMITS = ["tol", "threads", "memory", "maxTime", "maxColumns", "start"];

export function modelValues({ parameters, ...keys }: { parameters?: object }): object {
  return { ...withFreeNames(parameters ?? {}), ...keys };
}

/** From the most telling keys to the least: the model's, the sector's with the method, the method's own, and the limits. */
export function tiersOf({ model, sector, solver }: Input): object[] {
  const ofSolver = (isLimit: boolean): object =>
    Object.fromEntries(Object.entries(solver).filter(([key]) => LIMITS.includes(key) === isLimit));
  return [modelValues(model), { ...sector, method: solver.method }, ofSolver(false), ofSolver(true)];
}

/** For each, the values that differ in the first `least` tiers, and in as many more as it takes to tell all apart. */
export function differences(all: object[][], least: number): Record<string, unknown>[] {
  for (let count = least; ; count++) {
    const merged = all.map((tiers): object => Object.assign({}, ...tiers.slice(0, count)));
    const keys = varyingKeys(merged);
    const values = merged.map((own) =>
      Object.fromEntries(keys.map((key) => [key, valueAt(own, key) ?? null])),
    );
    const areTold = new Set(values.map((own) => JSON.stringify(own))).size === all.length;
    if (areTold || all.every((tiers) => tiers.length <= count)) return values;
  }
}
