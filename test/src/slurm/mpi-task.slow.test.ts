import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { skipSaying } from "../../support/command.ts";
import { launcher } from "../../support/mpi.ts";
import { emptyQueue, slurm, startSlurm, until } from "../../support/slurm.ts";
import { HOSTILE, likeRows, study } from "../../support/sweeps.ts";

/** The ranks talk through shared memory. */
const SETTINGS = {
  "Open MPI": {
    plugin: "pmix",
    env: {
      HUBBARD_FCI_MPI_LIBRARY: "libmpi.so.40",
      OMPI_MCA_pml: "ob1",
      OMPI_MCA_btl: "self,vader",
      OMPI_MCA_mpi_yield_when_idle: "1",
    },
  },
  MPICH: { plugin: "pmi2", env: { HUBBARD_FCI_MPI_LIBRARY: "libmpich.so.12", UCX_TLS: "self,sm" } },
};

/** Gives the flags that submit tasks of two ranks. */
async function clusterWith(library, skip) {
  launcher(library, 2, skip);
  await startSlurm(skip);
  const { plugin, env } = SETTINGS[library];
  if (!slurm("srun", "--mpi=list").includes(plugin))
    skipSaying(`Slurm cannot load ${plugin}; for pmix install libpmix-dev`, skip);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  return `--slurm --json --ranks 2 --srun=--mpi=${plugin}`;
}

test.for(Object.keys(SETTINGS))("an MPI task under real Slurm, with %s", async (library, { skip }) => {
  const flags = await clusterWith(library, skip);
  const config = {
    model: { lattice: [10], up: 5, down: 4, basis: "site" },
    solver: { threads: 1, memory: "1GB" },
    output: { title: HOSTILE },
    sweep: { U: [4, 8] },
  };
  const { sweep, rows, read, out } = study(config, HOSTILE);
  sweep(flags);
  await emptyQueue();
  const logs = readdirSync(out)
    .filter((name) => name.endsWith(".log"))
    .map(read);
  expect(
    logs.map((log) => log.match(/tolerance/g)?.length),
    logs.join(),
  ).toEqual([1, 1]);
  expect(rows("--collect")).toEqual(likeRows(study(config).rows()));
  expect(JSON.parse(read("point-0002.json")).ranks).toBe(2);
  expect(readdirSync(out).filter((name) => /\.(ckpt|part|config\.json)$/.test(name))).toEqual([]);
});

test("the sectors of a search are MPI tasks", async ({ skip }) => {
  const flags = await clusterWith("Open MPI", skip);
  const config = {
    model: { lattice: [8], boundary: "open", up: 4, down: 3, U: 4, basis: "site" },
    solver: { theorems: false },
  };
  const { sweep, rows, read } = study({ ...config, slurm: { split: "sectors" } });
  sweep(flags);
  await emptyQueue();
  expect(rows("--collect")).toEqual(likeRows(study(config).rows()));
  expect(JSON.parse(read("point-0001.sector-2.json")).ranks).toBe(2);
});

test("the signal before the time limit saves all ranks, and their task is requeued and goes on", async ({
  skip,
}) => {
  const flags = await clusterWith("Open MPI", skip);
  const config = {
    model: { lattice: [13], boundary: "open", up: 6, down: 6, basis: "site" },
    output: { trace: "trace.csv" },
    sweep: { U: [4] },
  };
  const { sweep, rows, read, out } = study(config);
  const [job] = JSON.parse(sweep(flags).stdout).jobs;
  const log = `slurm-${job}_0.log`;
  await until(() => existsSync(join(out, "point-0001.trace.csv")) || slurm("squeue", "--noheader") === "");
  slurm("scancel", "--batch", "--signal=USR1", `${job}_0`);
  await emptyQueue();
  expect(read(log)).toMatch(/interrupted[\s\S]*tolerance/);
  expect(rows("--collect")).toEqual(likeRows(study(config).rows()));
});
