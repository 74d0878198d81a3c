#!/usr/bin/env node
// The command's entry. To load and compile its modules would take longer than a small model does, so the build joins
// them into one script, and stores V8's bytecode beside it. Another version of V8 refuses that, and compiles anew.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";
import { builtFile } from "../../solvers/runtime/built-file.ts";
import { restartIfLimited } from "./restart.ts";

type Bundle = (require: NodeJS.Require, module: { exports: object }, meta: { url: string }) => void;

function loadCommand(): typeof import("./main.ts") {
  const url = builtFile("bin/command.js");
  const cachedData = readFileSync(builtFile("bin/command.bytecode"));
  const script = new Script(readFileSync(url, "latin1"), { filename: url.href, cachedData });
  const module = { exports: {} as typeof import("./main.ts") };
  (script.runInThisContext() as Bundle)(createRequire(url), module, { url: url.href });
  return module.exports;
}

await restartIfLimited();
await loadCommand().main();
