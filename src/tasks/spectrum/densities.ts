// The mean number of electrons on each site, which the charge spectrum takes off.
import type { SectorOperator } from "../../../hamiltonians/products/sector.ts";
import type { SiteSector } from "../../../hamiltonians/products/site/site-sector.ts";
import { siteDiagonalsOf } from "../../../hamiltonians/states/site-diagonals.ts";
import { MomentumSpace } from "../../../hamiltonians/symmetry/momentum-space.ts";
import { type Ranks, sumOver } from "../../../solvers/runtime/ranks.ts";
import type { Problem } from "../../problems/problem.ts";
import { type GroundLevel, operatorOf } from "../pieces/ground-level.ts";
import { givenHamiltonian } from "./bases.ts";

export function uniformDensities(problem: Problem): Float64Array {
  const { up, down, orbitalNames } = givenHamiltonian(problem);
  return new Float64Array(orbitalNames.length).fill((up + down) / orbitalNames.length);
}

/** One determinant stands for its orbit, since the result is averaged over operations that include the state's own. */
export function densitiesOf(
  problem: Problem,
  { states, degeneracy }: GroundLevel,
  ranks: Ranks,
): Float64Array {
  const { orbitals } = givenHamiltonian(problem);
  if (orbitals instanceof MomentumSpace) return uniformDensities(problem);
  const densities = new Float64Array(orbitals.names.length);
  for (const state of states) {
    const { sector, vector } = state;
    const { basis } = operatorOf(state, ranks) as SectorOperator | SiteSector;
    const { up, down } = siteDiagonalsOf(basis, { real: vector, imaginary: null });
    const own = sumOver(
      ranks,
      up.map((count, p) => count + down[p]),
    );
    const equivalences = sector.place?.plan.equivalences ?? [];
    for (const images of equivalences)
      for (const [p, image] of images.entries())
        densities[image] += (own[p] * sector.multiplicity) / (degeneracy * equivalences.length);
  }
  return densities;
}
