// Reading a file as it was, also after it has been replaced. To hold it open would not do: Windows refuses to
// replace an open file, and on NFS a reader loses one that another node replaces.
import {
  closeSync,
  copyFileSync,
  fstatSync,
  linkSync,
  openSync,
  readSync,
  realpathSync,
  statSync,
  utimesSync,
} from "node:fs";
import { discardDraft, draftBeside } from "./drafts.ts";

/** So that other machines do not take it for a killed run's. */
const TOUCH_MILLISECONDS = 3600e3;

export interface KeptFile {
  size: number;
  /** Fills `bytes` from the position `at`, and gives their number, which is less at the end of the file. */
  read(bytes: Uint8Array, at: number): number;
  close(): void;
}

function readFully(file: number, bytes: Uint8Array, at: number): number {
  let done = 0;
  for (let read = 1; read > 0 && done < bytes.length; done += read)
    read = readSync(file, bytes, done, bytes.length - done, at + done);
  return done;
}

/** A hard link, which takes no room. Null where none can be made, as in a folder that is only for reading. */
function secondNameOf(path: string): string | null {
  let name: string | null = null;
  try {
    const target = realpathSync(path);
    if (!statSync(target).isFile()) return null;
    name = draftBeside(target);
    try {
      linkSync(target, name);
    } catch (error) {
      if (process.platform !== "win32") throw error;
      copyFileSync(target, name);
    }
    return name;
  } catch {
    if (name) discardDraft(name);
    return null;
  }
}

function touch(path: string): void {
  try {
    const { atime, mtime } = statSync(path);
    // It sets the time of the last change of status, and no other.
    utimesSync(path, atime, mtime);
  } catch {
    // A later read tells if the file has gone.
  }
}

export function keepFile(path: string): KeptFile {
  const name = secondNameOf(path);
  if (name === null) {
    const file = openSync(path, "r");
    return {
      size: fstatSync(file).size,
      read: (bytes, at) => readFully(file, bytes, at),
      close: () => closeSync(file),
    };
  }
  const timer = setInterval(touch, TOUCH_MILLISECONDS, name).unref();
  return {
    size: statSync(name).size,
    read(bytes, at) {
      const file = openSync(name, "r");
      try {
        return readFully(file, bytes, at);
      } finally {
        closeSync(file);
      }
    },
    close() {
      clearInterval(timer);
      discardDraft(name);
    },
  };
}
