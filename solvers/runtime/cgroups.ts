// Linux's control groups. A limit holds for all below its group, and Slurm sets its own on the job's, above the task's.
import { readFileSync } from "node:fs";

/** Empty if there is no such file. */
export function systemFile(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** Infinity for "max", -1, 0 and nothing, which all mean no limit. */
export const limitOf = (text: string | undefined): number => (Number(text) > 0 ? Number(text) : Infinity);

export interface Cgroup {
  folder: string;
  version: 1 | 2;
  /** Whether Slurm made it for one task, so that no other rank is in it. */
  isOfOneTask: boolean;
  /** Whether it is a Slurm job's. Its name is job_N or, from Slurm 26.05, a code; it is the steps in it that tell. */
  isOfJob: boolean;
}

/** mountinfo writes a space as \040. */
const unescaped = (path: string): string =>
  path.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8)));

type Controller = "memory" | "cpu" | "cpuset";

function findCgroups(proc: string, controller: Controller): Cgroup[] {
  const mounts = [
    ...systemFile(`${proc}/mountinfo`).matchAll(/^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm),
  ];
  const groups: Cgroup[] = [];
  for (const [, controllers, path] of systemFile(`${proc}/cgroup`).matchAll(/^\d+:([^:\n]*):(.*)$/gm)) {
    const version = controllers === "" ? 2 : 1;
    if (version === 1 && !controllers.split(",").includes(controller)) continue;
    for (const [, root, mountPoint, type, options] of mounts) {
      if (version === 2 ? type !== "cgroup2" : !options.split(",").includes(controller)) continue;
      // A container has only its own part of the tree mounted.
      const top = unescaped(root).replace(/\/$/, "");
      const names = `${path}/`.startsWith(`${top}/`) ? path.slice(top.length).split("/").filter(Boolean) : [];
      for (let depth = names.includes("..") ? 0 : names.length; depth >= 0; depth--) {
        const folder = [unescaped(mountPoint), ...names.slice(0, depth)].join("/");
        const isOfOneTask = /\/step_[^/]+\/(.*\/)?task_\d+(\/|$)/.test(folder);
        groups.push({ folder, version, isOfOneTask, isOfJob: names[depth]?.startsWith("step_") ?? false });
      }
    }
  }
  return groups;
}

const found = new Map<string, Cgroup[]>();

/** The groups of a process and all their ancestors that it can see, of both versions. `proc` is its folder in /proc. */
export function cgroupsOf(proc: string, controller: Controller): Cgroup[] {
  const groups = found.get(`${proc} ${controller}`) ?? findCgroups(proc, controller);
  found.set(`${proc} ${controller}`, groups);
  return groups;
}

const statistic = (text: string, name: string): string | undefined =>
  new RegExp(`^${name} (\\d+)$`, "m").exec(text)?.[1];

/** In bytes. Beyond `memory.high` a group is not killed, but all but stopped. */
export function memoryLimit({ folder, version }: Cgroup): number {
  const names = version === 2 ? ["memory.max", "memory.high"] : ["memory.limit_in_bytes"];
  const least = Math.min(...names.map((name) => limitOf(systemFile(`${folder}/${name}`))));
  // Version 1 writes no limit as nearly 2⁶³.
  return least < 2 ** 62 ? least : Infinity;
}

/** The bytes of all processes in the group, without the cache of files, which the kernel gives back. */
export function memoryInUse({ folder, version }: Cgroup): number {
  const [usage, prefix] = version === 2 ? ["memory.current", ""] : ["memory.usage_in_bytes", "total_"];
  const statistics = systemFile(`${folder}/memory.stat`);
  const [active, inactive] = ["active_file", "inactive_file"].map((name) =>
    Number(statistic(statistics, prefix + name) ?? 0),
  );
  return Math.max(0, Number(systemFile(`${folder}/${usage}`)) - active - inactive);
}

/** In cores, and perhaps a fraction. */
export function cpuQuota({ folder, version }: Cgroup): number {
  const [quota, period] =
    version === 2
      ? systemFile(`${folder}/cpu.max`).split(" ")
      : ["quota", "period"].map((name) => systemFile(`${folder}/cpu.cfs_${name}_us`));
  return Number(period) > 0 ? limitOf(quota) / Number(period) : Infinity;
}

/** The number of cores in a list such as "0-3,8". */
export function cpusetSize({ folder, version }: Cgroup): number {
  const list = systemFile(`${folder}/${version === 2 ? "cpuset.cpus.effective" : "cpuset.cpus"}`);
  let cores = 0;
  for (const [, first, last = first] of list.matchAll(/(\d+)(?:-(\d+))?/g))
    cores += Number(last) - Number(first) + 1;
  return cores || Infinity;
}
