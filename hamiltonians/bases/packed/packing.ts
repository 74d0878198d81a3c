// A configuration as one word of 64 bits, for the models whose states are not all pairs of an up and a down string.
//
// - "spins": bit p is set where the spin of site p is up. The word stands for Π c†(p, σ(p)) in the order of the sites.
// - "spinless": bit p is set where site p holds an electron, which is up.
// - "electrons": the up string lies above the down string. As everywhere, a determinant puts its up string first.
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import type { Occupancy } from "../../models/local-space.ts";
import type { Spin } from "../../operators/terms.ts";

export const WORD_BITS = 64;

/** Plain data, for workers. */
export interface Packing {
  kind: "spins" | "spinless" | "electrons";
  occupancies: readonly Occupancy[];
}

export const bitsOf = ({ kind, occupancies: { length } }: Packing): number =>
  kind === "electrons" ? 2 * length : length;

export function checkPacking(kind: Packing["kind"], sites: number): void {
  if ((kind === "electrons" ? 2 : 1) * sites <= WORD_BITS) return;
  const what =
    kind === "electrons"
      ? `a t-J or Kondo model, or one whose terms change N or Sz, may have up to ${WORD_BITS / 2}`
      : `a model of spins may have up to ${WORD_BITS}`;
  throw new InputError(`model: it has ${sites} sites, and ${what}; take a smaller cluster.`);
}

/** The bit of an electron. A spin has one bit for both directions. */
export const bitOf = ({ kind, occupancies }: Packing, site: number, spin: Spin): number =>
  kind === "electrons" && spin === "up" ? occupancies.length + site : site;

/** The place of an electron's c† in the product that a word stands for. */
export const placeOf = ({ kind, occupancies }: Packing, site: number, spin: Spin): number =>
  kind === "spins" ? 2 * site + +(spin === "down") : site + (spin === "down" ? occupancies.length : 0);

/** Null if the sites cannot hold the determinant. */
export function wordOf(packing: Packing, { up, down }: Determinant): bigint | null {
  const isAllowed = packing.occupancies.every((occupancy, site) => {
    const count = +up.includes(site) + +down.includes(site);
    return occupancy === "any" || count === 1 || (occupancy === "single" && count === 0);
  });
  if (!isAllowed || (packing.kind === "spinless" && down.length > 0)) return null;
  const bits = [
    ...up.map((site) => bitOf(packing, site, "up")),
    ...(packing.kind === "electrons" ? down : []),
  ];
  return bits.reduce((word, bit) => word | (1n << BigInt(bit)), 0n);
}

export function determinantOfWord(packing: Packing, word: bigint): Determinant {
  const sites = [...packing.occupancies.keys()];
  const has = (bit: number): boolean => ((word >> BigInt(bit)) & 1n) === 1n;
  return {
    up: sites.filter((site) => has(bitOf(packing, site, "up"))),
    down:
      packing.kind === "spinless" ? [] : sites.filter((site) => has(site) === (packing.kind === "electrons")),
  };
}

/** A word as two numbers, which hot loops and kernels take in place of a bigint. */
export const halvesOfWord = (word: bigint): [high: number, low: number] => [
  Number(word >> 32n),
  Number(word & 0xffffffffn),
];

export const wordOfHalves = (high: number, low: number): bigint =>
  (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
