import { expect, test, vi } from "vitest";
import { loadMpi } from "../../../../solvers/runtime/mpi/library.ts";

const system = vi.hoisted(() => ({ file: "" }));

// A system with one library, which has none of Open MPI's symbols.
vi.mock("koffi", () => ({
  default: {
    load(path) {
      if (path !== system.file) throw new Error("no such file");
      return {
        symbol(name) {
          if (name.startsWith("ompi_")) throw new Error("no such symbol");
        },
      };
    },
  },
}));

test.each(["libmpi_cray.so.12", "libmpi_gnu.so.12"])(
  "Cray's %s is found, and taken as MPICH",
  async (file) => {
    system.file = file;
    for (const env of [{}, { PMI_RANK: "0" }])
      expect(await loadMpi(env)).toMatchObject({ path: file, world: 0x44000000 });
  },
);
