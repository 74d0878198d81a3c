import type { Heap } from "../../solvers/runtime/heap.ts";
import { binomial } from "./ranking.ts";
import type { StringSet } from "./string-set.ts";
import { listOrbitals } from "./strings.ts";

/** Every excitation c†_q c_p, p ≠ q, of every string of one spin. */
export interface HopTable {
  hopsPerString: number;
  /** From string * hopsPerString on: 2 * target + (1 if the sign is negative), sorted by the target's label. */
  hops: Int32Array;
  /** At string * (labels + 1) + label: where, among the string's hops, those into that label begin. */
  labelStart: Uint16Array;
}

export function hopTableBytes(orbitals: number, electrons: number, labels: number): number {
  return binomial(orbitals, electrons) * (4 * electrons * (orbitals - electrons) + 2 * (labels + 1));
}

export function buildHopTable(strings: StringSet, heap: Heap): HopTable {
  const { orbitals, electrons } = strings.ranking;
  const labels = strings.blockStart.length - 1;
  const hopsPerString = electrons * (orbitals - electrons);
  const hops = heap.allocate(Int32Array, strings.size * hopsPerString);
  const labelStart = heap.allocate(Uint16Array, strings.size * (labels + 1));
  const [occupied, found, next] = [
    new Int32Array(electrons),
    new Int32Array(hopsPerString),
    new Int32Array(labels + 1),
  ];
  const { labelOf } = strings;
  for (let string = 0; string < strings.size; string++) {
    listOrbitals(strings, string, occupied);
    listHops(strings, occupied, found);
    next.fill(0);
    for (let h = 0; h < hopsPerString; h++) next[labelOf[found[h] >> 1] + 1]++;
    for (let label = 0; label < labels; label++) {
      next[label + 1] += next[label];
      labelStart[string * (labels + 1) + label + 1] = next[label + 1];
    }
    for (let h = 0; h < hopsPerString; h++)
      hops[string * hopsPerString + next[labelOf[found[h] >> 1]]++] = found[h];
  }
  return { hopsPerString, hops, labelStart };
}

/** Walks one electron away from its orbital, up and then down, updating the rank as it passes the others. */
function listHops({ ranking, indexOfRank }: StringSet, occupied: Int32Array, out: Int32Array): void {
  const { orbitals, electrons, binomials } = ranking;
  const rank = ranking.rank(occupied);
  let count = 0;
  for (let i = 0; i < electrons; i++) {
    for (let direction = 1; direction >= -1; direction -= 2) {
      let others = rank - binomials[(i + 1) * orbitals + occupied[i]];
      let place = i;
      for (let q = occupied[i] + direction; q >= 0 && q < orbitals; q += direction) {
        const neighbour = place + direction;
        if (neighbour >= 0 && neighbour < electrons && occupied[neighbour] === q) {
          others += binomials[(place + 1) * orbitals + q] - binomials[(neighbour + 1) * orbitals + q];
          place = neighbour;
        } else
          out[count++] = 2 * indexOfRank[others + binomials[(place + 1) * orbitals + q]] + ((place - i) & 1);
      }
    }
  }
}
