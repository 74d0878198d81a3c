// The tables of column accesses.
import { recipeOf } from "../../solvers/coordinate/catalogue.ts";
import type { DescentSettings } from "../../solvers/coordinate/settings.ts";
import type { Cell } from "../files/csv.ts";
import { type Effort, type Findings, methodLabelled, rowHead } from "./experiment.ts";
import { DENSE_TABLES, type PaperRow, SIX_ELECTRON_TABLE } from "./paper-tables.ts";
import { DENSE_SIZE, denseStart, MODEL_SHIFT, SIX_ELECTRONS } from "./setups.ts";
import { type Matrix, operatorFor, runTrials, type TrialOutcome } from "./trial.ts";

/** A run that needs more passes than this over the matrix counts as not converging. */
const MAX_PASSES = 5000;

/** The median counts a run that failed as endless, so it is null if half of them did. */
export function summarise(outcomes: TrialOutcome[], paper: number | null): Record<string, Cell> {
  const costs = outcomes
    .map(({ stopReason, columnAccesses }) => (stopReason === "tolerance" ? columnAccesses : Infinity))
    .sort((a, b) => a - b || 0);
  const finite = (value: number): number | null => (Number.isFinite(value) ? Math.round(value) : null);
  const median = finite((costs[(costs.length - 1) >> 1] + costs[costs.length >> 1]) / 2);
  const failed = outcomes.filter(({ stopReason }) => stopReason !== "tolerance");
  return {
    columnAccesses: median,
    paper,
    ratio: median === null || paper === null ? null : Number((median / paper).toFixed(3)),
    least: finite(costs[0]),
    most: finite(costs[costs.length - 1]),
    runs: costs.length,
    failed: failed.length,
    stopReason: median === null ? failed[0].stopReason : "tolerance",
  };
}

async function accessTable(
  matrix: Matrix,
  dimension: number,
  table: PaperRow[],
  start: Partial<DescentSettings>,
  effort: Effort,
): Promise<Findings> {
  const methods = table.map(([label, batch]) => methodLabelled(label, batch));
  const trials = methods.flatMap((method, row) =>
    Array.from({ length: recipeOf(method.method).pick === "sampled" ? effort.runs : 1 }, (_, run) => ({
      row,
      settings: { ...method, ...start, stopOn: "eps-obj" as const, tol: 1e-6, seed: effort.seed + run },
      maxColumns: MAX_PASSES * dimension,
    })),
  );
  const outcomes = await runTrials(matrix, trials, effort);
  const rows = methods.map((method, row) => ({
    ...rowHead(method, dimension),
    ...summarise(
      outcomes.filter((_, index) => trials[index].row === row),
      table[row][2],
    ),
  }));
  return { rows, figures: [] };
}

export function sixElectronTable(effort: Effort): Promise<Findings> {
  const { dimension } = operatorFor(SIX_ELECTRONS);
  return accessTable(SIX_ELECTRONS, dimension, SIX_ELECTRON_TABLE, { shift: MODEL_SHIFT }, effort);
}

/** `column` is the matrix's place in `DENSE_TABLES`. */
export function denseTable(
  leading: number,
  offset: number,
  column: number,
  effort: Effort,
): Promise<Findings> {
  const table = DENSE_TABLES.map(([label, batch, ...accesses]): PaperRow => [label, batch, accesses[column]]);
  return accessTable(
    { leading, offset, size: DENSE_SIZE, seed: effort.seed },
    DENSE_SIZE,
    table,
    denseStart(),
    effort,
  );
}
