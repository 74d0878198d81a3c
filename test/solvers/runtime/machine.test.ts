import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { bindingNote, usableCores, usableMemory } from "../../../solvers/runtime/machine.ts";
import { scratchFolder } from "../../support/command.ts";

const GB = 2 ** 30;

/** A node of 64 cores and 256 GB, of which this process has 1. Each mount is [root, folder, type and options]. */
function node({ cgroup = "", mounts = [], files = {}, ...rest } = {}) {
  const proc = scratchFolder();
  const mountinfo = mounts
    .map(([root, at, type]) => `30 20 0:28 ${root} ${proc}/${at} rw shared:4 - ${type}\n`)
    .join("");
  for (const [name, text] of Object.entries({ cgroup, mountinfo, ...files })) {
    mkdirSync(dirname(join(proc, name)), { recursive: true });
    writeFileSync(join(proc, name), `${text}\n`);
  }
  const bytes = { freeBytes: () => 200 * GB, totalBytes: () => 256 * GB, ownBytes: () => GB };
  return { platform: "linux", proc, env: {}, ownCores: () => 64, allCores: () => 64, ...bytes, ...rest };
}

/** Gigabytes, before the margin, and cores. */
const share = (machine, ranks) => [
  Number((usableMemory(ranks, machine) / 0.85 / GB).toFixed(3)),
  usableCores(ranks, machine),
];

const V2 = { cgroup: "0::/slurm/job_7/step_0/user/task_0", mounts: [["/", "v2", "cgroup2 cgroup2 rw"]] };
const JOB = "v2/slurm/job_7";

test("a node is shared out among its ranks, but a mask that is one rank's is not", () => {
  expect([1, 4, 100].map((ranks) => share(node(), ranks))).toEqual([
    [201, 64],
    [51, 16],
    [3, 1],
  ]);
  expect([8, 32].map((cores) => usableCores(4, node({ ownCores: () => cores })))).toEqual([8, 16]);
});

test("version 2: the least of all ancestors, less what others use, and cached files are free", () => {
  const machine = node({
    ...V2,
    files: {
      "v2/slurm/memory.max": 100 * GB,
      [`${JOB}/memory.max`]: 16 * GB,
      [`${JOB}/memory.current`]: 15 * GB,
      [`${JOB}/memory.stat`]: `anon ${5 * GB}\ninactive_file ${7 * GB}\nactive_file ${3 * GB}`,
      [`${JOB}/cpu.max`]: "750000 100000",
      [`${JOB}/step_0/memory.max`]: "max",
      [`${JOB}/step_0/cpu.max`]: "max 100000",
    },
  });
  expect([1, 4].map((ranks) => share(machine, ranks))).toEqual([
    [12, 8],
    [3.75, 2],
  ]);
});

test("the limits of one task are not shared out, and the cores of a job are", () => {
  const task = `${JOB}/step_0/user/task_0`;
  const files = {
    [`${task}/memory.high`]: 3 * GB,
    [`${task}/cpuset.cpus.effective`]: "0-5",
    [`${JOB}/cpuset.cpus.effective`]: "0-14,32",
  };
  expect([2, 4].map((ranks) => share(node({ ...V2, files }), ranks))).toEqual([
    [3, 6],
    [3, 4],
  ]);
});

test("version 1, where a container has its own part mounted", () => {
  const machine = node({
    cgroup: "5:cpu,cpuacct:/box/job_7/step_0\n4:memory:/box/job_7/step_0\n0::/",
    mounts: [
      ["/box", "my\\040memory", "cgroup cgroup rw,memory"],
      ["/", "cpu", "cgroup cgroup rw,cpu,cpuacct"],
    ],
    files: {
      "my memory/job_7/step_0/memory.limit_in_bytes": "9223372036854771712",
      "my memory/job_7/memory.limit_in_bytes": 8 * GB,
      "my memory/job_7/memory.usage_in_bytes": 5 * GB,
      "my memory/job_7/memory.stat": `inactive_file 0\ntotal_inactive_file ${2 * GB}`,
      "cpu/box/cpu.cfs_quota_us": 300000,
      "cpu/box/cpu.cfs_period_us": 100000,
      "cpu/box/job_7/cpu.cfs_quota_us": -1,
      "cpu/box/job_7/cpu.cfs_period_us": 100000,
    },
  });
  expect(share(machine)).toEqual([6, 3]);
});

test.each([
  [{ SLURM_MEM_PER_NODE: "8192", SLURM_CPUS_ON_NODE: "12" }, [8, 12], [2, 3]],
  [{ SLURM_MEM_PER_CPU: "1024", SLURM_CPUS_PER_TASK: "3", SLURM_CPUS_ON_NODE: "12" }, [3, 3], [3, 3]],
  [{ SLURM_MEM_PER_CPU: "1024", SLURM_CPUS_ON_NODE: "12" }, [12, 12], [3, 3]],
  [{ SLURM_MEM_PER_CPU: "1024" }, [1, 64], [1, 16]],
  [{ SLURM_MEM_PER_NODE: "0", SLURM_CPUS_PER_TASK: "many" }, [201, 64], [51, 16]],
])("Slurm's %j, alone and as one of four ranks", (env, alone, ofFour) => {
  expect([1, 4].map((ranks) => share(node({ env }), ranks))).toEqual([alone, ofFour]);
});

test.each(["job_7", "sEKNKTV3WPV500"])(
  "what the job in the folder %s uses counts also where only a variable tells its limit",
  (job) => {
    const machine = node({
      ...V2,
      cgroup: `0::/slurmstepd.scope/${job}/step_batch/user/task_0`,
      files: {
        [`v2/slurmstepd.scope/${job}/memory.current`]: 4 * GB,
        "v2/slurmstepd.scope/memory.current": 50 * GB,
      },
      env: { SLURM_MEM_PER_NODE: "8192" },
    });
    expect(share(machine)[0]).toBe(5);
  },
);

test("a rank that Open MPI has bound is told so, if that leaves cores idle that it would use", () => {
  const bound = (ranks, rest) =>
    node({ env: { OMPI_COMM_WORLD_LOCAL_SIZE: ranks }, ownCores: () => 1, ...rest });
  expect(bindingNote(undefined, bound("2"))).toMatch(/1 of the 32 cores.*--bind-to none/);
  expect(bindingNote(8, bound("1"))).toMatch(/1 of the 64 cores/);
  expect([
    bindingNote(1, bound("2")),
    bindingNote(undefined, bound("64")),
    bindingNote(undefined, bound(undefined)),
    bindingNote(undefined, bound("4", { ownCores: () => 32 })),
    bindingNote(undefined, bound("1", { ...V2, files: { [`${JOB}/cpuset.cpus.effective`]: "3" } })),
  ]).toEqual([null, null, null, null, null]);
});

test("ulimit and macOS", () => {
  const limited = (name) => node({ files: { limits: `Max ${name}    ${17 * GB}    unlimited    bytes` } });
  expect([share(limited("address space"), 2), share(limited("data size"))]).toEqual([
    [6, 17],
    [17, 64],
  ]);
  expect(share(node({ platform: "darwin", freeBytes: () => 1e8, totalBytes: () => 24 * GB }))[0]).toBe(17);
});
