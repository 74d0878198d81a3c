// Reading a vector as amplitudes of determinants, each a pair of indices of its basis.
import type { Operator } from "../../solvers/matrices/operator.ts";
import type { Amplitudes } from "../bases/determinant-basis.ts";
import { type Wavefunction, withStrings } from "../bases/string-basis.ts";
import type { Determinant } from "../determinants/determinant.ts";
import { isTie } from "../determinants/ties.ts";
import type { Complex } from "../operators/operator-sum.ts";
import { openedSector } from "../products/opened-sector.ts";

/** The amplitudes of a vector that a solver has found in a model's sector. */
export const amplitudesOf = (operator: Operator, vector: Float64Array): Amplitudes =>
  openedSector(operator).basis.read({ vector });

/** The same, to be read row by row. */
export const wavefunctionOf = (operator: Operator, vector: Float64Array): Wavefunction =>
  withStrings(openedSector(operator).basis, "the total spin").read({ vector });

export function amplitudeOf(wavefunction: Amplitudes, determinant: Determinant): Complex {
  const indices = wavefunction.basis.indicesOf(determinant);
  return indices ? wavefunction.amplitude(...indices) : [0, 0];
}

/** Among the determinants whose diagonal entry is `lowest`, the one with most weight; null if none has any. */
export function heaviestReference(
  wavefunction: Amplitudes,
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

function largestOrbits(wavefunction: Amplitudes, count: number): Sized[] {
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

function membersOf(wavefunction: Amplitudes, orbit: Sized): (Sized & { amplitude: Complex })[] {
  return [...new Map(wavefunction.orbitOf(orbit.up, orbit.down).map((pair) => [pair.join(), pair])).values()]
    .map(([up, down]) => {
      const amplitude = wavefunction.amplitude(up, down);
      return { up, down, amplitude, size: Math.hypot(...amplitude) };
    })
    .filter(({ size }) => size > 0);
}

/** The determinants of largest amplitude, the largest first. */
export function leadingDeterminants(
  wavefunction: Amplitudes,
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
