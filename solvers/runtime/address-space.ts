// Life under `ulimit -v`, which counts the addresses that a process reserves, used or not.
import { limitOf, systemFile } from "./cgroups.ts";
import { InputError } from "./input-error.ts";

/** Without it, Node reserves 10 GB for each WebAssembly memory, to spare the kernels their bounds checks. */
export const NODE_FLAG = "--disable-wasm-trap-handler";

/** The soft limit, in bytes. */
export const processLimit = (proc: string, name: "address space" | "data size"): number =>
  limitOf(new RegExp(`^Max ${name} +(\\d+)`, "m").exec(systemFile(`${proc}/limits`))?.[1]);

export const ADDRESS_LIMIT = processLimit("/proc/self", "address space");

/** What Node reserves for itself, and for each further thread. */
const NODE_BYTES = 2 ** 30;
const THREAD_BYTES = 2 ** 28;

/** Megabytes of addresses for a worker's compiled code. Node's default is many times what ours needs. */
export const WORKER_LIMITS = ADDRESS_LIMIT < Infinity ? { codeRangeSizeMb: 32 } : {};

/**
 * A quarter of the addresses is for threads, and the rest for six WebAssembly memories. Each reserves all that it may
 * grow to, and those of tables stay mostly empty, so a run can count on filling three.
 */
export function addressShares(limit: number): { threads: number; heapBytes: number; memory: number } {
  const spare = Math.max(limit - NODE_BYTES, limit / 4);
  return { threads: 1 + Math.floor(spare / 4 / THREAD_BYTES), heapBytes: spare / 8, memory: (3 * spare) / 8 };
}

export function freeAddresses(): number {
  if (ADDRESS_LIMIT === Infinity) return Infinity;
  return ADDRESS_LIMIT - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(systemFile("/proc/self/status"))?.[1] ?? 0);
}

export const hasNodeFlag = (): boolean =>
  [...process.execArgv, process.env.NODE_OPTIONS].join(" ").replaceAll("_", "-").includes(NODE_FLAG);

export const outOfAddresses = (): InputError =>
  new InputError(
    `ulimit -v = ${ADDRESS_LIMIT / 1024}: that leaves too few addresses for WebAssembly's memories; raise it, or ${
      hasNodeFlag()
        ? "give less memory or fewer threads"
        : `start Node (20.15 or later) with ${NODE_FLAG}, as by NODE_OPTIONS=${NODE_FLAG}`
    }.`,
  );
