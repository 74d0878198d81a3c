// The contract of the kernels on packed words, and the tables that they read.
//
// An orbit is known by its highest word, its representative. If Û(g) takes a word to exp(2πi θ) times that, a state with
// Û(g) ψ = exp(2πi χ) ψ has ψ(word) = exp(2πi (χ - θ)) ψ(representative). So a row of an operator is a list of orbits, each
// with an operation and a value that holds exp(-2πi θ), and it serves every sector of the group.
import type { Arena } from "../../../solvers/runtime/arena.ts";
import { instantiate } from "../../../solvers/runtime/heap.ts";
import { type GroupTables, lanesFor } from "./group-tables.ts";
import { MOVE_BYTES, MOVE_IMAGES_AT, MOVE_NUMBER_AT, MOVE_VALUE_AT } from "./kernel-constants.ts";
import type { Move } from "./moves.ts";

/** Plain data in one heap, for workers. */
export interface OrbitTables {
  memory: WebAssembly.Memory;
  modules: Record<"orbits" | "gather", WebAssembly.Module>;
  group: GroupTables;
  /** By orbit: the low and the high half of its representative, and how many operations keep that. */
  words: Uint32Array;
  stabilisers: Uint16Array;
  slots: Int32Array;
}

/** All places are addresses. The kernels' own files say what each does. */
export interface OrbitKernels {
  listOrbits(
    from: number,
    bits: number,
    low: number,
    highOnes: number,
    lowOnes: number,
    atMost: number,
    atLeast: number,
  ): number;
  indexOrbits(count: number): void;
  locate(high: number, low: number, out: number): number;
  listStabiliser(orbit: number, out: number): void;
  writeTops(word: bigint, out: number): void;
  writeDiagonal(rows: number, length: number, moves: number, moveCount: number, out: number): void;
  writeWideRows(
    rows: number,
    length: number,
    moves: number,
    moveCount: number,
    found: number,
    out: number,
  ): number;
  writeNarrowRows(
    rows: number,
    length: number,
    moves: number,
    moveCount: number,
    found: number,
    out: number,
    classes: number,
    classCount: number,
    codeBits: number,
  ): number;
  unpack(kind: number, kept: number, length: number, norms: number, stage: number, out: number): void;
  pack(
    kind: number,
    kept: number,
    length: number,
    norms: number,
    sums: number,
    diagonal: number,
    own: number,
    stage: number,
  ): void;
  gather(
    kind: number,
    rows: number,
    length: number,
    codeBits: number,
    factors: number,
    amplitudes: number,
    out: number,
  ): void;
}

/** The words of scratch that a thread's kernels need: two rows of tops, or as many for each bit to list orbits. */
export const scratchLength = ({ order, bits }: GroupTables, lists = false): number =>
  lanesFor(order) * (lists ? 2 * bits + 3 : 2);

export function orbitKernels(
  { memory, modules, group, words, stabilisers, slots }: OrbitTables,
  scratch: Uint32Array,
): OrbitKernels {
  type Settings = Record<"useGroup" | "useOrbits", (...values: number[]) => void>;
  const kernels = instantiate<OrbitKernels & Settings>(modules.orbits, memory);
  const { order, bits, hasComplement, tops, wholes, signs, turns } = group;
  const tables = [tops, wholes, signs, turns].map((table) => table?.byteOffset ?? 0);
  kernels.useGroup(order, bits, +hasComplement, ...tables, scratch.byteOffset);
  const rows = scratch.byteOffset + 4 * lanesFor(order);
  kernels.useOrbits(
    words.byteOffset,
    stabilisers.byteOffset,
    slots.byteOffset,
    Math.log2(slots.length),
    rows,
  );
  return {
    ...kernels,
    ...instantiate<Pick<OrbitKernels, "gather" | "pack" | "unpack">>(modules.gather, memory),
  };
}

/** Moves as the kernels read them. */
export interface MoveTable {
  at: number;
  count: number;
}

/** The different coefficients, and the number of each move's among them. */
export function valuesOf(moves: Move[]): { values: [re: number, im: number][]; numbers: number[] } {
  const known = new Map<string, number>();
  const values: [number, number][] = [];
  const numbers = moves.map(({ coefficient, imaginary }) =>
    known.getOrInsertComputed(`${coefficient} ${imaginary}`, () => values.push([coefficient, imaginary]) - 1),
  );
  return { values, numbers };
}

export const moveTableBytes = (moves: Move[], order: number): number =>
  256 + MOVE_BYTES * moves.length + 4 * lanesFor(order) * new Set(moves.map(({ flip }) => flip)).size;

export function moveTableOf(
  moves: Move[],
  { order }: GroupTables,
  kernels: OrbitKernels,
  room: Pick<Arena, "allocate">,
): MoveTable {
  const flips = new Map([...new Set(moves.map(({ flip }) => flip))].map((flip, i) => [flip, i]));
  const images = room.allocate(Uint32Array, lanesFor(order) * flips.size);
  const imagesOf = (flip: bigint): number =>
    images.byteOffset + 4 * lanesFor(order) * (flips.get(flip) as number);
  for (const flip of flips.keys()) kernels.writeTops(flip, imagesOf(flip));
  const { buffer, byteOffset } = room.allocate(Uint8Array, MOVE_BYTES * moves.length);
  const { numbers } = valuesOf(moves);
  for (const [i, { mask, pattern, flip, signs, coefficient, imaginary }] of moves.entries()) {
    const at = byteOffset + MOVE_BYTES * i;
    new BigUint64Array(buffer, at, 4).set([mask, pattern, flip, signs]);
    new Float64Array(buffer, at + MOVE_VALUE_AT, 2).set([coefficient, imaginary]);
    new Uint32Array(buffer, at + MOVE_NUMBER_AT, 1)[0] = numbers[i];
    new Uint32Array(buffer, at + MOVE_IMAGES_AT, 1)[0] = imagesOf(flip);
  }
  return { at: byteOffset, count: moves.length };
}
