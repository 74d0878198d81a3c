// npm run bench [-- ROW... --against COMMIT_OR_FOLDER --threads N]
import { parseArgs } from "node:util";
import { InputError } from "../solvers/runtime/input-error.ts";
import { commandIn, commandOf } from "./builds.ts";
import { type Bench, compare, type Outcome, unitFor } from "./compare.ts";
import { isRight, rowsNamed } from "./rows.ts";
import { formatOutcomes } from "./table.ts";

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { against: { type: "string" }, threads: { type: "string", default: "2" } },
  });
  const { against, threads } = values;
  const rows = rowsNamed(positionals);
  if (!/^[1-9]\d*$/.test(threads)) throw new InputError(`--threads ${threads}: give a whole number above 0.`);
  const bench: Bench = {
    ours: commandIn("."),
    theirs: against && commandOf(against, "."),
    threads,
    fcidumps: process.env.HUBBARD_FCI_FCIDUMPS,
  };
  const outcomes: Outcome[] = [];
  let unit: number | undefined;
  try {
    for (const row of rows) {
      console.error(`Row ${row.name} …`);
      outcomes.push(await compare(row, bench));
    }
    unit = await unitFor(outcomes, bench);
  } finally {
    // A row that fails does not cost the rows before it.
    console.log(formatOutcomes(outcomes, against, unit));
  }
  if (outcomes.some(({ row, ours }) => ours && !isRight(row, ours.energy))) process.exitCode = 1;
}

// A signal's default action would leave the temporary build behind.
process.on("SIGINT", () => process.exit(130));

try {
  await main();
} catch (error) {
  const isBadFlag = (error as NodeJS.ErrnoException).code?.startsWith("ERR_PARSE_ARGS");
  if (!(error instanceof InputError || isBadFlag)) throw error;
  console.error(`error: ${(error as Error).message}`);
  process.exitCode = 2;
}
