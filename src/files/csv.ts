import { joinedPieces } from "./pieces.ts";

export type Cell = string | number | boolean | null | undefined;

function field(cell: Cell): string {
  // `String` gives the same digits, but V8 caches them, and a long table then fills the heap with garbage.
  if (Number.isFinite(cell)) return JSON.stringify(cell);
  if (typeof cell !== "string") return String(cell ?? "");
  // A spreadsheet would run text that starts like a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

type Records = Iterable<Record<string, Cell>>;

function* csvLines(records: Records): Generator<string> {
  const keys = new Set<string>();
  for (const record of records) for (const key in record) keys.add(key);
  const columns = [...keys];
  yield `${columns.map(field).join(",")}\n`;
  for (const record of records) yield `${columns.map((column) => field(record[column])).join(",")}\n`;
}

/** The columns are the keys, in the order in which they first occur. So the records are gone through twice. */
export const csvPieces = (records: Records): Iterable<string> => joinedPieces(csvLines(records));

export const formatCsv = (records: Records): string => [...csvPieces(records)].join("");
