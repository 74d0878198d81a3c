import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { onTestFinished } from "vitest";

/** Until the test ends, a call of `fs[name]` fails with `code` if `fails` says so of its arguments. */
export function failCalls(name, code, fails = () => true) {
  const original = fs[name];
  fs[name] = (...words) => {
    if (fails(...words)) throw Object.assign(new Error(`${code}: ${name}`), { code });
    return original(...words);
  };
  syncBuiltinESMExports();
  onTestFinished(() => {
    fs[name] = original;
    syncBuiltinESMExports();
  });
}

/** Gives a function that fills the disk for the drafts of `path`. */
export function fullDiskFor(path) {
  let isFull = false;
  failCalls("openSync", "ENOSPC", (name) => isFull && `${name}`.startsWith(path) && name.endsWith(".part"));
  return () => {
    isFull = true;
  };
}

export const draftsIn = (folder) => fs.readdirSync(folder).filter((name) => name.endsWith(".part"));
