import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { emptyQueue, slurm, startSlurm, until } from "../../support/slurm.ts";
import { HOSTILE, likeRows, study } from "../../support/sweeps.ts";

const submitted = (sweep, ...flags) => JSON.parse(sweep("--slurm --json", ...flags).stdout).jobs;

test("Slurm gives the summary of a local sweep, also after a task is cancelled and rerun", async ({
  skip,
}) => {
  await startSlurm(skip);
  const config = {
    model: { lattice: [4, 3], up: 3, down: 3 },
    solver: { threads: 1, memory: "1GB", maxTime: 600 },
    output: { observables: true, title: HOSTILE },
    sweep: { U: [1, 2, 3, 4, 5, 6] },
  };
  const { sweep, rows, out } = study(config, HOSTILE);
  const variables = {
    SBATCH_MEM_PER_CPU: "7",
    SBATCH_TIMELIMIT: "3",
    SBATCH_ARRAY_INX: "0",
    SBATCH_NO_REQUEUE: "1",
  };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const jobs = submitted(sweep, ["--sbatch=--hold", `--sbatch=--job-name=${HOSTILE}\\`]);
  expect(jobs).toHaveLength(2);
  expect(slurm("squeue", "--noheader", `--jobs=${jobs[0]}`, "--format=%j|%c|%m|%l")).toBe(
    `${HOSTILE}\\|1|1G|10:00`,
  );
  expect(slurm("scontrol", "show", "job", jobs[0])).toMatch(/Requeue=1[\s\S]*MinMemoryNode=1G/);
  vi.stubEnv("SQUEUE_STATES", "RUNNING");
  expect(submitted(sweep)).toEqual([]);
  vi.stubEnv("SQUEUE_STATES", undefined);
  slurm("scancel", `${jobs[0]}_2`);
  slurm("scontrol", "release", jobs.join());
  await emptyQueue();
  expect(rows("--collect").map(({ stopReason }) => stopReason === "missing")).toEqual([
    false,
    false,
    true,
    false,
    false,
    false,
  ]);
  expect(submitted(sweep)).toHaveLength(1);
  await emptyQueue();
  expect(rows("--collect")).toEqual(likeRows(study(config).rows()));
  expect(readdirSync(out)).not.toContain("hacked");
});

test("one search is split over its sectors", async ({ skip }) => {
  await startSlurm(skip);
  const config = { model: { lattice: [8], up: 3, down: 2, U: 4 }, output: { observables: true } };
  const { sweep, rows } = study({ ...config, slurm: { split: "sectors" } }, "a\\b %j");
  submitted(sweep);
  await emptyQueue();
  expect(rows("--collect")).toEqual(likeRows(study(config).rows()));
});

test("the signal before the time limit saves a task, which is requeued and goes on", async ({ skip }) => {
  await startSlurm(skip);
  const { sweep, rows, read, out } = study({
    model: { lattice: [4, 4], up: 8, down: 8 },
    sector: { momentum: [0, 0], irrep: "A1", spinFlip: 1 },
    solver: { threads: 1, tol: 1e-11 },
    sweep: { U: [4] },
  });
  const [job] = submitted(sweep);
  const log = `slurm-${job}_0.log`;
  await until(() => existsSync(join(out, log)) && read(log).split("columns").length > 3);
  slurm("scancel", "--batch", "--signal=USR1", `${job}_0`);
  await emptyQueue();
  expect(read(log)).toMatch(/interrupted[\s\S]*tolerance/);
  expect(rows("--collect")[0].energy).toBeCloseTo(-13.621854821163, 8);
  expect(JSON.parse(read("point-0001.json")).history[0].columnAccesses).toBeGreaterThan(1e5);
});
