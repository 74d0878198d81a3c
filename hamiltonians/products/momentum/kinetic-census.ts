// How many determinants have little kinetic energy, counted roughly and with no list of strings.
import type { Filling } from "../../determinants/determinant.ts";

/** The steps in which energies are counted, up to the reach. */
const STEPS = 64;

/** By step of energy above the least: the strings of one spin. Each hole and each electron costs its distance from the Fermi level. */
function stringsByEnergy(rising: Float64Array, electrons: number, step: number): Float64Array {
  const level = rising[Math.max(0, electrons - 1)];
  const most = Math.min(electrons, rising.length - electrons);
  const [holes, particles] = [rising.subarray(0, electrons), rising.subarray(electrons)].map((energies) => {
    const ways = Array.from({ length: most + 1 }, () => new Float64Array(STEPS));
    ways[0][0] = 1;
    for (const energy of energies) {
      const cost = Math.round(Math.abs(energy - level) / step);
      for (let count = most; count > 0; count--)
        for (let at = cost; at < STEPS; at++) ways[count][at] += ways[count - 1][at - cost];
    }
    return ways;
  });
  const sum = new Float64Array(STEPS);
  for (const [count, own] of holes.entries()) addPairs(own, particles[count], sum);
  return sum;
}

function addPairs(left: Float64Array, right: Float64Array, sum: Float64Array): Float64Array {
  for (let i = 0; i < STEPS; i++)
    for (let j = 0; left[i] > 0 && i + j < STEPS; j++) sum[i + j] += left[i] * right[j];
  return sum;
}

/** The determinants of all momenta whose kinetic energy is within about `reach` of the least. */
export function lowDeterminantCount(band: Float64Array, { up, down }: Filling, reach: number): number {
  const [ups, downs] = [up, down].map((electrons) =>
    stringsByEnergy(band.toSorted(), electrons, reach / STEPS),
  );
  return addPairs(ups, downs, new Float64Array(STEPS)).reduce((sum, count) => sum + count);
}
