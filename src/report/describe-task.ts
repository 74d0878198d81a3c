// What people read of the results of all tasks.

import type { StopReason } from "../../solvers/runtime/monitor.ts";
import type { AnyResult, PiecedResult } from "../results/frame.ts";
import { formatCount, formatDuration, formatEnergy, formatTable } from "./table.ts";

export const STOP_TEXTS: Record<StopReason, string> = {
  tolerance: "converged",
  "max-columns": "NOT converged: reached maxColumns",
  "max-time": "NOT converged: reached maxTime",
  memory: "NOT converged: reached the limit of what may be stored",
  stalled: "NOT converged: stalled",
  diverged: "NOT converged: diverged",
  interrupted: "NOT converged: interrupted",
};

export const costRow = ({ columnAccesses, seconds }: AnyResult): string[] => [
  "cost",
  `${formatCount(columnAccesses)} column accesses, ${formatDuration(seconds)}`,
];

/** What a task that works in pieces prints. */
export interface TaskText<Own> {
  /** Each row is a name and a value. */
  facts(result: Own): string[][];
  /** Its first row is the header. */
  table(result: Own): string[][];
}

export const fixed = (value: number, digits: number): string =>
  (Number(value.toFixed(digits)) + 0).toFixed(digits);

export const levelRows = (name: string, energy: number | null, degeneracy: number | null): string[][] =>
  energy === null
    ? []
    : [
        [
          name,
          `${formatEnergy(energy)}${(degeneracy ?? 1) > 1 ? `, averaged over its ${degeneracy} states` : ""}`,
        ],
      ];

export const taskFacts = <Own extends PiecedResult>(text: TaskText<Own>, result: Own): string[][] => [
  ...text.facts(result),
  ...(result.basis ? [["basis", result.basis]] : []),
  ["status", `${STOP_TEXTS[result.stopReason] ?? result.stopReason}${result.partial ? "; PARTIAL" : ""}`],
  costRow(result),
];

export function describeInTables<Own extends PiecedResult>(text: TaskText<Own>, result: Own): string {
  const table = text.table(result);
  const numeric = [...table[0].keys()].slice(1);
  return [
    formatTable(taskFacts(text, result)),
    ...(table.length > 1 ? [formatTable(table, numeric)] : []),
  ].join("\n\n");
}
