import { describeLabels } from "../../hamiltonians/symmetry/sectors.ts";
import type { Theorem } from "../../hamiltonians/symmetry/theorems.ts";
import { inWords, type Result, type StoreLimit, scalarObservables } from "../results/result.ts";
import { costRow, STOP_TEXTS } from "./describe-task.ts";
import { formatCount, formatEnergy, formatError, formatTable, TINY_ENERGY } from "./table.ts";

const LIMIT_TEXTS: Record<StoreLimit, string> = {
  memory: STOP_TEXTS.memory,
  compression: "NOT converged: the compression is too coarse",
  selection: "NOT converged: reached threshold or maxStored",
};

export const THEOREM_NAMES: Record<Theorem, string> = {
  lieb: "Lieb's theorem",
  "perron-frobenius": "the Perron–Frobenius theorem",
};

function scopeOf({ input, searched, converged }: Result): string {
  if (!searched) return "not known to be the ground state";
  const state =
    Object.keys(input.sector).length > 0
      ? "the lowest state within the given sector"
      : "the ground state, over all sectors";
  return converged ? state : `an upper bound on ${state}`;
}

function storageOf({ storage, stored, storedX, input }: Result): string {
  return storage === "sparse" && input.solver.method !== "auto"
    ? `sparse, ${formatCount(storedX)} entries of x and ${formatCount(stored)} of z`
    : `${storage}, ${formatCount(stored)} coordinates`;
}

/** A run has fixed numbers of up and down electrons, so it sees one member of each spin multiplet. */
function degeneracyOf({ reference, observables, levels, input }: Result, count: number): string {
  if (!reference) return formatCount(count);
  const counted = `${formatCount(count)}, counting only Sz = ${(reference.up.length - reference.down.length) / 2}`;
  const spin = input.sector.totalSpin ?? observables?.totalSpin ?? levels?.[0]?.totalSpin;
  return spin ? `${counted}; a multiplet of spin ${spin} has ${2 * spin + 1} values of Sz` : counted;
}

/** An energy within `tol` of zero has no digits to show. */
function energyFormatOf({ energy, input }: Result): typeof formatEnergy {
  const isTiny = Math.abs(energy) < TINY_ENERGY && Math.abs(energy) > (input.solver.tol ?? 0);
  return isTiny ? (value) => value?.toExponential(6) ?? "-" : formatEnergy;
}

/** The rows that people read of a result, each a name and a value. */
export function summaryOf(result: Result): string[][] {
  const {
    sector,
    sectors,
    sectorProof,
    degeneracy,
    extrapolatedEnergy = null,
    extrapolationError = null,
    pt2Energy = null,
    exactEnergy,
    projectedEnergy,
    basis,
    limitedBy,
  } = result;
  const shown = energyFormatOf(result);
  const rows = [
    ["energy", shown(result.energy)],
    ["error estimate", formatError(result.errorEstimate)],
    exactEnergy !== undefined && ["exact energy", `${shown(exactEnergy)} in this sector`],
    pt2Energy !== null && ["with second order", shown(pt2Energy)],
    extrapolatedEnergy !== null && [
      "extrapolated",
      `${shown(extrapolatedEnergy)} ± ${formatError(extrapolationError)}`,
    ],
    [
      "projected energy",
      projectedEnergy === null ? "none: the state does not overlap the reference" : shown(projectedEnergy),
    ],
    ["reference energy", shown(result.referenceEnergy)],
    basis !== undefined && ["basis", basis],
    ["sector", `${describeLabels(sector)}, dimension ${formatCount(sector.dimension)}`],
    result.input.sector.totalSpin !== undefined && [
      "total spin asked for",
      String(result.input.sector.totalSpin),
    ],
    sectorProof !== null && ["sector proof", `by ${THEOREM_NAMES[sectorProof]}`],
    sectors.length > 1 && [
      "sectors tried",
      `${sectors.filter(({ energy }) => energy !== null).length} of ${sectors.length}, ${sectors.filter(({ dropped }) => dropped).length} dropped`,
    ],
    degeneracy !== null && ["degeneracy", degeneracyOf(result, degeneracy)],
    ...(result.levels ?? []).map((level, k) => [
      `level ${k + 1}`,
      `${shown(level.energy)}  ${describeLabels(level)}${typeof level.totalSpin === "number" ? `, S = ${level.totalSpin}` : ""}`,
    ]),
    ...Object.entries(scalarObservables(result)).map(([name, value]) => [
      inWords(name),
      value?.toFixed(6) ?? "mixed",
    ]),
    ["storage", storageOf(result)],
    result.ranks !== undefined && ["MPI ranks", formatCount(result.ranks)],
    ["status", `${limitedBy ? LIMIT_TEXTS[limitedBy] : STOP_TEXTS[result.stopReason]}; ${scopeOf(result)}`],
    costRow(result),
  ];
  return rows.filter((row) => row !== false);
}

export const describeResult = (result: Result): string => formatTable(summaryOf(result));
