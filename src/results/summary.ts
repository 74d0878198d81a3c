// One row for each point, with what only several points give: gaps and the twist average.

import type { SweptValues } from "../config/config.ts";
import { sweptTableOf } from "../config/keys.ts";
import type { Cell } from "../files/csv.ts";
import { expectationCells, expectationColumns } from "./columns.ts";
import type { AnyResult } from "./frame.ts";
import { foundFilling, mayFeelSpin, type Result, scalarObservables } from "./result.ts";

/** How a report shows several results. */
export interface Study {
  /** The key on the x axis of the curves. */
  against?: string;
  /** Whether they come from several files or folders, and not from one sweep. */
  isGathered?: boolean;
}

/** One task at one point. */
export interface Entry<Own extends AnyResult = Result> {
  /** The name of its point or its file. */
  name?: string;
  /** An entry of `solve` has none. */
  task?: string;
  /** The keys and parameters in which the entries differ. One that the method passes over is null. */
  values: SweptValues;
  result: Own | null;
  failure?: string | null;
  /** Why no state has the labels of this point. */
  skipped?: string | null;
}

export type SummaryRow = Record<string, Cell>;

const FILLING = ["up", "down", "electrons"];

const cellOf = (value: unknown): Cell =>
  value && typeof value === "object" ? JSON.stringify(value) : (value as Cell);

export const valueCells = (values: SweptValues): SummaryRow =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, cellOf(value)]));

/** A list gives a column for each entry: density0, density1, … */
export function withList(row: SummaryRow, name: string, values: number[]): SummaryRow {
  for (let i = 0; i < values.length; i++) row[name + i] = values[i];
  return row;
}

const keyWithout = ({ values }: Entry, keys: string[]): string =>
  JSON.stringify(Object.entries(values).filter(([key]) => !keys.includes(key)));

const energyOf = ({ result }: Entry): number => (result?.converged ? result.energy : Number.NaN);

/** A filling is "UP+DOWN", or the number of electrons where Sz is open. */
const fillingKey = (entry: Entry, filling: string | number): string =>
  `${keyWithout(entry, FILLING)} ${filling}`;

/** The fillings whose lowest energy a result gives. Without a field or terms, turning all spins over changes no energy. */
function fillingsOf({ input: { model } }: Result): (string | number)[] {
  const { up, down, electrons } = model;
  if (up === undefined || down === undefined) return electrons === undefined ? [] : [electrons];
  return [`${up}+${down}`, ...(mayFeelSpin(model) ? [] : [`${down}+${up}`])];
}

/** The key of the point that has this total spin, and is otherwise the entry's. */
const spinKey = (entry: Entry, spin: number): string => `${keyWithout(entry, ["totalSpin"])} S = ${spin}`;

/**
 * A gap is NaN where a point is missing. With the number of electrons open there is none, and with Sz open a spin gap
 * needs a swept total spin.
 */
function gapsOf(entry: Entry, energies: Map<string, number>): Record<string, number> {
  const { up = Number.NaN, down = Number.NaN, electrons } = entry.result?.input.model ?? {};
  const at = (filling: string | number): number => energies.get(fillingKey(entry, filling)) ?? Number.NaN;
  const lowest = (added: number): number => {
    if (electrons !== undefined) return at(electrons + added);
    const [more, fewer] = [Math.ceil, Math.floor].map((round) => round((up + down + added) / 2));
    return Math.min(at(`${more}+${fewer}`), at(`${fewer}+${more}`));
  };
  const own = Math.abs(up - down) > 1 || !entry.result?.converged ? Number.NaN : lowest(0);
  const [turned, { totalSpin }] = [up >= down ? 1 : -1, entry.values];
  // At one total spin, another Sz is the same multiplet.
  const ofNextSpin =
    typeof totalSpin === "number"
      ? (energies.get(spinKey(entry, totalSpin + 1)) ?? Number.NaN)
      : at(`${up + turned}+${down - turned}`);
  return {
    chargeGap: lowest(1) + lowest(-1) - 2 * own,
    twoParticleGap: (lowest(2) + lowest(-2) - 2 * own) / 2,
    pairBinding: own + lowest(-2) - 2 * lowest(-1),
    spinGap: ofNextSpin - energyOf(entry),
  };
}

function cellsOf(result: Result): SummaryRow {
  const { energy, errorEstimate, converged, stopReason, searched, degeneracy, sector, levels = [] } = result;
  const { pt2Energy, extrapolatedEnergy, extrapolationError, basis, limitedBy, energyPerSite, up, down } =
    result;
  return {
    ...{ energy, errorEstimate, converged, stopReason, searched, degeneracy },
    ...(foundFilling(result) && { up, down }),
    ...(sector.conserved && { conserved: sector.conserved }),
    ...{ momentum: cellOf(sector.momentum), irrep: sector.irrep, spinFlip: sector.spinFlip },
    ...(basis && { basis }),
    ...(limitedBy && { limitedBy }),
    ...(result.storage === "sparse" && { pt2Energy, extrapolatedEnergy, extrapolationError }),
    ...Object.fromEntries(levels.slice(1).map((level, k) => [`level${k + 2}`, level.energy])),
    ...scalarObservables(result),
    ...(energyPerSite !== undefined && { energyPerSite }),
  };
}

export function summaryRows(entries: Entry[]): SummaryRow[] {
  const [energies, byTwist] = [new Map<string, number>(), new Map<string, number[]>()];
  for (const entry of entries) {
    for (const filling of entry.result?.converged ? fillingsOf(entry.result) : [])
      energies.set(fillingKey(entry, filling), energyOf(entry));
    const { totalSpin } = entry.values;
    if (typeof totalSpin === "number") energies.set(spinKey(entry, totalSpin), energyOf(entry));
    if (entry.values.twist) byTwist.getOrInsert(keyWithout(entry, ["twist"]), []).push(energyOf(entry));
  }
  const named = expectationColumns(entries);
  const rows = entries.map((entry): SummaryRow => {
    const twisted = byTwist.get(keyWithout(entry, ["twist"])) ?? [];
    const derived = {
      ...gapsOf(entry, energies),
      twistAveragedEnergy: twisted.reduce((sum, energy) => sum + energy, 0) / twisted.length,
    };
    const cells = valueCells(entry.values);
    const swept = Object.entries(cells);
    return {
      ...cells,
      ...(entry.result
        ? { ...cellsOf(entry.result), ...expectationCells(entry.result, named) }
        : {
            energy: null,
            errorEstimate: null,
            converged: false,
            stopReason: entry.skipped ? "skipped" : entry.failure ? "failed" : "missing",
          }),
      // A swept label keeps the value that was asked for, though the result has a column of that name.
      ...Object.fromEntries(swept.filter(([key]) => sweptTableOf(key) === "sector" && cells[key] !== null)),
      ...Object.fromEntries(Object.entries(derived).filter(([, value]) => !Number.isNaN(value))),
    };
  });
  const blank = Object.fromEntries(rows.flatMap(Object.keys).map((column) => [column, null]));
  const hasSkips = entries.some(({ skipped }) => skipped);
  return entries.map(({ name, failure, skipped }, i) => ({
    ...blank,
    ...rows[i],
    point: name,
    failure,
    ...(hasSkips && { skipped }),
  }));
}

/** Those of `columns` in which some row has a value. */
export const filledColumns = (rows: SummaryRow[], columns: string[]): string[] =>
  columns.filter((column) => rows.some((row) => (row[column] ?? null) !== null));

export function describeValues(values: object): string {
  return Object.entries(values)
    .filter(([key, value]) => value !== null || sweptTableOf(key) !== "solver")
    .map(([key, value]) => `${key} = ${typeof value === "string" ? value : JSON.stringify(value)}`)
    .join(", ");
}
