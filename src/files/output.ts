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
import { discardDraft, draftBeside } from "./drafts.ts";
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

/** What a file system says that has no such flush, as many network mounts. The data are written all the same. */
const NO_FLUSH = ["EINVAL", "ENOTSUP", "EOPNOTSUPP", "ENOSYS"];
/** A folder may also refuse to be opened, as any does on Windows. */
const NO_FOLDER_FLUSH = [...NO_FLUSH, "EACCES", "EPERM", "EISDIR", "EBADF"];

function flush(path: string, mode: "r" | "r+", harmless: string[]): void {
  try {
    const file = openSync(path, mode);
    try {
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
  } catch (error) {
    if (!harmless.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
  }
}

/** Makes an empty draft of `path` that no other run shares, and gives its path. */
export function beginDraft(path: string): string {
  const draft = draftBeside(targetOf(path));
  closeSync(openSync(draft, "wx"));
  return draft;
}

type Content = string | Iterable<string | Uint8Array>;

/** Fails if the draft has gone, so that its rest cannot pass for the whole. */
export function appendToDraft(draft: string, content: Content): void {
  const file = openSync(draft, constants.O_WRONLY | constants.O_APPEND);
  try {
    for (const piece of typeof content === "string" ? [content] : content) writeFileSync(file, piece);
  } finally {
    closeSync(file);
  }
}

/** Waits until what this machine has written to the draft is on the disk. */
export const flushDraft = (draft: string): void => flush(draft, "r+", NO_FLUSH);

/** Renames drafts that have been flushed, each to the path that it was begun for. */
export function putInPlace(...files: [draft: string, path: string][]): void {
  const targets = files.map(([, path]) => targetOf(path));
  for (const [i, [draft]] of files.entries()) renameSync(draft, targets[i]);
  for (const folder of new Set(targets.map(dirname))) flush(folder, "r", NO_FOLDER_FLUSH);
}

/** For files that belong together: none is replaced until all have been written. */
export function replaceFiles(files: [path: string, content: Content][]): void {
  const written: [draft: string, path: string][] = [];
  try {
    for (const [path, content] of files) {
      const draft = beginDraft(path);
      written.push([draft, path]);
      appendToDraft(draft, content);
      flushDraft(draft);
    }
    putInPlace(...written);
  } catch (error) {
    for (const [draft] of written) discardDraft(draft);
    throw error;
  }
}

/** The file is either as it was or whole and new, wherever the process dies. */
export const replaceFile = (path: string, content: Content): void => replaceFiles([[path, content]]);

/** Fails now if `replaceFile` would fail later, and leaves the file alone. */
export function checkWritable(key: string, path: string): void {
  try {
    rmSync(beginDraft(path));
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
      // Inode numbers pass 2⁵³ on Lustre and NTFS, where doubles would take neighbouring files for one.
      const stats = statSync(path, { bigint: true });
      if (!stats.isFile()) return null;
      // A file system without such numbers gives 0 for every file.
      return stats.ino === 0n ? realpathSync(path) : `${stats.dev} ${stats.ino}`;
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
