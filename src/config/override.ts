import { type Config, isTaskName } from "./config.ts";
import { TABLES } from "./keys.ts";
import { MODEL_KINDS, splitElectrons } from "./understand.ts";

/** Lays some keys over a config. */
export function override(base: Config, changes: Config): Config {
  // One kind of model replaces another whole.
  const kindOf = ({ model = {} }: Config): string | undefined =>
    Object.keys(MODEL_KINDS).find((key) => key in model);
  if (kindOf(changes) && kindOf(base) && kindOf(changes) !== kindOf(base))
    return override({ ...base, model: {} }, changes);
  const { electrons, up, down, ...model } = base.model ?? {};
  // The two ways to give the filling must not be mixed across sources.
  const filling = changes.model?.electrons === undefined ? splitElectrons({ electrons, up, down }) : {};
  const changesFilling = [changes.model?.electrons, changes.model?.up, changes.model?.down].some(
    (count) => count !== undefined,
  );
  const tables: Config = changesFilling ? { ...base, model: { ...model, ...filling } } : base;
  const swept = Object.entries(base.sweep ?? {}).filter(
    ([key]) =>
      !(key in { ...changes.model, ...changes.model?.parameters, ...changes.sector, ...changes.solver }),
  );
  // A sweep runs the tasks whose tables are there, even empty.
  const present = TABLES.filter((table) => !isTaskName(table) || (base[table] ?? changes[table]));
  const merged: Config = Object.fromEntries(
    present.map((table) => [table, { ...tables[table], ...changes[table] }]),
  );
  // Named values are laid over one another name by name.
  if (merged.model?.parameters)
    merged.model.parameters = { ...tables.model?.parameters, ...merged.model.parameters };
  if (merged.output?.expectations)
    merged.output.expectations = { ...tables.output?.expectations, ...merged.output.expectations };
  // A key that a flag has fixed is no axis any more.
  const axis = changes.output?.against === undefined ? base.output?.against : undefined;
  if (axis && Object.hasOwn(base.sweep ?? {}, axis) && !swept.some(([key]) => key === axis))
    delete merged.output?.against;
  return {
    ...merged,
    ...(swept.length > 0 && { sweep: Object.fromEntries(swept) }),
  };
}
