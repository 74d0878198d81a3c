// Loaded before the command in every rank and thread. It makes the fault that FAULT describes, on the `ranks` it names.
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const { isMainThread } = require("node:worker_threads");

const { ranks, words, folder, inWrite, inRun, inWorker, marker, flushes = 3 } = JSON.parse(process.env.FAULT);
const rank = process.env.OMPI_COMM_WORLD_RANK ?? process.env.PMI_RANK;

const ACTIONS = {
  /** Tells its id, and waits to be killed. */
  halt() {
    fs.writeFileSync(`${marker}.new`, String(process.pid));
    fs.renameSync(`${marker}.new`, marker);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
  },
  throw() {
    throw new Error("a planted fault");
  },
  throwLater: () => setImmediate(ACTIONS.throw),
  fillDisk() {
    throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
  },
  SIGINT: () => process.kill(process.pid, "SIGINT"),
  SIGTERM: () => process.kill(process.pid, "SIGTERM"),
};

function plant() {
  if (!isMainThread) return inWorker && ACTIONS[inWorker]();
  if (words) process.argv.push(...words);
  if (folder) process.chdir(folder);
  // Faults wait until some checkpoints have been written. A team begins each order with `Atomics.store`.
  const [{ fsyncSync }, { store }] = [fs, Atomics];
  let [flushed, isDone] = [0, false];
  fs.fsyncSync = (file) => {
    if (++flushed > flushes && inWrite) ACTIONS[inWrite]();
    fsyncSync(file);
  };
  Atomics.store = (...values) => {
    if (flushed >= flushes && inRun && !isDone) {
      isDone = true;
      ACTIONS[inRun]();
    }
    return store(...values);
  };
  syncBuiltinESMExports();
}

if (rank !== undefined && ranks.includes(Number(rank))) plant();
