import { closeSync, openSync, writeSync } from "node:fs";
import type { Progress } from "../../solvers/runtime/monitor.ts";
import { causeOf } from "./file-error.ts";
import { unwritable } from "./output.ts";
import { headOf } from "./text.ts";

/** Every trace starts with these. A new column goes last, since scripts read columns by their place. */
const COLUMNS = [
  "columnAccesses",
  "energy",
  "projectedEnergy",
  "stored",
  "seconds",
  "errorEstimate",
] as const;

const MEASURES = ["epsObj", "epsEnergy", "epsTan"] as const;

const LAST = ["storedX", "leadingProjectedEnergy"] as const;

export type TracePoint = Pick<Progress, (typeof COLUMNS | typeof MEASURES)[number] | (typeof LAST)[number]>;

const HEADER = COLUMNS.join(",");

export const isTrace = (path: string): boolean => headOf(path, HEADER.length)?.toString() === HEADER;

const MAX_HEADER_BYTES = 1024;

const columnsIn = (path: string): string[] =>
  String(headOf(path, MAX_HEADER_BYTES))
    .split(/[\r\n]/)[0]
    .split(",");

/** The convergence history as CSV. Each line is written at once, so the file can be watched. */
export class Trace {
  /** Set if a write failed. The run goes on without its trace. */
  warning: string | null = null;
  private readonly file: number;

  private readonly columns: string[];

  constructor(
    private readonly path: string,
    withMeasures: boolean,
    goesOn: boolean,
  ) {
    const appends = goesOn && isTrace(path);
    this.columns = appends ? columnsIn(path) : [...COLUMNS, ...(withMeasures ? MEASURES : []), ...LAST];
    try {
      this.file = openSync(path, appends ? "a" : "w");
    } catch (error) {
      throw unwritable("output.trace", path, error);
    }
    if (!appends) this.writeLine(this.columns);
  }

  add(point: TracePoint): void {
    const row: Record<string, string | number | null | undefined> = {
      ...point,
      seconds: process.uptime().toFixed(4),
    };
    this.writeLine(this.columns.map((column) => row[column] ?? ""));
  }

  close(): void {
    closeSync(this.file);
  }

  private writeLine(cells: readonly (string | number)[]): void {
    try {
      if (!this.warning) writeSync(this.file, `${cells.join(",")}\n`);
    } catch (error) {
      this.warning = `The trace ${this.path} is incomplete: ${causeOf(error)}.`;
    }
  }
}
