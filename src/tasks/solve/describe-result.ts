import { describeLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import type { Theorem } from "../../../hamiltonians/symmetry/theorems.ts";
import { costRow, STOP_TEXTS } from "../../report/describe-task.ts";
import { formatCount, formatEnergy, formatError, formatTable, TINY_ENERGY } from "../../report/table.ts";
import {
  foundFilling,
  inWords,
  mayFeelSpin,
  type Result,
  type StoreLimit,
  scalarObservables,
} from "../../results/result.ts";

const LIMIT_TEXTS: Record<StoreLimit, string> = {
  memory: STOP_TEXTS.memory,
  compression: "NOT converged: the compression is too coarse",
  selection: "NOT converged: reached threshold or maxStored",
};

export const THEOREM_NAMES: Record<Theorem, string> = {
  lieb: "Lieb's theorem",
  "perron-frobenius": "the Perron–Frobenius theorem",
  marshall: "Marshall's theorem",
  "lieb-mattis": "the Lieb–Mattis theorem",
};

/** The fillings that a search went through, or null if it had just one. */
function openFillingsOf({ sector, input, up, down }: Result): string | null {
  const { model } = input;
  const { method, referenceUp, referenceDown } = input.solver;
  if ((up === null || down === null) && (method !== "auto" || (referenceUp ?? referenceDown)))
    return "the fillings that H joins to the reference's";
  if (sector.up === undefined && up !== null && down !== null) return null;
  if (model.electrons !== undefined || model.kind === "heisenberg") return "every Sz";
  if ((model.up ?? model.down) === undefined) return "every filling";
  return `every number of ${model.up === undefined ? "up" : "down"} electrons`;
}

function fillingInWords({ up, down, input }: Result): string {
  if (up !== null || down !== null) return `${up ?? "mixed"} up, ${down ?? "mixed"} down`;
  const { electrons, kind } = input.model;
  if (kind === "heisenberg") return "one on each site; H does not conserve Sz";
  return electrons === undefined ? "H conserves neither up nor down" : `${electrons}; H does not conserve Sz`;
}

function scopeOf(result: Result): string {
  const { input, searched, converged, up, down } = result;
  if (!searched) return "not known to be the ground state";
  const open = openFillingsOf(result);
  // Another filling may then lie lower.
  const { chemicalPotential, kind = "hubbard" } = input.model;
  const isOneOfMany =
    !open && (mayFeelSpin(input.model) || chemicalPotential !== undefined || kind !== "hubbard");
  const state =
    Object.keys(input.sector).length > 0
      ? "the lowest state within the given sector"
      : "the ground state, over all sectors";
  const scope = open ? `, at ${open}` : isOneOfMany ? `, at ${up}+${down} electrons` : "";
  return `${converged ? "" : "an upper bound on "}${state}${scope}`;
}

function storageOf({ storage, stored, storedX, input }: Result): string {
  return storage === "sparse" && input.solver.method !== "auto"
    ? `sparse, ${formatCount(storedX)} entries of x and ${formatCount(stored)} of z`
    : `${storage}, ${formatCount(stored)} coordinates`;
}

/** A run with fixed numbers of up and down electrons sees one member of each spin multiplet. */
function degeneracyOf(result: Result, count: number): string {
  const [{ reference, observables, levels, input }, open] = [result, openFillingsOf(result)];
  if (!reference) return formatCount(count);
  if (open) return `${formatCount(count)}, counting ${open}`;
  const counted = `${formatCount(count)}, counting only Sz = ${(reference.up.length - reference.down.length) / 2}`;
  const spin = input.sector.totalSpin ?? observables?.totalSpin ?? levels?.[0]?.totalSpin;
  return spin ? `${counted}; a multiplet of spin ${spin} has ${2 * spin + 1} values of Sz` : counted;
}

/** An energy within `tol` of zero has no digits to show. */
function energyFormatOf({ energy, input }: Result): typeof formatEnergy {
  const isTiny = Math.abs(energy) < TINY_ENERGY && Math.abs(energy) > (input.solver.tol ?? 0);
  return isTiny ? (value) => value?.toExponential(6) ?? "-" : formatEnergy;
}

/** Rounding must not leave a sign before zero. */
const formatMean = (value: number): string => (Number(value.toFixed(6)) + 0).toFixed(6);

function formatExpectation(mean: number | [number, number]): string {
  if (typeof mean === "number") return formatMean(mean);
  const [re, im] = mean.map(formatMean);
  return im.startsWith("-") ? `${re} - ${im.slice(1)}j` : `${re} + ${im}j`;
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
    leadingProjectedEnergy = null,
    basis,
    limitedBy,
  } = result;
  const shown = energyFormatOf(result);
  const rows = [
    ["energy", shown(result.energy)],
    ["error estimate", formatError(result.errorEstimate)],
    result.energyPerSite !== undefined && ["energy per site", shown(result.energyPerSite)],
    foundFilling(result) && ["electrons", fillingInWords(result)],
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
    leadingProjectedEnergy !== null &&
      shown(leadingProjectedEnergy) !== shown(projectedEnergy) && [
        "leading projected",
        `${shown(leadingProjectedEnergy)} against the determinant of largest weight`,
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
    ...Object.entries(result.expectations ?? {}).map(([name, mean]) => [
      `⟨${name}⟩`,
      formatExpectation(mean),
    ]),
    ["storage", storageOf(result)],
    result.ranks !== undefined && ["MPI ranks", formatCount(result.ranks)],
    ["status", `${limitedBy ? LIMIT_TEXTS[limitedBy] : STOP_TEXTS[result.stopReason]}; ${scopeOf(result)}`],
    costRow(result),
  ];
  return rows.filter((row) => row !== false);
}

export const describeResult = (result: Result): string => formatTable(summaryOf(result));
