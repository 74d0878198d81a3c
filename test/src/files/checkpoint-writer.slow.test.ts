import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { openCheckpoint } from "../../../src/files/checkpoint.ts";
import { run, scratchFolder } from "../../support/command.ts";
import { draftsIn } from "../../support/faults.ts";
import { errorsIn, job } from "../../support/jobs.ts";
import { LIBRARIES } from "../../support/mpi.ts";

const MODEL = "--lattice 12 --up 5 --down 5 --U 4";
const QUIET = "--json --quiet --threads 1";
const solving = (path) => `solve ${MODEL} ${QUIET} --mpi --checkpoint ${path} --checkpoint-interval 1e-9`;
const resuming = (path) => `resume ${path} --json --quiet --checkpoint-interval 1000`;
const resultOf = ({ stdout, stderr }) => JSON.parse(stdout || JSON.stringify(stderr));

let alone = null;
function exact() {
  alone ??= resultOf(run(`solve ${MODEL} ${QUIET} --basis site`));
  return alone;
}

/** The file must be whole, and hold each coordinate of a unit vector once. */
function headerOf(path) {
  const { header, sectors, close } = openCheckpoint(path);
  const states = sectors.filter(({ state }) => state);
  expect(states.length).toBeGreaterThan(0);
  for (const { state, labels } of states) {
    const names = new Set();
    for (const { rows, columns } of state.chunks())
      for (const [i, row] of rows.entries()) names.add(`${row} ${columns[i]}`);
    expect([state.count, names.size]).toEqual([labels.dimension, labels.dimension]);
  }
  close();
  return header;
}

function expectFinished(output) {
  expect(resultOf(output)).toMatchObject({ converged: true, energy: expect.closeTo(exact().energy, 6) });
  expect(output.status).toBe(0);
}

describe.for(LIBRARIES)("under %s", (library) => {
  test.for(["inRun", "inWrite"])(
    "a rank killed %s ends the job, which resumes anywhere",
    async (when, { skip }) => {
      const folder = scratchFolder();
      const [path, copy, marker] = ["run.ckpt", "copy.ckpt", "pid"].map((name) => join(folder, name));
      const ended = job(library, 2, solving(path), skip, { fault: { ranks: [1], [when]: "halt", marker } });
      await vi.waitUntil(() => existsSync(marker), { timeout: 60_000 });
      expect(draftsIn(folder)).toHaveLength(when === "inWrite" ? 1 : 0);
      const before = readFileSync(path);
      process.kill(Number(readFileSync(marker, "utf8")), "SIGKILL");
      expect((await ended).status).toBeGreaterThan(0);
      expect(readFileSync(path).equals(before)).toBe(true);
      expect(headerOf(path)).toMatchObject({ ranks: 2, stopReason: null });
      copyFileSync(path, copy);
      expectFinished(await job(library, 3, `${resuming(path)} --mpi`, skip));
      expectFinished(run(resuming(copy)));
      expect([headerOf(path).ranks, headerOf(copy).ranks, draftsIn(folder)]).toEqual([3, undefined, []]);
    },
  );

  test.for([
    ["SIGINT", [1], 130],
    ["SIGTERM", [0, 1], 143],
  ])("%s to the ranks %j stops all with a checkpoint", async ([signal, ranks, status], { skip }) => {
    const path = join(scratchFolder(), "run.ckpt");
    const output = await job(library, 2, solving(path), skip, { fault: { ranks, inRun: signal } });
    expect([output.status, resultOf(output).stopReason]).toEqual([status, "interrupted"]);
    expect(headerOf(path).stopReason).toBe("interrupted");
  });

  test("a full disk on one rank costs only those checkpoints", async ({ skip }) => {
    const folder = scratchFolder();
    const path = join(folder, "run.ckpt");
    const output = await job(library, 2, solving(path), skip, { fault: { ranks: [1], inWrite: "fillDisk" } });
    expectFinished(output);
    expect(output.stderr.match(/could not be written \(rank 1: the disk is full\)/g)).toHaveLength(1);
    expect([headerOf(path).stopReason, draftsIn(folder)]).toEqual([null, []]);
  });
});

const [LIBRARY] = LIBRARIES;

test.for([
  ["real", "--lattice 11 --up 5 --down 5 --U 4 --boundary open"],
  ["complex", "--lattice 12 --up 5 --down 4 --U 4 --twist 0.13 --momentum 1"],
])("a %s vector passes between one process and ranks", async ([, model], { skip }) => {
  const path = join(scratchFolder(), "run.ckpt");
  const first = `solve ${model} ${QUIET} --basis site --memory 2GB --tol 1e-3 --checkpoint ${path}`;
  let last = resultOf(run(first));
  const started = resultOf(await job(LIBRARY, 3, `solve ${model} ${QUIET} --mpi --start ${path}`, skip));
  const step = 3 * Math.max(...last.sectors.map(({ dimension }) => dimension));
  const notes = [];
  for (const ranks of [3, 2, 0]) {
    // So few products lower the energy only if they begin with the vector that was saved.
    const words = `${resuming(path)} --threads 1 --tol 1e-12 --max-columns ${last.columnAccesses + 2 * step}`;
    const next = resultOf(ranks ? await job(LIBRARY, ranks, `${words} --mpi`, skip) : run(words));
    expect(next.energy).toBeLessThan(last.energy - 1e-11);
    notes.push(next.warnings.filter((note) => note.includes("took the default")));
    last = next;
  }
  expect(started.energy).toBeCloseTo(last.energy, 4);
  expect(notes).toEqual([[expect.stringMatching(/solver.memory = .* was for one process/)], [], []]);
});

test("a run whose sectors are diagonalised whole resumes too", async ({ skip }) => {
  const path = join(scratchFolder(), "run.ckpt");
  const output = await job(
    LIBRARY,
    2,
    `solve --lattice 6 --electrons 6 --U 4 ${QUIET} --mpi --checkpoint ${path}`,
    skip,
  );
  expect(resultOf(run(resuming(path))).energy).toBeCloseTo(resultOf(output).energy, 9);
});

test.for([
  ["in the momentum basis", "--basis momentum"],
  ["on sparse storage", "--basis site --storage sparse"],
])("a run %s is refused by name", async ([name, flags], { skip }) => {
  const path = join(scratchFolder(), "run.ckpt");
  run(`solve --lattice 8 --electrons 6 --U 4 ${QUIET} ${flags} --checkpoint ${path}`);
  const { status, stderr } = await job(LIBRARY, 2, `${resuming(path)} --mpi`, skip);
  expect([status, errorsIn(stderr)]).toEqual([2, [expect.stringContaining(`is of a run ${name}`)]]);
});

test("ranks that see different folders, or a corrupted chunk, say so at the start", async ({ skip }) => {
  const cwd = scratchFolder();
  const folder = join(cwd, "other");
  mkdirSync(folder);
  const refusal = async (words, fault) => {
    const { status, stderr } = await job(LIBRARY, 2, words, skip, { cwd, fault });
    expect([status, errorsIn(stderr).length]).toEqual([2, 1]);
    return stderr;
  };
  expect(await refusal(solving("run.ckpt"), { ranks: [1], folder })).toContain(
    "the ranks do not share that folder",
  );
  expect([existsSync(join(cwd, "run.ckpt")), draftsIn(cwd)]).toEqual([false, []]);
  const path = join(cwd, "run.ckpt");
  run(`solve --lattice 4 --electrons 4 --U 4 --basis site --checkpoint ${join(folder, "run.ckpt")}`);
  run(
    `solve --lattice 11 --up 5 --down 4 --U 4 --boundary open ${QUIET} --max-columns 3e5 --checkpoint ${path}`,
  );
  expect(await refusal("resume run.ckpt --mpi", { ranks: [1], folder })).toContain(
    "rank 1 finds another checkpoint",
  );
  // It lies in the second chunk, which only rank 1 checks.
  const bytes = readFileSync(path);
  bytes[700_000] ^= 1;
  writeFileSync(path, bytes);
  expect(await refusal("resume run.ckpt --mpi")).toContain("rank 1: run.ckpt: the checkpoint is corrupted");
});
