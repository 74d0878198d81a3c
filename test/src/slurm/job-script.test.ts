import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { HOSTILE, likeRows, study } from "../../support/sweeps.ts";

const CONFIG = {
  model: { lattice: [6], up: 2, down: 2 },
  output: { title: `${HOSTILE}\nCONFIG\ntouch hacked` },
  sweep: { U: [1, 2, 3] },
};

/** Runs a script as Slurm would, with a `scontrol` that only writes down its words. */
function runTask(folder, script, index, restarts = 0) {
  writeFileSync(join(folder, "scontrol"), '#!/bin/sh\necho "$@" >> requeued\n', { mode: 0o755 });
  const env = {
    PATH: `${folder}:${process.env.PATH}`,
    SLURM_ARRAY_JOB_ID: "7",
    SLURM_ARRAY_TASK_ID: index,
    SLURM_RESTART_COUNT: restarts,
  };
  return spawnSync("bash", ["-c", script], { cwd: folder, env }).status;
}

test("a dry run prints the resources and options, and writes nothing", () => {
  const { sweep, folder } = study({
    ...CONFIG,
    solver: { threads: 4, memory: "2GB", maxTime: 5400 },
    slurm: { sbatch: ["--partition=short", '--account=a "b" #c'] },
  });
  const lines = sweep("--slurm --dry-run").stdout.split("\n");
  for (const option of [
    "--array=0-2",
    "--cpus-per-task=4",
    "--mem=2048M",
    "--time=1:30:00",
    "--signal=B:USR1@300",
    "--partition=short",
    '--account="a \\"b\\" #c"',
  ])
    expect(lines).toContain(`#SBATCH ${option}`);
  expect(readdirSync(folder)).toEqual(["study.json"]);
  expect(sweep("--slurm --dry-run", ["--sbatch=--qos=x\ntouch hacked"]).status).toBe(2);
});

test("the script runs its tasks, users' text stays text, and only what is missing is submitted", () => {
  const { sweep, rows, folder } = study(CONFIG, HOSTILE);
  const script = sweep("--slurm --dry-run").stdout;
  expect(runTask(folder, script, 1)).toBe(0);
  expect(sweep("--slurm --dry-run").stdout).toContain("--array=0,2\n");
  expect(sweep("--collect").status).toBe(3);
  for (const index of [0, 2]) runTask(folder, script, index);
  expect(rows("--collect")).toEqual(likeRows(study(CONFIG).rows()));
  expect(["hacked", "requeued"].filter((name) => existsSync(join(folder, name)))).toEqual([]);
});

test("a task that runs out of time is requeued, but not for ever", () => {
  const { sweep, folder, out } = study({
    ...CONFIG,
    model: { lattice: [4, 4], up: 4, down: 4 },
    solver: { maxTime: 0.001 },
    slurm: { maxRequeues: 1 },
  });
  const script = sweep("--slurm --dry-run").stdout;
  expect([0, 1].map((restarts) => runTask(folder, script, 2, restarts))).toEqual([75, 75]);
  expect([readFileSync(join(folder, "requeued"), "utf8"), existsSync(join(out, "point-0003.ckpt"))]).toEqual([
    "requeue 7_2\n",
    true,
  ]);
});

test("more tasks than an array may hold form several arrays", { tags: "slow" }, () => {
  const { scripts } = JSON.parse(
    study({ ...CONFIG, sweep: { U: [1], twist: { grid: [1003] } } }).sweep("--slurm --dry-run --json").stdout,
  );
  expect(scripts.map((script) => /--array=(\S+)[\s\S]*\(\((\d+)/.exec(script).slice(1))).toEqual([
    ["0-1000", "1"],
    ["0-1", "1002"],
  ]);
});
