// What this process may use.
import { availableParallelism, cpus, freemem, totalmem } from "node:os";
import { addressShares, processLimit } from "./address-space.ts";
import { cgroupsOf, cpuQuota, cpusetSize, limitOf, memoryInUse, memoryLimit } from "./cgroups.ts";

/** What the system tells of itself. */
export interface Machine {
  platform: string;
  /** The folder of this process in /proc. */
  proc: string;
  env: Record<string, string | undefined>;
  /** Those in the affinity mask, and all of the node. */
  ownCores(): number;
  allCores(): number;
  freeBytes(): number;
  totalBytes(): number;
  ownBytes(): number;
}

const THIS_MACHINE: Machine = {
  platform: process.platform,
  proc: "/proc/self",
  env: process.env,
  ownCores: availableParallelism,
  allCores: () => cpus().length || availableParallelism(),
  freeBytes: freemem,
  totalBytes: totalmem,
  ownBytes: process.memoryUsage.rss,
};

/** The cores for one of the `ranks` that share this node, if no affinity mask bound it. They share out the node and the job. */
function unboundCores(ranks: number, machine: Machine): number {
  const { proc, env } = machine;
  const shares = [
    machine.allCores() / ranks,
    limitOf(env.SLURM_CPUS_PER_TASK),
    limitOf(env.SLURM_CPUS_ON_NODE) / ranks,
    addressShares(processLimit(proc, "address space")).threads,
    // The ranks of one node may share a quota, which Node would give whole to each.
    ...cgroupsOf(proc, "cpu").map((group) => Math.ceil(cpuQuota(group)) / (group.isOfOneTask ? 1 : ranks)),
    ...cgroupsOf(proc, "cpuset").map((group) => cpusetSize(group) / (group.isOfOneTask ? 1 : ranks)),
  ];
  return Math.max(1, Math.floor(Math.min(...shares)));
}

/** A launcher may give each rank a mask of its own, or one mask to several, so the mask is not shared out. */
export function usableCores(ranks = 1, machine = THIS_MACHINE): number {
  // Listing all cores is slow on a large node, and a process by itself has only those of its mask anyway.
  const seen = ranks > 1 ? machine : { ...machine, allCores: machine.ownCores };
  return Math.min(machine.ownCores(), unboundCores(ranks, seen));
}

/** Says what to pass if Open MPI has bound this rank to fewer cores than it could use. By default it binds one or two ranks to a core each. */
export function bindingNote(threads = Infinity, machine = THIS_MACHINE): string | null {
  const ranks = Number(machine.env.OMPI_COMM_WORLD_LOCAL_SIZE);
  if (!(ranks >= 1)) return null;
  const [bound, unbound] = [machine.ownCores(), unboundCores(ranks, machine)];
  return bound < Math.min(threads, unbound)
    ? `This rank is bound to ${bound} of the ${unbound} cores that it could use. Give Open MPI's mpirun --bind-to none.`
    : null;
}

/** Slurm's variables are in megabytes. A cluster may enforce them without any cgroup. */
function slurmMemory({ env }: Machine, ranks: number): { ofJob: number; ofTask: number } {
  const [perNode, perCpu] = [env.SLURM_MEM_PER_NODE, env.SLURM_MEM_PER_CPU].map(
    (text) => 2 ** 20 * limitOf(text),
  );
  const cores = Number(env.SLURM_CPUS_ON_NODE) || ranks * (Number(env.SLURM_CPUS_PER_TASK) || 1);
  return { ofJob: Math.min(perNode, perCpu * cores), ofTask: perCpu * limitOf(env.SLURM_CPUS_PER_TASK) };
}

/** macOS calls only untouched pages free, and keeps few of those, so this share of all its memory counts as free. */
const FREE_ON_MACOS = 2 / 3;

/** Bytes for the whole process, as one of the `ranks` that share this node: most of what is free, within every limit. */
export function usableMemory(ranks = 1, machine = THIS_MACHINE): number {
  const { proc, platform } = machine;
  const [own, { ofJob, ofTask }] = [machine.ownBytes(), slurmMemory(machine, ranks)];
  const free = Math.max(
    machine.freeBytes(),
    platform === "darwin" ? FREE_ON_MACOS * machine.totalBytes() : 0,
  );
  const shares = [
    own + free / ranks,
    ofJob / ranks,
    ofTask,
    processLimit(proc, "data size"),
    addressShares(processLimit(proc, "address space")).memory,
  ];
  for (const group of cgroupsOf(proc, "memory")) {
    const limit = Math.min(memoryLimit(group), group.isOfJob ? ofJob : Infinity);
    const sharers = group.isOfOneTask ? 1 : ranks;
    if (limit < Infinity)
      shares.push(limit / sharers, own + Math.max(0, limit - memoryInUse(group)) / sharers);
  }
  return Math.floor(0.85 * Math.min(...shares));
}

const UNITS = ["B", "kB", "MB", "GB", "TB", "PB", "EB"];

/** In powers of 1024, rounded up, so that the text is enough as a budget. */
export function formatBytes(bytes: number): string {
  const power = Math.max(0, Math.min(UNITS.length - 1, Math.floor(Math.log2(bytes) / 10)));
  const value = bytes / 1024 ** power;
  if (value > 1e4) return `${value.toPrecision(3)} ${UNITS[power]}`;
  return `${value < 100 ? Math.ceil(value * 10) / 10 : Math.ceil(value)} ${UNITS[power]}`;
}
