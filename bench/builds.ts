import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../solvers/runtime/input-error.ts";

/** The command of a built folder. */
export const commandIn = (folder: string): string => join(folder, "dist/bin/main.js");

function run(cwd: string, program: string, ...words: string[]): void {
  const { status, error, stdout, stderr } = spawnSync(program, words, { cwd, encoding: "utf8" });
  if (status !== 0) throw new Error(`${program} ${words.join(" ")} failed:\n${error ?? stdout + stderr}`);
}

function lockfileIn(folder: string): string | null {
  const path = join(folder, "package-lock.json");
  return existsSync(path) ? readFileSync(path, "utf8") : null;
}

/** Builds a commit of the repository in `project`, in a folder that lasts as long as this process. */
function buildCommit(commit: string, project: string): string {
  const folder = mkdtempSync(join(tmpdir(), "hubbard-fci-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  run(project, "git", "archive", "--output", join(folder, "source.tar"), commit);
  run(folder, "tar", "-xf", "source.tar");
  if (lockfileIn(folder) === lockfileIn(project)) {
    symlinkSync(resolve(project, "node_modules"), join(folder, "node_modules"), "junction");
    run(folder, "npm", "run", "build");
  } else {
    // This builds too, through the script `prepare`.
    run(folder, "npm", "ci");
  }
  return folder;
}

/** The command of `against`: a folder that is built already, or else a commit of `project`, which is built now. */
export function commandOf(against: string, project: string): string {
  // npm runs a script in the project's root, and keeps the caller's folder in INIT_CWD.
  const built = commandIn(resolve(process.env.INIT_CWD ?? "", against));
  if (existsSync(built)) return built;
  const { status, stdout } = spawnSync(
    "git",
    ["rev-parse", "--verify", "--end-of-options", `${against}^{commit}`],
    { cwd: project, encoding: "utf8" },
  );
  if (status !== 0)
    throw new InputError(
      `--against ${against}: this is neither a commit nor a folder with ${commandIn("")}.`,
    );
  console.error(`Building ${against} …`);
  return commandIn(buildCommit(stdout.trim(), project));
}
