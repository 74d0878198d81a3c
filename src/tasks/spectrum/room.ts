// What one Lanczos run takes of the memory: its vectors, and the tables by which H acts on them.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import { BATCH_ENTRIES } from "../../../hamiltonians/operators/term-batches.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";

export interface Tables {
  /** In all, and of the one WebAssembly memory. */
  bytes(threads: number, unpackLength: number): { total: number; heap: number };
  /** What all rows of H would take, or 0 if the product stores none. */
  storedBytes: number;
  /** What it takes besides to apply a probe. */
  probeBytes: number;
}

export interface Room {
  filling: Filling;
  /** The real numbers in a vector. Without a `plan` they are those of a rank's part already. */
  length: number;
  /** What the layouts of the two sectors take. */
  layoutBytes: number;
  /** Only a sector on sites gives its plan, since only such a one is ever split over ranks. */
  plan?: SectorPlan;
  /** Runs that share their tables give the same object. */
  tables(): Tables;
}

/** These serve all sectors of a filling. */
export function stringTablesOf(hamiltonian: Hamiltonian): Tables {
  const { up, down, orbitalNames } = hamiltonian;
  const strings = binomial(orbitalNames.length, up) + binomial(orbitalNames.length, down);
  return {
    bytes: (threads, unpackLength) => hamiltonian.tableBytes(threads, unpackLength),
    storedBytes: 0,
    probeBytes: 4 * Math.min(BATCH_ENTRIES + strings, (orbitalNames.length + 1) * strings),
  };
}

/** A `share` of the tables of a Hamiltonian that builds them for each sector. A probe is applied in their own buffers. */
export function sectorTablesOf(hamiltonian: Hamiltonian, plan: SectorPlan, share: number): Tables {
  hamiltonian.planFor?.(plan);
  const storedBytes = share * (hamiltonian.storedBytes ?? 0);
  return {
    bytes(threads, unpackLength) {
      hamiltonian.planFor?.(plan);
      const { total, heap } = hamiltonian.tableBytes(threads, 0);
      return { total: share * total + Math.min(8 * unpackLength, storedBytes), heap: share * heap };
    },
    storedBytes,
    probeBytes: 0,
  };
}
