// The commands and their flags.
import { setFlagsFromString } from "node:v8";
import { Command, CommanderError, Option } from "commander";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { EXIT } from "../results/exit-status.ts";
import { VERSION } from "../results/version.ts";
import { namesOf, TASKS, taskNamed } from "../tasks/registry.ts";
import { reportFailure } from "./failure.ts";
import { addConfigFlags, type Flags } from "./flags.ts";
import { isSpeaker, joinRanks } from "./ranks.ts";
import { printPieces } from "./standard-output.ts";

// With less inlining the hot loops are compiled sooner, which a run of a few seconds feels.
setFlagsFromString("--max-inlined-bytecode-size-cumulative=400");

const STATUSES = "Exit status: 0 converged, 2 bad input, 3 stopped short, 130 or 143 after a signal.";

const afterHelp = (name: string): string => `${taskNamed(name).examples}\n\n${STATUSES}`;

const JSON_HELP = "print one JSON object, and nothing else, on stdout";

// The ranks are joined before anything is read, so that bad input gets one message and not one from each.
const isRank = process.argv.includes("--mpi");

/** The help or the version, which Commander would write without waiting to hear of a failure. */
const asked: string[] = [];

const program = new Command("hubbard-fci")
  .description(
    "Ground states of Hubbard models and molecules by Davidson's method, selected CI or coordinate descent.",
  )
  .version(VERSION)
  .addHelpText("afterAll", ({ command }) => afterHelp(command.name()))
  .configureOutput({
    writeOut: (text) => isSpeaker() && asked.push(text),
    outputError: (text, write) => isRank || write(text),
  })
  .exitOverride();

const CONFIG = ["[config]", "a TOML or JSON file; a flag overrides it"];

function configCommand(name: string, description: string, [argument, help] = CONFIG): Command {
  const command = program.command(name).description(description);
  command.argument(argument, help);
  if (!["info", "export"].includes(name))
    command.option("--mpi", "split each vector over the ranks that mpirun or srun has started");
  command.option("--json", JSON_HELP);
  // A hundred flags for each command would cost every run some milliseconds.
  return process.argv.includes(name) ? addConfigFlags(command) : command;
}

const OUT_HELP = "write the table to this CSV file";

// Each command loads its own code, since start-up counts in every run.
for (const task of TASKS) {
  const command = configCommand(task.name, task.help);
  if (task.rows) command.option("--out <file>", OUT_HELP);
  command
    .option("--quiet", "show no progress")
    .action(async (path: string | undefined, flags: Flags) =>
      (await import("./run-command.ts")).taskCommand(task, path, flags),
    );
}

configCommand("resume", "go on with a saved run", [
  "<checkpoint>",
  "a file that --checkpoint wrote; flags may change its limits",
])
  .option("--out <file>", `of ${namesOf(TASKS.filter(({ rows }) => rows))}: ${OUT_HELP}`)
  .option("--quiet", "show no progress")
  .action(async (path: string, flags: Flags) =>
    (await import("./run-command.ts")).resumeCommand(path, flags),
  );

configCommand("info", "show sectors, reference determinant and memory, without solving")
  .option("--ranks <number>", "for a run with --mpi on so many: the memory and the traffic of one")
  .action(async (path: string | undefined, flags: Flags) =>
    (await import("./info-command.ts")).infoCommand(path, flags),
  );

configCommand("export", "write the Hamiltonian as FCIDUMP, or one sector as Matrix Market")
  .requiredOption("--out <file>", "ending in .fcidump or .mtx, and then .gz if it is to be compressed")
  .action(async (path: string | undefined, flags: Flags) =>
    (await import("./export-command.ts")).exportCommand(path, flags),
  );

configCommand("sweep", "run a grid of calculations, here or on Slurm", [
  "<config>",
  "a file with a [sweep] table, and any of [spectrum], [thermal] and [evolve]; a flag overrides it",
])
  .requiredOption("--out <folder>", "for the results; a rerun does only what is missing there")
  .option("--slurm", "submit the missing work as a job array")
  .option("--dry-run", "print the job script, and change nothing")
  .addOption(
    new Option("--collect", "only write the summary of what is there").conflicts(["slurm", "dryRun"]),
  )
  .addOption(
    new Option("--task <number>", "run one task, as the job script does").conflicts([
      "slurm",
      "dryRun",
      "collect",
    ]),
  )
  .option("--quiet", "show no progress")
  .action(async (path: string, flags: Flags) =>
    (await import("./sweep-command.ts")).sweepCommand(path, flags),
  );

program
  .command("report")
  .description("draw results as one self-contained HTML page")
  .argument("<result...>", `files that ${namesOf(TASKS)} printed with --json, or the folder of a sweep`)
  .requiredOption("--out <file>", "the page")
  .option("--title <text>", "of the page")
  .option("--against <key>", "the x axis of the curves: a key in which the results differ")
  .action(async (paths: string[], flags: Flags) =>
    (await import("./report-command.ts")).reportCommand(paths, flags),
  );

program
  .command("reproduce")
  .description("reproduce the paper's tables and figures, beside its numbers")
  .argument("[name]", "an experiment; without one, they are listed")
  .option("--runs <number>", "repeats of each stochastic row of a table; the paper has 100", "5")
  .option("--seed <number>", "of the random matrices and methods (default 1)")
  .option("--threads <number>", "runs at the same time (default: all cores)")
  .option("--out <folder>", "for the CSV and SVG files", "reproduced")
  .option("--json", JSON_HELP)
  .option("--quiet", "show no progress")
  .action(async (name: string | undefined, flags: Flags) =>
    (await import("./reproduce-command.ts")).reproduceCommand(name, flags),
  );

// A log that cannot be written is no reason to lose the run, and `printPieces` tells of a result that cannot.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

async function runCommand(): Promise<void> {
  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (isRank && error.exitCode !== 0) throw new InputError(error.message.replace(/^error: /, ""));
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
    await printPieces(asked);
  }
}

export async function main(): Promise<void> {
  try {
    await (isRank ? joinRanks(runCommand) : runCommand());
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}
