// Writing files so that a failure loses nothing.
import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { causeOf } from "./file-error.ts";

/** `key` names the path in a message: "--out" or "output.checkpoint". */
export const unwritable = (key: string, path: string, error: unknown): InputError =>
  new InputError(`${key} = "${path}": cannot be written (${causeOf(error)}); give another path.`);

export function makeFolder(key: string, path: string): void {
  try {
    mkdirSync(path, { recursive: true });
    accessSync(path, constants.W_OK);
  } catch (error) {
    throw unwritable(key, path, error);
  }
}

/** A link is followed, so that the file behind it is the one replaced. */
function targetOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && !stats.isFile())
    throw new Error(stats.isDirectory() ? "it is a folder" : "it is not a plain file");
  return stats ? realpathSync(path) : path;
}

function flush(path: string): void {
  const file = openSync(path, "r");
  try {
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

type Content = string | Iterable<string | Uint8Array>;

/** For files that belong together: none is replaced until all have been written. */
export function replaceFiles(files: [path: string, content: Content][]): void {
  const targets = files.map(([path]) => targetOf(path));
  const drafts: string[] = [];
  try {
    for (const [i, [, content]] of files.entries()) {
      const draft = `${targets[i]}.part`;
      const file = openSync(draft, "w");
      drafts.push(draft);
      try {
        for (const piece of typeof content === "string" ? [content] : content) writeFileSync(file, piece);
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
    }
    for (const [i, draft] of drafts.entries()) renameSync(draft, targets[i]);
  } catch (error) {
    for (const draft of drafts) rmSync(draft, { force: true });
    throw error;
  }
  // Windows cannot open a folder, and needs no such flush.
  if (process.platform !== "win32") for (const target of targets) flush(dirname(target));
}

/** The file is either as it was or whole and new, wherever the process dies. */
export const replaceFile = (path: string, content: Content): void => replaceFiles([[path, content]]);

/** Fails now if `replaceFile` would fail later, and leaves the file alone. */
export function checkWritable(key: string, path: string): void {
  try {
    const draft = `${targetOf(path)}.part`;
    closeSync(openSync(draft, "w"));
    rmSync(draft);
  } catch (error) {
    throw unwritable(key, path, error);
  }
}

export function writeOutput(key: string, path: string, content: Content): void {
  try {
    replaceFile(path, content);
  } catch (error) {
    throw error instanceof InputError ? error : unwritable(key, path, error);
  }
}

/** Refuses an output that is one of the files that the command reads, or another of its outputs. */
export function refuseOverwriting(
  outputs: [key: string, path: string | undefined][],
  inputs: Record<string, string | undefined>,
): void {
  const identity = (path: string): string | null => {
    try {
      const stats = statSync(path);
      return stats.isFile() ? `${stats.dev} ${stats.ino}` : null;
    } catch {
      return resolve(path);
    }
  };
  const taken = new Map(
    Object.entries(inputs).flatMap(([name, path]) => (path ? [[identity(path), name] as const] : [])),
  );
  for (const [key, path] of outputs) {
    const own = path && identity(path);
    if (!own) continue;
    if (taken.has(own))
      throw new InputError(`${key} = "${path}": that is ${taken.get(own)} itself; give another path.`);
    taken.set(own, key);
  }
}
