import { join } from "node:path";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { sweptTableOf } from "../config/keys.ts";
import { checkReportPath } from "../report/report-path.ts";
import { formatEnergy, formatRecords } from "../report/table.ts";
import { expectationColumns } from "../results/columns.ts";
import { EXIT } from "../results/exit-status.ts";
import { isOfSolve } from "../results/result.ts";
import { describeValues, type Entry, filledColumns } from "../results/summary.ts";
import { jobScript, shellWord } from "../slurm/job-script.ts";
import { jobArrays, submit } from "../slurm/submit.ts";
import { collect } from "../sweep/collect.ts";
import { SUMMARY, SweepFolder } from "../sweep/folder.ts";
import { runLocally, type Watcher } from "../sweep/local.ts";
import { pointsOf, requireGoodPoint, requireGoodRanks, requireSwept } from "../sweep/points.ts";
import { isResult, isWriter, type Sweep, tasksOf } from "../sweep/tasks.ts";
import { byTask } from "../tasks/registry.ts";
import { configOf, type Flags, wholeFlag } from "./flags.ts";
import { progressDisplay } from "./progress.ts";
import { withRanks } from "./ranks.ts";
import { catchSignals } from "./signals.ts";
import { printJson, printPieces, printText } from "./standard-output.ts";

/** Beside the swept keys; summary.csv has them all. */
const SHOWN = [
  "task",
  "energy",
  "gap",
  "stopReason",
  "up",
  "down",
  "momentum",
  "irrep",
  "degeneracy",
  "doubleOccupancy",
  "chargeGap",
  "pairBinding",
  "spinGap",
  "twistAveragedEnergy",
];

/** A point that ends within so many seconds gets just its one line. */
const QUIET_SECONDS = 2;

function watcherFor({ points }: Sweep, flags: Flags): Watcher {
  return async ({ name, point, command }, run) => {
    const display = await progressDisplay(flags.quiet === true, QUIET_SECONDS);
    const outcome = await run(display.show).finally(display.close);
    const heading = `${command ? `${command} at ${point.name}` : name} of ${points.length}  ${describeValues(point.values)}`;
    if (typeof outcome === "string") console.error(`${heading}  failed: ${outcome}`);
    else if (flags.quiet) return outcome;
    else if (!isResult(outcome)) console.error(`${heading}  skipped: ${outcome.skipped}`);
    else
      console.error(
        [
          `${heading}  ${isOfSolve(outcome) ? `${formatEnergy(outcome.energy)}  ` : ""}${outcome.stopReason}`,
          ...outcome.warnings,
        ].join("\n  Note: "),
      );
    return outcome;
  };
}

async function runOneTask(
  sweep: Sweep,
  claim: () => void,
  flags: Flags,
  signal: AbortSignal,
): Promise<number> {
  const tasks = await tasksOf(sweep, "recorded");
  const task = tasks[wholeFlag(flags, "task", tasks.length) - 1];
  if (isWriter(sweep)) claim();
  const watcher = watcherFor(sweep, { ...flags, quiet: flags.quiet || !isWriter(sweep) });
  const outcome = (await runLocally(sweep, [task], signal, watcher))?.outcome;
  if (typeof outcome === "string") return EXIT.badInput;
  return !outcome || !isResult(outcome) || outcome.converged
    ? EXIT.converged
    : outcome.stopReason === "max-time"
      ? EXIT.outOfTime
      : EXIT.stoppedShort;
}

async function summarise(sweep: Sweep, flags: Flags): Promise<number> {
  const { entries, rows, tables } = await collect(sweep);
  const { report, title, against } = sweep.config.output ?? {};
  if (report !== undefined)
    for (const warning of await (await import("../report/page.ts")).saveReport(
      report,
      title,
      byTask(entries),
      { against },
    ))
      console.error(`Note: ${warning}`);
  const named = expectationColumns(entries.filter(({ task }) => !task) as Entry[]).map(
    ({ column }) => column,
  );
  const columns = filledColumns(rows, [...Object.keys(entries[0].values), ...SHOWN, ...named]);
  const shown = rows.map((row) =>
    Object.fromEntries(
      columns.map((column) => [
        column,
        typeof row[column] === "number" && sweptTableOf(column) !== "solver"
          ? Number(row[column].toFixed(8))
          : row[column],
      ]),
    ),
  );
  await (flags.json ? printJson({ rows, ...tables }) : printText(formatRecords(shown)));
  const files = [
    join(sweep.folder.path, SUMMARY),
    ...Object.keys(tables).map((task) => sweep.folder.fileOf(task, "csv")),
  ];
  if (!flags.quiet)
    console.error(`Wrote ${files.join(", ")}${report === undefined ? "" : ` and ${report}`}.`);
  const possible = entries.filter(({ skipped }) => !skipped);
  if (possible.length === 0) console.error(`No point of the sweep can exist: ${entries[0].skipped}`);
  if (possible.every(({ failure }) => failure)) return EXIT.badInput;
  return possible.every(({ result }) => result?.converged) ? EXIT.converged : EXIT.stoppedShort;
}

async function useSlurm(sweep: Sweep, flags: Flags, claim: () => void): Promise<void> {
  const { arrays, queued } = await jobArrays(sweep, flags.dryRun === true);
  if (flags.dryRun) {
    const scripts = arrays.map(jobScript);
    if (scripts.length === 0) console.error("Every task is done.");
    return flags.json ? printJson({ scripts }) : printPieces([scripts.join("\n")]);
  }
  claim();
  const jobs = arrays.map((array) => {
    const job = submit(array);
    console.error(`Submitted job ${job}, with ${array.indices.length} tasks.`);
    return job;
  });
  if (queued > 0) console.error(`${queued} tasks were in the queue already.`);
  const words = process.argv.slice(2).map((word) => (word === "--slurm" ? "--collect" : shellWord(word)));
  await (flags.json
    ? printJson({ jobs })
    : printText(`Collect the results with: hubbard-fci ${words.join(" ")}`));
}

/** It changes nothing. The function that it also gives marks the folder as this sweep's. */
async function openSweep(path: string, flags: Flags): Promise<[Sweep, () => void]> {
  const config = configOf(path, flags);
  const points = pointsOf(config);
  requireSwept("output.against", config.output?.against, Object.keys(config.sweep ?? {}));
  requireGoodPoint(config, points);
  requireGoodRanks(config, flags.mpi === true);
  const folder = new SweepFolder(String(flags.out));
  const claim = await folder.check(config, flags.task !== undefined);
  return [{ config, points: folder.numbered(config), folder }, claim];
}

export async function sweepCommand(path: string, flags: Flags): Promise<void> {
  if (flags.task !== undefined) {
    const { signal, status } = catchSignals();
    return withRanks(flags, async (ranks) => {
      const [sweep, claim] = await openSweep(path, flags);
      const own = await runOneTask({ ...sweep, ranks }, claim, flags, signal);
      process.exitCode = status() ?? own;
    });
  }
  if (flags.mpi)
    throw new InputError(
      "--mpi: ranks run one task of a sweep; give --task too, or submit them all with --slurm --ranks N.",
    );
  const [sweep, claim] = await openSweep(path, flags);
  const { config } = sweep;
  if (flags.dryRun) return useSlurm(sweep, flags, claim);
  if (flags.collect && !sweep.folder.isSweep)
    throw new InputError(
      `--out = "${flags.out}": there is no sweep in this folder to collect; check the path.`,
    );
  if (flags.slurm) return useSlurm(sweep, flags, claim);
  // The folder records which sectors the tasks count.
  const tasks = flags.collect ? [] : await tasksOf(sweep);
  claim();
  const { signal, status } = catchSignals();
  if (config.output?.report !== undefined) checkReportPath("output.report", config.output.report);
  if (!flags.collect) await runLocally(sweep, tasks, signal, watcherFor(sweep, flags));
  const own = await summarise(sweep, flags);
  process.exitCode = status() ?? own;
}
