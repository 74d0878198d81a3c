// Bundles the command and the workers into dist/bin/, since start-up counts in every run. In CommonJS a module that is
// imported late is also run late, and so are the packages that it needs.

import { chmodSync, globSync, readFileSync, writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { type BuildOptions, build } from "esbuild";

const SHARED = {
  bundle: true,
  platform: "node",
  format: "cjs",
  external: ["cli-progress", "@observablehq/plot", "linkedom", "koffi"],
  define: { "import.meta": "meta" },
} satisfies BuildOptions;

/** esbuild leaves other characters in comments and patterns, and one of them doubles the size of the script in memory. */
const inAscii = (source: string): string =>
  source.replace(/\\\\|\\?([\u0080-\uffff])/g, (text, unit?: string) =>
    unit ? `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}` : text,
  );

/** src/cli/launch.ts runs it. */
async function bundleCommand(): Promise<void> {
  const outfile = "dist/bin/command.js";
  await build({
    ...SHARED,
    entryPoints: ["src/cli/main.ts"],
    outfile,
    supported: { "dynamic-import": false },
    banner: { js: '(function (require, module, meta) { "use strict";' },
    footer: { js: "})" },
  });
  const source = inAscii(readFileSync(outfile, "utf8"));
  writeFileSync(outfile, source);
  // V8 compiles a function only when it is first called. Its bytecode is valid under the flags with which it is stored.
  setFlagsFromString("--no-lazy");
  const script = new Script(source);
  setFlagsFromString("--lazy");
  writeFileSync("dist/bin/command.bytecode", script.createCachedData());
}

/** A worker gets every module that exports a `job`. */
async function bundleWorker(): Promise<void> {
  const loaders = globSync("{solvers,hamiltonians,src}/**/*.ts")
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => /^export const job\b/m.test(readFileSync(path, "utf8")))
    .map((path) => `"${path.replace(/ts$/, "js")}": () => import("./${path}")`);
  const contents = `import { serve } from "./solvers/runtime/worker.ts"; serve({ ${loaders.join(", ")} });`;
  await build({
    ...SHARED,
    stdin: { contents, resolveDir: "." },
    outfile: "dist/bin/worker.cjs",
    banner: { js: '"use strict"; const meta = { url: require("node:url").pathToFileURL(__filename).href };' },
  });
}

export async function bundle(): Promise<void> {
  const outfile = "dist/bin/main.js";
  await build({ entryPoints: ["src/cli/launch.ts"], outfile, bundle: true, platform: "node", format: "esm" });
  chmodSync(outfile, 0o755);
  await Promise.all([bundleCommand(), bundleWorker()]);
}
