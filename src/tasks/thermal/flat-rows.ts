// The rows of a thermal average as those of a CSV file, with one number in each column.
import { sitesOfLattice } from "../../../hamiltonians/models/parameters.ts";
import { sitesOfGraph } from "../../../hamiltonians/models/site-bonds.ts";
import { KEYS } from "../../config/keys.ts";
import { freeColumn } from "../../results/named-means.ts";
import type { SummaryRow } from "../../results/summary.ts";
import { expectationParts, THERMAL_QUANTITIES, type ThermalResult } from "./result.ts";

/** An expectation has the columns NAME and NAMEError. If a row or a sweep may need either, they begin with "expectations.". */
function expectationColumns({ rows, input }: ThermalResult): string[] {
  const taken = new Set([
    ...[...THERMAL_QUANTITIES, "energyPerSite"].flatMap((name) => [name, `${name}Error`]),
    ...["temperature", "point", "totalSpin"],
    ...Object.keys({ ...KEYS.model, ...input.model.parameters }),
  ]);
  return rows
    .slice(0, 1)
    .flatMap(expectationParts)
    .map(({ label }) => {
      const column = freeColumn(label, (own) => taken.has(own) || taken.has(`${own}Error`));
      taken.add(column).add(`${column}Error`);
      return column;
    });
}

/** The results of earlier versions get their energy per site here, so that a sweep may mix them with new ones. */
export function flatRows(result: ThermalResult): SummaryRow[] {
  const { lattice, ...model } = result.input.model;
  const sites = lattice ? sitesOfLattice({ ...model, lattice }) : model.bonds && sitesOfGraph(model);
  const columns = expectationColumns(result);
  return result.rows.map((row) => {
    const { expectations: _, expectationsError: __, ...numbers } = row;
    const flat: SummaryRow = {
      ...numbers,
      ...(sites && { energyPerSite: row.energy / sites, energyPerSiteError: row.energyError / sites }),
    };
    for (const [k, { value, error }] of expectationParts(row).entries())
      [flat[columns[k]], flat[`${columns[k]}Error`]] = [value, error];
    return flat;
  });
}
