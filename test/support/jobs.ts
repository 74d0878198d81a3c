// The command as an MPI job, which may have a planted fault.
import { spawn } from "node:child_process";
import { resolve } from "node:path";
import { onTestFinished } from "vitest";
import { COMMAND } from "./command.ts";
import { launcher } from "./mpi.ts";

/** `words` is split at its spaces. rank-faults.cjs explains `fault`. */
export function job(library, ranks, words, skip, { fault, env, cwd } = {}) {
  const [program, ...options] = launcher(library, ranks, skip);
  const planted = fault && {
    FAULT: JSON.stringify(fault),
    NODE_OPTIONS: `--require ${JSON.stringify(resolve("test/support/rank-faults.cjs"))}`,
  };
  const child = spawn(program, [...options, COMMAND, ...words.split(" ")], {
    env: { ...process.env, ...planted, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    cwd,
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  onTestFinished(() => child.kill());
  return new Promise((done) => child.on("close", (status) => done({ status, ...output })));
}

/** The command's own messages, without the launcher's. */
export const errorsIn = (stderr) => stderr.split("\n").filter((line) => line.startsWith("error: "));
