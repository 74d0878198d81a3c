import type { Cell } from "../files/csv.ts";

/** Columns padded to their widest cell; those in `rightAligned` hold numbers. */
export function formatTable(rows: string[][], rightAligned: number[] = []): string {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  const pad = (cell: string, column: number): string =>
    rightAligned.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** With thousands marked. `toLocaleString` would add 20 ms to every start. */
export function formatCount(count: number): string {
  return count < 2 ** 53 ? String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",") : count.toPrecision(6);
}

/** Below this size, fixed decimals would hide the digits of an energy. */
export const TINY_ENERGY = 1e-5;

export const formatEnergy = (energy: number | null): string => (energy === null ? "-" : energy.toFixed(10));

export const formatError = (error: number | null): string =>
  error === null ? "unknown" : error.toExponential(1);

export function formatDuration(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 2 : 0)} s`;
  return seconds < 6000 ? `${(seconds / 60).toFixed(0)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A table with the keys as its header. */
export function formatRecords(records: Record<string, Cell>[]): string {
  const columns = [...new Set(records.flatMap(Object.keys))];
  const text = (cell: Cell): string =>
    Number.isInteger(cell) ? formatCount(cell as number) : String(cell ?? "-");
  const numeric = [...columns.keys()].filter((i) =>
    records.some((record) => typeof record[columns[i]] === "number"),
  );
  return formatTable(
    [columns, ...records.map((record) => columns.map((column) => text(record[column])))],
    numeric,
  );
}
