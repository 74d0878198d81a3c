// Compiles the TypeScript layers and every AssemblyScript kernel (`*-kernels.as.ts`) into dist/.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import asc from "assemblyscript/asc";
import { bundle } from "./bundle.ts";

// Kernels own no memory: they get a shared one and are told addresses.
const KERNEL_FLAGS = [
  ...["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd,threads"],
  ...[
    "--importMemory",
    "--sharedMemory",
    "--noExportMemory",
    "--initialMemory",
    "1",
    "--maximumMemory",
    "65536",
  ],
];

async function compileKernel(source: string): Promise<void> {
  const target = join("dist", source.replace(/\.as\.ts$/, ".wasm"));
  const { error, stderr } = await asc.main([source, "--outFile", target, ...KERNEL_FLAGS]);
  if (error) throw new Error(`${source} does not compile:\n${stderr.toString()}`);
}

rmSync("dist", { recursive: true, force: true });
const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
// It runs beside the kernels' compiler.
const compiled = once(
  spawn(process.execPath, [join(typescript, "bin/tsc"), "-p", "tsconfig.build.json"], { stdio: "inherit" }),
  "exit",
);
for (const layer of ["solvers", "hamiltonians"]) {
  for (const file of readdirSync(layer, { recursive: true, encoding: "utf8" })) {
    if (file.endsWith("-kernels.as.ts")) await compileKernel(join(layer, file));
  }
}
if ((await compiled)[0] !== 0) throw new Error("The TypeScript source does not compile.");
await bundle();
