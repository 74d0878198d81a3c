import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Measurement, measure } from "./measure.ts";
import { isRight, type Row, TOLD } from "./rows.ts";

/** A shorter run is made three times, and the middle time counts. */
const SHORT_SECONDS = 5;

export interface Bench {
  /** The commands of this build, and of the one to compare it with. */
  ours: string;
  theirs?: string;
  threads: string;
  /** The folder of the rows' FCIDUMPs. */
  fcidumps?: string;
}

/** With neither measurement, the row was skipped. `theirs` is missing where that build cannot do the row. */
export interface Outcome {
  row: Row;
  ours?: Measurement;
  theirs?: Measurement;
}

interface Job {
  command: string;
  flags: string[];
  launcher?: string[];
}

function flagsOf(row: Row, { threads, fcidumps = "" }: Bench): string[] {
  const file = row.file ? ["--fcidump", join(fcidumps, row.file)] : [];
  return [
    ...row.flags.split(" "),
    ...file,
    ...(row.isOverRanks ? ["--threads", "1", "--mpi"] : ["--threads", threads]),
  ];
}

/** Asks `info`, since a build that lacks the memory would store the sector in part, and miss the energy at length. */
function canDo(row: Row, { command, flags }: Job): boolean {
  if (row.task)
    return spawnSync(process.execPath, [command, "--help"], { encoding: "utf8" }).stdout.includes(
      `\n  ${row.task.name} `,
    );
  const { status, stdout } = spawnSync(process.execPath, [command, "info", "--json", ...flags], {
    encoding: "utf8",
  });
  if (status !== 0) return false;
  const { obstacle, storage } = JSON.parse(stdout);
  return !obstacle && (row.maxError === undefined || storage === "dense");
}

/** The jobs take turns, so that a change in the machine's load falls on all of them. */
async function measureInTurn(row: Row, jobs: Job[]): Promise<Measurement[]> {
  const goal = row.maxError === undefined ? row.energy : undefined;
  const runs = jobs.map((): Measurement[] => []);
  for (let round = 0; round < 3; round++) {
    for (const [i, { command, flags, launcher }] of jobs.entries()) {
      if (round === 0 || row === TOLD || runs[i][0].seconds < SHORT_SECONDS)
        runs[i].push(await measure(flags, goal, command, row.task, launcher));
    }
  }
  return runs.map((all) => ({
    ...all.toSorted((a, b) => a.seconds - b.seconds)[all.length >> 1],
    megabytes: Math.max(...all.map(({ megabytes }) => megabytes)),
  }));
}

export async function compare(row: Row, bench: Bench): Promise<Outcome> {
  if (row.file && !(bench.fcidumps && existsSync(join(bench.fcidumps, row.file)))) return { row };
  if (row.isOverRanks && spawnSync("mpirun", ["--version"]).error) return { row };
  const launcher = row.isOverRanks ? ["mpirun", "-n", bench.threads] : [];
  const flags = flagsOf(row, bench);
  const other =
    row.isOverRanks || !bench.theirs
      ? null
      : { command: bench.theirs, flags: flagsOf({ ...row, flags: row.theirFlags ?? row.flags }, bench) };
  const [ours, theirs] = await measureInTurn(row, [
    { command: bench.ours, flags, launcher },
    ...(other && canDo(row, other) ? [other] : []),
  ]);
  return { row, ours, theirs };
}

/** A time means nothing beside ours unless it led to the energy. */
export const isComparable = ({ row, theirs }: Outcome): boolean =>
  theirs !== undefined && isRight(row, theirs.energy);

/** R in seconds, if some row needs it. */
export async function unitFor(outcomes: Outcome[], bench: Bench): Promise<number | undefined> {
  if (!bench.theirs || outcomes.every((outcome) => !outcome.ours || isComparable(outcome))) return undefined;
  const told =
    outcomes.find(({ row }) => row === TOLD)?.theirs ??
    (await measureInTurn(TOLD, [{ command: bench.theirs, flags: flagsOf(TOLD, bench) }]))[0];
  return told.seconds;
}
