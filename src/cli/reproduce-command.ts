import { join } from "node:path";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { usableCores } from "../../solvers/runtime/machine.ts";
import { nearest } from "../config/spellings.ts";
import { formatCsv } from "../files/csv.ts";
import { makeFolder, writeOutput } from "../files/output.ts";
import { formatDuration, formatRecords } from "../report/table.ts";
import { EXPERIMENTS } from "../reproduce/catalogue.ts";
import type { Findings } from "../reproduce/experiment.ts";
import { configOfFlags, type Flags, wholeFlag } from "./flags.ts";
import { printJson, printText } from "./standard-output.ts";

async function save(folder: string, name: string, { rows, figures }: Findings): Promise<string[]> {
  const files: Record<string, string> = { [`${name}.csv`]: formatCsv(rows) };
  for (const figure of figures) {
    files[`${name}-${figure.name}.csv`] = formatCsv(figure.points);
    files[`${name}-${figure.name}.svg`] = (await import("../figures/draw.ts")).drawSvg(figure);
  }
  for (const [file, content] of Object.entries(files)) writeOutput("--out", join(folder, file), content);
  return Object.keys(files);
}

export async function reproduceCommand(name: string | undefined, flags: Flags): Promise<void> {
  if (name === undefined) {
    const experiments = EXPERIMENTS.map(({ name, time, subject }) => ({ name, time, subject }));
    return flags.json ? printJson({ experiments }) : printText(formatRecords(experiments));
  }
  const experiment = EXPERIMENTS.find((known) => known.name === name.toLowerCase());
  if (!experiment) {
    const names = EXPERIMENTS.map((known) => known.name);
    throw new InputError(
      `reproduce ${name}: unknown name; did you mean ${nearest(name, names)}? There are ${names.join(", ")}.`,
    );
  }
  const { seed = 1, threads = usableCores() } = configOfFlags(flags).solver ?? {};
  const [runs, folder] = [wholeFlag(flags, "runs", 10000), String(flags.out)];
  makeFolder("--out", folder);
  const onTrial = (done: number, total: number): void => {
    if (!flags.quiet && Math.floor((20 * done) / total) > Math.floor((20 * (done - 1)) / total))
      console.error(`${formatDuration(process.uptime())}  ${done} of ${total} runs`);
  };
  const findings = await experiment.run({ runs, seed, threads, onTrial });
  const shown = findings.rows.map(({ label, ...row }) => (label ? { ...row, method: label } : row));
  try {
    await (flags.json ? printJson({ rows: findings.rows }) : printText(formatRecords(shown)));
  } finally {
    console.error(`Wrote ${(await save(folder, experiment.name, findings)).join(", ")} in ${folder}.`);
  }
}
