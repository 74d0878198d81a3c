import { formatTable } from "../src/report/table.ts";
import { isComparable, type Outcome } from "./compare.ts";
import type { Measurement } from "./measure.ts";
import { isRight, type Row } from "./rows.ts";

const OURS = ["seconds", "peak MB", "error"];
const THEIRS = ["its seconds", "its peak MB", "its error", "speed-up", "memory ratio"];

function figures(row: Row, measured?: Measurement): string[] {
  if (!measured) return ["-", "-", "-"];
  const { seconds, megabytes, energy } = measured;
  return [seconds.toFixed(2), megabytes.toFixed(0), (energy - row.energy).toExponential(1)];
}

function ratios(outcome: Outcome, unit?: number): string[] {
  const { ours, theirs } = outcome;
  if (ours && theirs && isComparable(outcome))
    return [`${(theirs.seconds / ours.seconds).toFixed(2)}x`, (ours.megabytes / theirs.megabytes).toFixed(2)];
  return [ours && unit ? `takes ${(ours.seconds / unit).toFixed(2)} R` : "-", "-"];
}

function remark(outcome: Outcome, against?: string): string {
  const { row, ours, theirs } = outcome;
  if (!ours && row.isOverRanks) return "skipped: there is no mpirun";
  if (!ours) return `skipped: HUBBARD_FCI_FCIDUMPS does not name a folder with ${row.file}`;
  if (Number.isNaN(ours.energy)) return "BREAKS A SUM RULE";
  if (!isRight(row, ours.energy)) return "WRONG ENERGY";
  if (!against || isComparable(outcome)) return "";
  return `${against} ${theirs ? "misses the energy" : "cannot do it"}`;
}

/** `against` names the other build, and `unit` is R in seconds. */
export function formatOutcomes(outcomes: Outcome[], against?: string, unit?: number): string {
  const columns = against ? [...OURS, ...THEIRS] : OURS;
  const lines = outcomes.map((outcome) => [
    outcome.row.name,
    ...figures(outcome.row, outcome.ours),
    ...(against ? [...figures(outcome.row, outcome.theirs), ...ratios(outcome, unit)] : []),
    remark(outcome, against),
  ]);
  return [
    formatTable(
      [["row", ...columns, ""], ...lines],
      columns.map((_, i) => i + 1),
    ),
    against &&
      `Against ${against}. The speed-up is its time over ours; the memory ratio is our peak over its.`,
    unit && `R = ${unit.toFixed(2)} s is its median time of three for the row told.`,
  ]
    .filter(Boolean)
    .join("\n");
}
