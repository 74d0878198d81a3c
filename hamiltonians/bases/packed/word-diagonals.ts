// The electrons of each spin on each site, read from the words of a sector.
import { popcount } from "../../determinants/bitstring.ts";
import type { Vectors } from "../basis.ts";
import type { PackedBasis } from "./packed-basis.ts";
import { bitOf, type Packing } from "./packing.ts";

/** The doubly occupied sites of a word. */
export function doublesOfWord({ kind, occupancies: { length } }: Packing, high: number, low: number): number {
  if (kind !== "electrons") return 0;
  const up = length === 32 ? high : (low >>> length) | (high << (32 - length));
  return popcount(up & low & (-1 >>> (32 - length)));
}

/** Each coordinate counts as the representative of its orbit. */
export function weighWords(
  basis: PackedBasis,
  { vector, imaginary }: Vectors,
): { up: number[]; down: number[]; doubles: number } {
  const [{ packing }, byBit] = [basis.space, new Float64Array(64)];
  let [norm, doubles] = [0, 0];
  basis.forEach((j, high, low) => {
    const weight = vector[j] ** 2 + (imaginary ? imaginary[j] ** 2 : 0);
    if (weight === 0) return;
    norm += weight;
    doubles += weight * doublesOfWord(packing, high, low);
    for (let bits = low | 0; bits !== 0; bits &= bits - 1) byBit[31 - Math.clz32(bits & -bits)] += weight;
    for (let bits = high | 0; bits !== 0; bits &= bits - 1) byBit[63 - Math.clz32(bits & -bits)] += weight;
  });
  const up = packing.occupancies.map((_, site) => byBit[bitOf(packing, site, "up")]);
  const down = up.map(
    (own, site) => ({ spins: norm - own, spinless: 0, electrons: byBit[site] })[packing.kind],
  );
  return { up, down, doubles };
}
