// What the symmetry of a sector of the site basis does to strings of sites, and to strings of plane waves.

import { permute } from "../../determinants/strings.ts";
import type { Lattice } from "../../lattices/lattice.ts";
import type { SiteOperation, SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { isWhole } from "../../symmetry/turns.ts";
import { waveTurns } from "./fourier.ts";

/** Writes the rising orbitals of a string's image, and gives its phase in turns. */
export function moveString({ sites, phases }: SiteOperation, occupied: Int32Array, out: Int32Array): number {
  let turns = permute(occupied, sites, out) / 2;
  for (let i = 0; i < occupied.length; i++) turns += phases[occupied[i]];
  return turns;
}

/** An operation on plane waves. It has ψ(gD) = exp(2πi (θ - χ)) ψ(D), or times ψ*(D), where θ is the phase of D's image. */
export interface WaveOperation extends SiteOperation {
  character: number;
  conjugates: boolean;
}

/** The wave that is this one up to a phase, or -1. */
const waveLike = (waves: Float64Array[], image: Float64Array): number =>
  waves.findIndex((wave) => {
    for (let r = 1; r < wave.length; r++) if (!isWhole(image[r] - image[0] - wave[r] + wave[0])) return false;
    return true;
  });

/** In the order of the operations on sites. Null if one takes a plane wave to a sum of several, as an odd gauge may. */
export function waveOperationsOf(
  lattice: Lattice,
  { operations, characters, conjugates }: Pick<SiteSymmetry, "operations" | "characters" | "conjugates">,
): WaveOperation[] | null {
  const [waves, image] = [waveTurns(lattice), new Float64Array(lattice.sites)];
  const found: WaveOperation[] = [];
  for (const [g, operation] of operations.entries()) {
    const [sites, phases] = [new Int32Array(waves.length), new Float64Array(waves.length)];
    const sign = conjugates[g] ? -1 : 1;
    for (const [k, wave] of waves.entries()) {
      for (let r = 0; r < wave.length; r++) image[operation.sites[r]] = sign * wave[r] + operation.phases[r];
      sites[k] = waveLike(waves, image);
      if (sites[k] < 0) return null;
      phases[k] = image[0] - waves[sites[k]][0];
    }
    found.push({ sites, phases, character: characters[g], conjugates: conjugates[g] });
  }
  return found;
}

/** Whether every one of a model's operations takes plane waves to plane waves. Conjugation then does so too, where H is real. */
export const permutesWaves = (lattice: Lattice, operations: SiteOperation[]): boolean =>
  waveOperationsOf(lattice, { operations, characters: [], conjugates: [] }) !== null;

/** One operation for each permutation of the plane waves. The others differ from it by a translation, which only gives a phase. */
export const distinctOf = (operations: WaveOperation[]): WaveOperation[] =>
  [...Map.groupBy(operations, ({ sites }) => sites.join()).values()].map(([first]) => first);
