// Launches ranks on this machine alone: they talk through shared memory, and reach their launcher at 127.0.0.1.
import { spawnSync } from "node:child_process";

const asRoot = process.getuid?.() === 0;

export const LAUNCHERS = {
  "Open MPI": [
    ...["mpirun.openmpi", "--oversubscribe", "--bind-to", "none", "--host", "localhost"],
    ...["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"],
    ...["--mca", "mpi_yield_when_idle", "1", ...(asRoot ? ["--allow-run-as-root"] : [])],
  ],
  MPICH: [
    "mpirun.mpich",
    "-launcher",
    "fork",
    "-hosts",
    "127.0.0.1",
    "-localhost",
    "127.0.0.1",
    "-genv",
    "UCX_TLS",
    "self,sm",
  ],
};

export const LIBRARIES = Object.keys(LAUNCHERS);

/** The words that start so many ranks of Node. It skips the test if that library is not installed. */
export function launcher(library, ranks, skip) {
  const [program, ...options] = LAUNCHERS[library];
  if (spawnSync(program, ["--version"]).error) skip(`${program} is not installed`);
  return [program, ...options, "-n", String(ranks), process.execPath];
}

export function launch(library, ranks, words, skip) {
  const [program, ...options] = launcher(library, ranks, skip);
  return spawnSync(program, [...options, ...words], {
    encoding: "utf8",
    timeout: 200_000,
    maxBuffer: 2 ** 28,
  });
}
