// npm run bench [-- ROW... --threads N]. HUBBARD_FCI_YARDSTICK may name a script that prints its own seconds.
import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { formatTable } from "../src/report/table.ts";
import { type Measurement, measure } from "./measure.ts";
import { ROWS, type Row } from "./rows.ts";

/** A short row is run three times, and the middle time counts. */
const SHORT_SECONDS = 5;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { threads: { type: "string", default: "2" } },
});
const rows = ROWS.filter(({ name }) => positionals.length === 0 || positionals.includes(name));
if (rows.length < positionals.length)
  throw new Error(`The rows are ${ROWS.map(({ name }) => name).join(", ")}.`);

const script = process.env.HUBBARD_FCI_YARDSTICK;
const readings: number[] = [];

/** It varies from minute to minute, so it is read before each row, and the median counts. */
function readYardstick(): void {
  if (script) readings.push(Number(execFileSync(process.execPath, [script], { encoding: "utf8" })));
}

const folder = process.env.HUBBARD_FCI_FCIDUMPS;

const median = <T>(items: T[], size: (item: T) => number): T =>
  items.toSorted((a, b) => size(a) - size(b))[items.length >> 1];

/** Null if the row's file is not at hand. */
async function run(row: Row): Promise<Measurement | null> {
  if (row.file && !folder) return null;
  console.error(`Row ${row.name} …`);
  readYardstick();
  const flags = [
    ...row.flags.split(" "),
    "--threads",
    values.threads,
    ...(row.file ? ["--fcidump", `${folder}/${row.file}`] : []),
  ];
  const goal = row.maxError === undefined ? row.exact : undefined;
  const runs = [await measure(flags, goal)];
  if (runs[0].seconds < SHORT_SECONDS) runs.push(await measure(flags, goal), await measure(flags, goal));
  return {
    ...median(runs, ({ seconds }) => seconds),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

function cellsOf(row: Row, measured: Measurement | null, yardstick?: number): string[] {
  if (!measured)
    return [
      row.name,
      row.work,
      ...new Array<string>(6).fill("-"),
      "skipped: HUBBARD_FCI_FCIDUMPS is not set",
    ];
  const { seconds, energy, megabytes } = measured;
  const error = energy - row.exact;
  const isWrong = !(row.maxError === undefined ? error <= 0 : Math.abs(error) <= row.maxError);
  if (isWrong) process.exitCode = 1;
  const maxSeconds = yardstick && row.targetYardsticks && yardstick * row.targetYardsticks;
  const faults = [
    isWrong && "WRONG ENERGY",
    maxSeconds && seconds > maxSeconds && "too slow",
    megabytes > row.targetMegabytes && "too large",
  ].filter(Boolean);
  return [
    ...[
      row.name,
      row.work,
      seconds.toFixed(2),
      yardstick ? (seconds / yardstick).toPrecision(3) : "-",
      String(row.targetYardsticks ?? `${row.targetR} R`),
    ],
    ...[
      megabytes.toFixed(0),
      String(row.targetMegabytes),
      error.toExponential(1),
      faults.join(", ") || (maxSeconds ? "met" : "-"),
    ],
  ];
}

const header = ["row", "work", "seconds", "yardsticks", "target", "peak MB", "target", "error", "verdict"];
const measured: (Measurement | null)[] = [];
for (const row of rows) measured.push(await run(row));
const yardstick: number | undefined = median(readings, Number);
if (yardstick) console.log(`One yardstick is ${yardstick} s, the median of ${readings.join(", ")}.`);
console.log(
  formatTable([header, ...rows.map((row, i) => cellsOf(row, measured[i], yardstick))], [2, 3, 4, 5, 6, 7]),
);
