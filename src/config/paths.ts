import type { Config, OutputConfig, TableName } from "./config.ts";
import { modelChangesIn } from "./couplings.ts";
import { KEYS } from "./keys.ts";
import type { UnitCellConfig } from "./schema/model-config.ts";

/** The Wannier90 files of the model, of a sweep over unit cells and of a quench. */
export const wannierPathsIn = (config: Config): string[] =>
  [config.model, config.sweep, ...modelChangesIn(config)]
    .flatMap((table) => (table?.unitCell ?? []) as UnitCellConfig | UnitCellConfig[])
    .flatMap(({ wannier90 }) => wannier90 ?? []);

/** A copy of a config, with every path changed. */
export function mapPaths(config: Config, change: (path: string) => string): Config {
  const inCell = (cell: UnitCellConfig): UnitCellConfig =>
    cell.wannier90 === undefined ? cell : { ...cell, wannier90: change(cell.wannier90) };
  const tables = Object.entries(config).map(([table, entries]: [string, object | undefined]) => {
    // The only paths that can be swept are the model's, each with a list of values.
    const keys = KEYS[table === "sweep" ? "model" : (table as TableName)];
    const changed = Object.entries(entries ?? {}).map(([name, value]) => {
      if (keys[name]?.role === "changes" && value) return [name, mapPaths({ model: value }, change).model];
      if (name === "unitCell" && value) return [name, table === "sweep" ? value.map(inCell) : inCell(value)];
      if (keys[name]?.kind !== "path") return [name, value];
      return [name, table === "sweep" ? (value as string[]).map((path) => change(path)) : change(value)];
    });
    return [table, Object.fromEntries(changed)];
  });
  return Object.fromEntries(tables);
}

export const densityMatrixPaths = (prefix: string): Record<"oneBody" | "twoBody", string> => ({
  oneBody: `${prefix}.rdm1.npy`,
  twoBody: `${prefix}.rdm2.npy`,
});

export const statePaths = (
  prefix: string,
): Record<"amplitudes" | "determinants" | "orbitals" | "basis", string> => ({
  amplitudes: `${prefix}.amplitudes.npy`,
  determinants: `${prefix}.determinants.npy`,
  orbitals: `${prefix}.orbitals.npy`,
  basis: `${prefix}.basis.npy`,
});

/** The NumPy files that a run may write, each with its key. */
export const arrayOutputs = ({ densityMatrices, state }: OutputConfig): [key: string, path: string][] => {
  const keyed = (key: string, paths: Record<string, string>): [string, string][] =>
    Object.values(paths).map((path) => [key, path]);
  return [
    ...(densityMatrices === undefined
      ? []
      : keyed("output.densityMatrices", densityMatrixPaths(densityMatrices))),
    ...(state === undefined ? [] : keyed("output.state", statePaths(state))),
  ];
};
