// Reading a vector as amplitudes of determinants, each a pair of indices of its basis's strings.
import type { Operator } from "../../solvers/matrices/operator.ts";
import type { Wavefunction } from "../bases/string-basis.ts";
import type { Determinant } from "../determinants/determinant.ts";
import { isTie } from "../determinants/ties.ts";
import type { Complex } from "../operators/operator-sum.ts";
import { openedSector } from "../products/opened-sector.ts";

/** The amplitudes of a vector that a solver has found in a model's sector. */
export const wavefunctionOf = (operator: Operator, vector: Float64Array): Wavefunction =>
  openedSector(operator).basis.read({ vector });

export function amplitudeOf(wavefunction: Wavefunction, { up, down }: Determinant): Complex {
  const { upStrings, downStrings } = wavefunction.basis;
  return wavefunction.amplitude(upStrings.indexOf(up), downStrings.indexOf(down));
}

/** Among the determinants whose diagonal entry is `lowest`, the one with most weight; null if none has any. */
export function heaviestReference(
  wavefunction: Wavefunction,
  hamiltonian: { energy(up: number, down: number): number },
  lowest: number,
): Determinant | null {
  let best = { up: 0, down: 0, size: 0 };
  wavefunction.forEachOrbit(
    (up, down, size) => {
      if (size > best.size && isTie(hamiltonian.energy(up, down), lowest)) best = { up, down, size };
    },
    () => best.size,
  );
  return best.size > 0 ? wavefunction.basis.determinantOf(best.up, best.down) : null;
}

interface Sized {
  up: number;
  down: number;
  size: number;
}

/** Sizes that differ by rounding alone keep their order. */
const largestOf = <Item extends Sized>(items: Item[], count: number): Item[] =>
  items.sort((a, b) => Math.fround(b.size) - Math.fround(a.size)).slice(0, count);

function largestOrbits(wavefunction: Wavefunction, count: number): Sized[] {
  let [found, cut] = [[] as Sized[], 0];
  wavefunction.forEachOrbit(
    (up, down, size) => {
      if (!(size > cut) || found.push({ up, down, size }) < 4 * count) return;
      found = largestOf(found, count);
      cut = found[count - 1].size;
    },
    () => cut,
  );
  return largestOf(found, count);
}

function membersOf(wavefunction: Wavefunction, orbit: Sized): (Sized & { amplitude: Complex })[] {
  const images = wavefunction.imagesOf(orbit.up, orbit.down);
  const flipped = wavefunction.basis.sector.symmetry.spinFlip ? images.map((pair) => pair.toReversed()) : [];
  return [...new Map([...images, ...flipped].map((pair) => [pair.join(), pair])).values()]
    .map(([up, down]) => {
      const amplitude = wavefunction.amplitude(up, down);
      return { up, down, amplitude, size: Math.hypot(...amplitude) };
    })
    .filter(({ size }) => size > 0);
}

/** The determinants of largest amplitude, the largest first. */
export function leadingDeterminants(
  wavefunction: Wavefunction,
  count: number,
): (Determinant & { amplitude: Complex })[] {
  // In the real part of a complex state, the members of an orbit may all stay below its size.
  for (let room = count; room > 0; room *= 8) {
    const orbits = largestOrbits(wavefunction, room);
    const members = largestOf(
      orbits.flatMap((orbit) => membersOf(wavefunction, orbit)),
      count,
    );
    if (orbits.length === room && !(members[count - 1]?.size >= (1 - 1e-6) * orbits[room - 1].size)) continue;
    return members.map(({ up, down, amplitude }) => ({
      ...wavefunction.basis.determinantOf(up, down),
      amplitude,
    }));
  }
  return [];
}
