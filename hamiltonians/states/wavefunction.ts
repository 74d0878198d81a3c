// Reading a vector as amplitudes of determinants, each a pair of indices of its basis's strings.
import type { Basis } from "../bases/basis.ts";
import type { SiteBasis } from "../bases/site/site-basis.ts";
import type { Determinant } from "../determinants/determinant.ts";
import { isTie } from "../determinants/ties.ts";
import type { Complex } from "../operators/operator-sum.ts";
import type { State } from "./state.ts";

export type StringIndices = [up: number, down: number];

/** No amplitude in the orbit of this determinant exceeds `size`. `weight` is the orbit's share of the stored vector. */
export type OrbitVisitor = (up: number, down: number, size: number, weight: number) => void;

export interface Wavefunction {
  readonly basis: Basis | SiteBasis;
  readonly isComplex: boolean;
  amplitude(up: number, down: number): Complex;
  /** Writes the down strings and amplitudes of one up string, and gives their number. `imaginary` only if it is complex. */
  readRow(up: number, downs: Int32Array, real: Float64Array, imaginary: Float64Array): number;
  forEachOrbit(visit: OrbitVisitor): void;
  /** Under the sector's operations that keep the spins; one may come several times. */
  imagesOf(up: number, down: number): StringIndices[];
}

export function plainWavefunction({ basis, vector, imaginary }: State): Wavefunction {
  const { upImages, downImages } = basis.layout;
  return {
    basis,
    isComplex: imaginary !== undefined,
    amplitude(up, down) {
      const j = basis.locate(up, down);
      return j < 0 ? [0, 0] : [vector[j] * basis.norm, imaginary ? imaginary[j] * basis.norm : 0];
    },
    readRow(up, downs, realParts, imaginaryParts) {
      if (imaginary) basis.readRow(up, imaginary, downs, imaginaryParts);
      return basis.readRow(up, vector, downs, realParts);
    },
    forEachOrbit: (visit) =>
      basis.forEach((j, up, down, norm) => {
        const modulus = imaginary ? Math.hypot(vector[j], imaginary[j]) : Math.abs(vector[j]);
        visit(up, down, modulus * norm, modulus * modulus);
      }),
    imagesOf: (up, down) => upImages.map((images, g) => [images[up] >> 1, downImages[g][down] >> 1]),
  };
}

/** Every determinant that has an amplitude. */
export function* everyAmplitude(
  wavefunction: Wavefunction,
): Generator<[up: number, down: number, real: number, imaginary: number]> {
  const { upStrings, downStrings } = wavefunction.basis;
  const downs = new Int32Array(downStrings.size);
  const [real, imaginary] = [new Float64Array(downs.length), new Float64Array(downs.length)];
  for (let up = 0; up < upStrings.size; up++)
    for (let e = 0, count = wavefunction.readRow(up, downs, real, imaginary); e < count; e++)
      if (real[e] !== 0 || imaginary[e] !== 0) yield [up, downs[e], real[e], imaginary[e]];
}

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
  wavefunction.forEachOrbit((up, down, size) => {
    if (size > best.size && isTie(hamiltonian.energy(up, down), lowest)) best = { up, down, size };
  });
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
  wavefunction.forEachOrbit((up, down, size) => {
    if (!(size > cut) || found.push({ up, down, size }) < 4 * count) return;
    found = largestOf(found, count);
    cut = found[count - 1].size;
  });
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
