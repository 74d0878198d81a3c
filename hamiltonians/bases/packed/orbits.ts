// All orbits of the words of one class of fillings under one group. Sectors with the same operations share them.
import { HEAP_BYTES, Heap, kernelModule } from "../../../solvers/runtime/heap.ts";
import { checkIdentity } from "../../../solvers/runtime/identity.ts";
import { noteAllocation } from "../../../solvers/runtime/shared.ts";
import type { Filling } from "../../determinants/determinant.ts";
import { groupTableBytes, groupTablesOf, type WordGroup } from "./group-tables.ts";
import { type OrbitKernels, type OrbitTables, orbitKernels, scratchLength } from "./orbit-kernels.ts";
import type { Packing } from "./packing.ts";

/** At most half of the slots of the hash table are in use. */
const slotsFor = (count: number): number => 2 ** Math.ceil(Math.log2(2 * count + 2));

export const orbitBytes = (count: number, bits: number, order: number): number =>
  10 * count + 4 * slotsFor(count) + groupTableBytes(bits, order);

export class Orbits {
  readonly heap = new Heap(HEAP_BYTES);
  readonly tables: OrbitTables;
  /** The main thread's. */
  readonly kernels: OrbitKernels;
  /** What `locate` and `listStabiliser` write: operations, each with its phase. */
  readonly found: Float64Array;

  /** The `fillings` have `count` orbits. */
  constructor(
    readonly packing: Packing,
    readonly group: WordGroup,
    fillings: Filling[],
    readonly count: number,
  ) {
    const { heap } = this;
    const tables = groupTablesOf(group, heap);
    this.tables = {
      memory: heap.memory,
      modules: {
        orbits: kernelModule("hamiltonians/bases/packed/orbit-kernels"),
        gather: kernelModule("hamiltonians/bases/packed/gather-kernels"),
      },
      group: tables,
      words: heap.allocate(Uint32Array, 2 * count + 2),
      stabilisers: heap.allocate(Uint16Array, count),
      slots: heap.allocate(Int32Array, slotsFor(count)),
    };
    this.found = heap.allocate(Float64Array, 4 * tables.order);
    this.kernels = orbitKernels(this.tables, heap.allocate(Uint32Array, scratchLength(tables, true)));
    noteAllocation(orbitBytes(count, group.bits, tables.order));
    const listed = fillings.reduce((from, filling) => this.list(from, filling), 0);
    checkIdentity(
      listed === count,
      "a group has as many orbits as Burnside's lemma says",
      () => `${listed} were found of ${count}`,
    );
    this.kernels.indexOrbits(count);
  }

  /** The operations, those with the flip included. */
  get order(): number {
    return this.group.operations.length * (this.group.hasComplement ? 2 : 1);
  }

  private list(from: number, { up, down }: Filling): number {
    const { kind, occupancies } = this.packing;
    const sitesThatAre = (...kinds: string[]): number =>
      occupancies.reduce((mask, occupancy, site) => mask | (+kinds.includes(occupancy) << site), 0);
    const low = kind === "electrons" ? occupancies.length : 0;
    return this.kernels.listOrbits(
      from,
      this.group.bits,
      low,
      up,
      down,
      sitesThatAre("single", "spin"),
      sitesThatAre("spin"),
    );
  }
}
