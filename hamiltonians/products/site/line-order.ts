// Which cache line of a panel each string has.
//
// Orbit by orbit, the loops over a string's hops are alike and a block's lines lie together, but the hops lead anywhere.
// Once a tile outgrows the caches, the order of the strings' values is faster: a hop between low sites then stays nearby,
// and one between high sites reads a stream.
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { OrbitStrings } from "../../bases/site/string-orbits.ts";
import type { StringFields } from "./string-fields.ts";

/** The tile of so many strings takes 8 MB. On 18 sites at half filling the order by orbits is still the faster. */
export const BY_VALUE_FROM = 2 ** 17;

/** Plain data, for workers. */
export interface LineOrder {
  isByValue: boolean;
  /** By string, and by line. */
  lineOf: Int32Array;
  stringAt: Int32Array;
}

export function lineOrderOf({ size, indexOfRank }: OrbitStrings, byValueFrom: number): LineOrder {
  const [isByValue, lineOf] = [size >= byValueFrom, sharedArray(Int32Array, size)];
  for (let line = 0; line < size; line++) lineOf[isByValue ? indexOfRank[line] : line] = line;
  return { isByValue, lineOf, stringAt: isByValue ? indexOfRank : lineOf };
}

export function fieldsByLine(fields: StringFields, { isByValue, stringAt }: LineOrder): StringFields {
  if (!isByValue) return fields;
  const { groups } = fields;
  const [energies, places] = [
    sharedArray(Float64Array, stringAt.length),
    sharedArray(Uint16Array, fields.places.length),
  ];
  for (let line = 0; line < stringAt.length; line++) {
    const s = stringAt[line];
    energies[line] = fields.energies[s];
    for (let i = 0; i < groups; i++) places[line * groups + i] = fields.places[s * groups + i];
  }
  return { ...fields, energies, places };
}
