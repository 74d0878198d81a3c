// In a sweep over methods, each passes over the keys that only the others use.
import { recipeOf } from "../../solvers/coordinate/catalogue.ts";
import { heedsKey } from "../../solvers/coordinate/settings.ts";
import { parseMethod } from "../../solvers/options.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Config } from "../config/config.ts";
import { KEYS } from "../config/keys.ts";
import { quoted } from "../config/spellings.ts";

/** A key that changes what is asked for, as `states` does, is never passed over. */
function uses(name: string, key: string): boolean {
  const { method = "auto", power } = parseMethod(name) ?? {};
  const isAuto = method === "auto";
  const mayBeSparse = isAuto || recipeOf(method).score !== undefined;
  switch (key) {
    case "power":
      return power === undefined && heedsKey(method, key);
    case "shift":
    case "measures":
      return !isAuto;
    case "countDegeneracy":
    case "theorems":
      return isAuto;
    case "storage":
    case "threshold":
    case "maxStored":
      return mayBeSparse;
    case "compression":
      return mayBeSparse && !isAuto;
    default:
      return heedsKey(method, key);
  }
}

/** For each swept method of a checked config: the keys of [solver], and `measures`, that it passes over. */
export function keysPassedOver({ sweep = {} }: Config): Map<string, string[]> {
  const methods = (sweep.method ?? []) as string[];
  const keys = [...Object.keys(KEYS.solver), "measures"];
  // A fixed key that no method uses stays, so that it is refused as in a single run.
  const used = keys.filter((key) => methods.some((method) => uses(method, key)));
  const idle = methods.length > 0 && keys.find((key) => Object.hasOwn(sweep, key) && !used.includes(key));
  if (idle)
    throw new InputError(
      `sweep.${idle} = ${quoted(sweep[idle])}: none of the swept methods has a use for it; leave it out.`,
    );
  return new Map(methods.map((method) => [method, used.filter((key) => !uses(method, key))]));
}
