import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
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
    "--mem=2217M",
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

test("a task that runs out of time is requeued, but not for ever", { tags: "slow" }, () => {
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

test("ranks are started by srun with the config in a file, and users' text stays text", () => {
  const config = {
    ...CONFIG,
    solver: { threads: 4, memory: "2GB" },
    slurm: { srun: ["--mpi=pmi2", `-J ${HOSTILE}`] },
  };
  const { sweep, folder, out } = study(config, HOSTILE);
  const script = sweep("--slurm --dry-run --ranks 3").stdout;
  expect(script).toContain("#SBATCH --ntasks=3\n#SBATCH --cpus-per-task=4\n#SBATCH --mem-per-cpu=555M\n");
  mkdirSync(out);
  const srun = '#!/bin/bash\nprintf "%s\\n" "$@" > words\nshift $(($# - 6))\ncp "$1" seen.json\nexit 75\n';
  writeFileSync(join(folder, "srun"), srun, { mode: 0o755 });
  expect(runTask(folder, script, 1)).toBe(75);
  const [words, seen, requeued] = ["words", "seen.json", "requeued"].map((name) =>
    readFileSync(join(folder, name), "utf8"),
  );
  expect(words).toMatch(/^--kill-on-bad-exit\n/);
  expect(words).toContain(`\n--mpi=pmi2\n-J\n${HOSTILE}\n${process.execPath}\n`);
  expect(words.split("\n").slice(-6)).toEqual(["--out", out, "--task", "2", "--mpi", ""]);
  expect([JSON.parse(seen).output.title, requeued]).toEqual([CONFIG.output.title, "requeue 7_1\n"]);
  expect([readdirSync(out), existsSync(join(folder, "hacked"))]).toEqual([[], false]);
});

test.each([
  ["--mpi", /give --task too/],
  ["--dry-run --ranks 0", /slurm.ranks = 0/],
  ["--dry-run --srun=--mpi=pmix", /give slurm.ranks too/],
  ["--dry-run --ranks 2 --split sectors", /give basis = "site"/],
])("sweep %s is refused", { tags: "slow" }, (flags, message) => {
  expect(study(CONFIG).sweep(flags)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
