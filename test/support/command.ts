import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const COMMAND = resolve("dist/bin/main.js");

const wordsOf = (parts) => parts.flatMap((part) => (Array.isArray(part) ? part : part.split(" ")));

/** A string is split at its spaces; an array's items stay whole. */
export const run = (...parts) =>
  spawnSync(process.execPath, [COMMAND, ...wordsOf(parts)], { encoding: "utf8", maxBuffer: 2 ** 28 });

export function start(...parts) {
  const child = spawn(process.execPath, [COMMAND, ...wordsOf(parts)]);
  let stdout = "";
  child.stdout.on("data", (chunk) => {
    stdout += chunk;
  });
  const firstProgress = new Promise((done) => child.stderr.once("data", done));
  child.stderr.resume();
  const ended = new Promise((done) => child.on("close", (status) => done({ status, stdout })));
  onTestFinished(() => child.kill("SIGKILL"));
  return { child, firstProgress, ended };
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "hubbard-fci-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function saved(content, name = "a file") {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

export function skipSaying(reason, skip) {
  console.warn(`Skipped: ${reason}.`);
  return skip(reason);
}

/** The path of a program from a Debian package. Without it, the test is skipped and says so. */
export function needs(program, skip) {
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  return (
    folders.map((folder) => join(folder, program)).find(existsSync) ??
    skipSaying(`${program} is not installed`, skip)
  );
}

/** Gives a function that runs Python code with NumPy and returns what it prints. Debian's Python may not be first on the PATH. */
export function numpy(skip) {
  const python =
    ["/usr/bin/python3", "python3"].find((name) => spawnSync(name, ["-c", "import numpy"]).status === 0) ??
    skipSaying("NumPy is not installed", skip);
  return (code, cwd) => execFileSync(python, ["-c", code], { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
}

/** An expression for a child's peak memory in kB. On Linux its `maxRSS` starts at that of the process which spawned it. */
export const PEAK_KILOBYTES =
  process.platform === "linux"
    ? 'parseInt(process.getBuiltinModule("fs").readFileSync("/proc/self/status", "utf8").split("VmHWM:")[1])'
    : "process.resourceUsage().maxRSS";
