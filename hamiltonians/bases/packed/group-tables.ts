// A sector's operations as permutations of the bits of a word, tabulated chunk by chunk for the kernels.
import type { Heap } from "../../../solvers/runtime/heap.ts";
import { SPINS } from "../../operators/operator-sum.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";
import { isWhole } from "../../symmetry/turns.ts";
import { BLOCK_LANES, CHUNK_BITS } from "./kernel-constants.ts";
import { bitOf, bitsOf, halvesOfWord, type Packing, placeOf, wordOfHalves } from "./packing.ts";

const VALUES = 2 ** CHUNK_BITS;

/** By bit: where it goes, the phase that it picks up, and the place of its image in the order of the electrons. */
export interface BitOperation {
  bits: number[];
  phases: number[];
  places: number[];
}

/** Plain data, for workers. With spin flip, the operations are followed by the same with the flip. */
export interface WordGroup {
  bits: number;
  operations: BitOperation[];
  /** For spins the flip is the complement of all bits, and the operations with it are not listed. */
  hasComplement: boolean;
  areFermions: boolean;
}

export function wordGroupOf(packing: Packing, operations: SiteOperation[], hasFlip: boolean): WordGroup {
  const { kind } = packing;
  const listed = (hasFlip && kind === "electrons" ? [0, 1] : [0]).flatMap((flips) =>
    operations.map(({ sites, phases }) => {
      const own: BitOperation = { bits: [], phases: [], places: [] };
      for (const [s, spin] of SPINS.slice(0, kind === "electrons" ? 2 : 1).entries()) {
        for (const [site, image] of sites.entries()) {
          const bit = bitOf(packing, site, spin);
          own.bits[bit] = bitOf(packing, image, SPINS[s ^ flips]);
          own.places[bit] = placeOf(packing, image, SPINS[s ^ flips]);
          own.phases[bit] = kind === "spins" ? 0 : phases[site];
        }
      }
      return own;
    }),
  );
  return {
    bits: bitsOf(packing),
    operations: listed,
    hasComplement: hasFlip && kind === "spins",
    areFermions: kind !== "spins",
  };
}

/** In the heap. Each table has an entry for each value of each chunk. */
export interface GroupTables {
  order: number;
  bits: number;
  hasComplement: boolean;
  /** By chunk, value and operation: the top 32 bits of the image. Spare lanes repeat the identity. */
  tops: Uint32Array;
  /** By operation, chunk and value, as two halves: the image. */
  wholes: Uint32Array;
  /** The same of a mask, whose bits in the word each give a minus sign. Null for spins. */
  signs: Uint32Array | null;
  /** Null if all phases are signs, which the masks then hold too. */
  turns: Float64Array | null;
}

export const lanesFor = (order: number): number => BLOCK_LANES * Math.ceil(order / BLOCK_LANES);

export const groupTableBytes = (bits: number, order: number): number =>
  28 * VALUES * Math.ceil(bits / CHUNK_BITS) * lanesFor(order);

export const hasOnlySigns = (operations: Pick<BitOperation | SiteOperation, "phases">[]): boolean =>
  operations.every(({ phases }) => phases.every((phase: number) => isWhole(2 * phase)));

/** Fills in the entries of all values from those of single bits. A value's entry has `length` numbers, and `at` is that of 0. */
function spread(table: Uint32Array | Float64Array, at: number, length: number): void {
  const isSum = table instanceof Float64Array;
  for (let value = 3; value < VALUES; value++) {
    const lowest = value & -value;
    for (let i = at; value !== lowest && i < at + length; i++) {
      const [one, rest] = [table[i + lowest * length], table[i + (value - lowest) * length]];
      table[i + value * length] = isSum ? one + rest : one ^ rest;
    }
  }
}

export function groupTablesOf(
  { bits, operations, hasComplement, areFermions }: WordGroup,
  heap: Heap,
): GroupTables {
  const [order, lanes, chunks] = [
    operations.length,
    lanesFor(operations.length),
    Math.ceil(bits / CHUNK_BITS),
  ];
  const [size, topShift] = [order * chunks * VALUES, Math.max(0, bits - 32)];
  const tops = heap.allocate(Uint32Array, lanes * chunks * VALUES);
  const wholes = heap.allocate(Uint32Array, 2 * size);
  const signs = areFermions ? heap.allocate(Uint32Array, 2 * size) : null;
  const turns = hasOnlySigns(operations) ? null : heap.allocate(Float64Array, size);
  const own = operations[0].places;
  for (let g = 0; g < lanes; g++) {
    const { bits: images, phases, places } = operations[g < order ? g : 0];
    for (let bit = 0; bit < bits; bit++) {
      const entry = Math.floor(bit / CHUNK_BITS) * VALUES + (1 << (bit % CHUNK_BITS));
      if (images[bit] >= topShift) tops[entry * lanes + g] = 1 << (images[bit] - topShift);
      if (g >= order) continue;
      const at = g * chunks * VALUES + entry;
      wholes[2 * at + (images[bit] >> 5)] = 1 << images[bit];
      if (turns) turns[at] = phases[bit];
      for (let other = 0; signs && other < bits; other++) {
        const isMinus =
          other === bit
            ? !turns && !isWhole(phases[bit])
            : own[other] < own[bit] && places[other] > places[bit];
        if (isMinus) signs[2 * at + (other >> 5)] |= 1 << other;
      }
    }
  }
  for (let chunk = 0; chunk < chunks; chunk++) spread(tops, chunk * VALUES * lanes, lanes);
  for (let at = 0; at < size; at += VALUES) {
    for (const table of [wholes, signs]) if (table) spread(table, 2 * at, 2);
    if (turns) spread(turns, at, 1);
  }
  return { order, bits, hasComplement, tops, wholes, signs, turns };
}

/** The image of a word under each operation, those with the flip included. Each is given by its two halves. */
export function imagesInTables(
  { order, bits, hasComplement, wholes }: GroupTables,
  high: number,
  low: number,
): [high: number, low: number][] {
  const word = wordOfHalves(high, low);
  const entries = Array.from(
    { length: Math.ceil(bits / CHUNK_BITS) },
    (_, chunk) => chunk * VALUES + Number(BigInt.asUintN(CHUNK_BITS, word >> BigInt(chunk * CHUNK_BITS))),
  );
  const [allHigh, allLow] = halvesOfWord((1n << BigInt(bits)) - 1n);
  const images: [number, number][] = [];
  for (let g = 0; g < order; g++) {
    let [top, bottom] = [0, 0];
    for (const entry of entries) {
      bottom ^= wholes[2 * (g * entries.length * VALUES + entry)];
      top ^= wholes[2 * (g * entries.length * VALUES + entry) + 1];
    }
    images.push([top >>> 0, bottom >>> 0]);
    if (hasComplement) images.push([(top ^ allHigh) >>> 0, (bottom ^ allLow) >>> 0]);
  }
  return images;
}
