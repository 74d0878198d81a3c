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
  /** Whether a string's line is its own number. */
  isByOrbit: boolean;
  /** The lines of even strings come first. Without a sublattice all are even. */
  evenLines: number;
  /** By string, and by line. */
  lineOf: Int32Array;
  stringAt: Int32Array;
}

export function lineOrderOf({ size, indexOfRank, orbits }: OrbitStrings, byValueFrom: number): LineOrder {
  const { orbitOf, orbitStart, typeOf, parities, alike } = orbits;
  const [lineOf, stringAt] = [sharedArray(Int32Array, size), sharedArray(Int32Array, size)];
  let [line, evenLines] = [0, 0];
  for (let parity = 0; line < size; parity++) {
    for (let i = 0; i < size; i++) {
      const s = size >= byValueFrom ? indexOfRank[i] : i;
      const type = typeOf[orbitOf[s]];
      if ((parities[type] ^ +(s - orbitStart[orbitOf[s]] >= alike[type])) !== parity) continue;
      stringAt[line] = s;
      lineOf[s] = line++;
    }
    if (parity === 0) evenLines = line;
  }
  return { isByOrbit: stringAt.every((s, at) => s === at), evenLines, lineOf, stringAt };
}

export function fieldsByLine(fields: StringFields, { isByOrbit, stringAt }: LineOrder): StringFields {
  if (isByOrbit) return fields;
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
