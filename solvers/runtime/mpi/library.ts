// Loads the system's MPI. The standard fixes its functions, but not its handles: in Open MPI they are the addresses of
// symbols, and in MPICH and the libraries that share its binary interface they are integers.
import { InputError } from "../input-error.ts";

export type Flavour = "Open MPI" | "MPICH";

type Handle = unknown;
export type MpiFunction = (...values: unknown[]) => number;

export interface MpiLibrary {
  path: string;
  world: Handle;
  double: Handle;
  float: Handle;
  ignoredStatus: Handle;
  /** By its C prototype, in which `Handle` stands for the type of any handle. */
  declare(prototype: string): MpiFunction;
}

const FILES: Record<Flavour, string[]> = {
  "Open MPI": ["libmpi.so.40", "libmpi.40.dylib"],
  // Cray's MPICH is named after the compiler that built it.
  MPICH: ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi_gnu.so.12", "libmpi.12.dylib"],
};
/** From MPICH's mpi.h. */
const MPICH = { world: 0x44000000, double: 0x4c00080b, float: 0x4c00040a, ignoredStatus: 1 };

/** The library that the launcher belongs to comes first: any other would make each process a job of its own. */
function pathsFor(env: NodeJS.ProcessEnv): string[] {
  if (env.HUBBARD_FCI_MPI_LIBRARY) return [env.HUBBARD_FCI_MPI_LIBRARY];
  const speaksPmi = env.OMPI_COMM_WORLD_SIZE === undefined && (env.PMI_FD ?? env.PMI_PORT ?? env.PMI_RANK);
  return speaksPmi ? [...FILES.MPICH, ...FILES["Open MPI"]] : [...FILES["Open MPI"], ...FILES.MPICH];
}

async function loadKoffi(): Promise<typeof import("koffi").default> {
  try {
    return (await import("koffi")).default;
  } catch (error) {
    throw new InputError(
      `--mpi needs the optional package koffi, which cannot be loaded (${(error as Error).message.split("\n")[0]}); run npm install koffi.`,
    );
  }
}

export async function loadMpi(env = process.env): Promise<MpiLibrary> {
  const [koffi, paths] = [await loadKoffi(), pathsFor(env)];
  const attempt = <Value>(action: () => Value): Value | null => {
    try {
      return action();
    } catch {
      return null;
    }
  };
  let cause = "";
  for (const path of paths) {
    let library: ReturnType<typeof koffi.load>;
    try {
      // Open MPI's plug-ins look for its symbols among the global ones.
      library = koffi.load(path, { global: true, lazy: true });
      library.symbol("MPI_Init_thread");
    } catch (error) {
      if (paths.length === 1) cause = `: ${(error as Error).message}`;
      continue;
    }
    const world: Handle = attempt(() => library.symbol("ompi_mpi_comm_world"));
    const handles = world
      ? {
          world,
          double: library.symbol("ompi_mpi_double"),
          float: library.symbol("ompi_mpi_float"),
          ignoredStatus: 0,
        }
      : MPICH;
    const declare = (prototype: string): MpiFunction =>
      library.func(prototype.replaceAll("Handle", world ? "void *" : "int"));
    return { path, ...handles, declare };
  }
  throw new InputError(
    `--mpi: found no MPI library (tried ${paths.join(", ")}${cause}). Install Open MPI or MPICH, as by apt install openmpi-bin or apt install mpich, ` +
      "load your cluster's MPI module, or name the library's file in HUBBARD_FCI_MPI_LIBRARY.",
  );
}
