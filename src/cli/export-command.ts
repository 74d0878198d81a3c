import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { understand } from "../config/understand.ts";
import { checkWritable, refuseOverwriting, writeOutput } from "../files/output.ts";
import { fcidumpLines, matrixMarketLines } from "../tasks/export.ts";
import { configOf, type Flags } from "./flags.ts";
import { printJson, printText } from "./standard-output.ts";

/** A gzip file may have several members. */
function* zipped(pieces: Iterable<string>): Generator<Uint8Array> {
  for (const piece of pieces) yield gzipSync(piece);
}

export async function exportCommand(path: string | undefined, flags: Flags): Promise<void> {
  const [input, out] = [understand(configOf(path, flags)), String(flags.out)];
  const name = basename(out).toLowerCase().replace(/\.gz$/, "");
  const format = name.endsWith(".mtx") ? "Matrix Market" : /fcidump|intdump/.test(name) ? "FCIDUMP" : null;
  if (!format)
    throw new InputError(`--out = "${out}": the name must tell the format; end it in .mtx or .fcidump.`);
  refuseOverwriting([["--out", out]], {
    "the config file": path,
    "the Hamiltonian's file": input.model.fcidump ?? input.model.matrix ?? input.model.unitCell?.wannier90,
  });
  checkWritable("--out", out);
  const pieces =
    format === "FCIDUMP"
      ? [(await fcidumpLines(input)).join("")]
      : await matrixMarketLines(input, (warning) => console.error(`Note: ${warning}`));
  writeOutput("--out", out, /\.gz$/i.test(out) ? zipped(pieces) : pieces);
  if (format === "FCIDUMP" && Object.keys(input.sector).length > 0)
    console.error("Note: an FCIDUMP holds the whole model, so [sector] was not used.");
  await (flags.json ? printJson({ out, format }) : printText(`Wrote ${out} as ${format}.`));
}
