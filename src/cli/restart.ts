// Under `ulimit -v` the command needs a flag that Node reads only as it starts, so it starts Node once more.
import { once } from "node:events";
import { readdirSync, readlinkSync } from "node:fs";
import { ADDRESS_LIMIT, hasNodeFlag, NODE_FLAG } from "../../solvers/runtime/address-space.ts";

/** Room for a hundred WebAssembly memories, also without the flag. */
const AMPLE_ADDRESSES = 2 ** 40;
const PASSED_ON = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR2"] as const;
const PARENT = "HUBBARD_FCI_PARENT";
const WATCH_MILLISECONDS = 200;

/** Each under its own number: an MPI launcher may talk to its rank through one, and a shell names a pipe /dev/fd/63. */
function openDescriptors(): (number | "ignore")[] {
  const passed: (number | "ignore")[] = [];
  for (const name of readdirSync("/proc/self/fd")) {
    try {
      // Those of the event loop are of no use to another process.
      if (!readlinkSync(`/proc/self/fd/${name}`).startsWith("anon_inode:"))
        passed[Number(name)] = Number(name);
    } catch {
      // That of the listing itself has gone.
    }
  }
  return Array.from(passed, (descriptor) => descriptor ?? "ignore");
}

/** SIGKILL cannot be passed on. */
function endWithParent(parent: number): void {
  setInterval(
    () => process.ppid === parent || process.kill(process.pid, "SIGKILL"),
    WATCH_MILLISECONDS,
  ).unref();
}

/** Returns only in the process that is to do the work. The other waits, and ends as that one does. */
export async function restartIfLimited(): Promise<void> {
  if (ADDRESS_LIMIT >= AMPLE_ADDRESSES) return;
  const parent = process.env[PARENT];
  delete process.env[PARENT];
  if (parent) return endWithParent(Number(parent));
  if (hasNodeFlag() || !process.allowedNodeEnvironmentFlags.has(NODE_FLAG)) return;
  const { spawn } = await import("node:child_process");
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
  const child = spawn(process.execPath, [NODE_FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: openDescriptors(),
    env: { ...process.env, [PARENT]: String(process.pid) },
  });
  const [status, signal] = await once(child, "exit");
  if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  process.exit(status ?? 1);
}
