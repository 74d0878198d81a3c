// What this process may use.
import { readFileSync } from "node:fs";
import { availableParallelism, freemem } from "node:os";

function cgroupFile(name: string): string {
  try {
    return readFileSync(`/sys/fs/cgroup/${name}`, "utf8");
  } catch {
    return "";
  }
}

export function usableCores(): number {
  // Node 20 sees the affinity mask but not a container's CPU quota.
  const [quota, period] = cgroupFile("cpu.max").split(" ").map(Number);
  return Math.min(availableParallelism(), quota > 0 ? Math.ceil(quota / period) : Number.POSITIVE_INFINITY);
}

/** Bytes for the whole process: most of what is free, within any cgroup limit. */
export function usableMemory(): number {
  const limit = process.constrainedMemory() || Number.POSITIVE_INFINITY;
  return Math.floor(0.85 * Math.min(freemem() + process.memoryUsage.rss(), limit));
}

const UNITS = ["B", "kB", "MB", "GB", "TB", "PB", "EB"];

/** In powers of 1024, rounded up, so that the text is enough as a budget. */
export function formatBytes(bytes: number): string {
  const power = Math.max(0, Math.min(UNITS.length - 1, Math.floor(Math.log2(bytes) / 10)));
  const value = bytes / 1024 ** power;
  if (value > 1e4) return `${value.toPrecision(3)} ${UNITS[power]}`;
  return `${value < 100 ? Math.ceil(value * 10) / 10 : Math.ceil(value)} ${UNITS[power]}`;
}
