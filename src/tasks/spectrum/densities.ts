// The mean number of electrons on each site, which the charge spectrum takes off.
import { listOrbitals } from "../../../hamiltonians/determinants/strings.ts";
import { wavefunctionOf } from "../../../hamiltonians/states/sector-state.ts";
import { MomentumSpace } from "../../../hamiltonians/symmetry/momentum-space.ts";
import type { Problem } from "../../problems/problem.ts";
import type { GroundLevel } from "../pieces/ground-level.ts";
import { givenHamiltonian } from "./bases.ts";

export function uniformDensities(problem: Problem): Float64Array {
  const { up, down, orbitalNames } = givenHamiltonian(problem);
  return new Float64Array(orbitalNames.length).fill((up + down) / orbitalNames.length);
}

/** One determinant stands for its orbit, since the result is averaged over operations that include the state's own. */
export function densitiesOf(problem: Problem, { states, degeneracy }: GroundLevel): Float64Array {
  const { up, down, orbitals } = givenHamiltonian(problem);
  if (orbitals instanceof MomentumSpace) return uniformDensities(problem);
  const densities = new Float64Array(orbitals.names.length);
  const [ups, downs] = [new Int32Array(up), new Int32Array(down)];
  for (const { sector, vector } of states) {
    const [wavefunction, own] = [wavefunctionOf(sector.open(), vector), new Float64Array(densities.length)];
    const { upStrings, downStrings } = wavefunction.basis;
    wavefunction.forEachOrbit((upString, downString, _, weight) => {
      listOrbitals(upStrings, upString, ups);
      listOrbitals(downStrings, downString, downs);
      for (let i = 0; i < up; i++) own[ups[i]] += weight;
      for (let i = 0; i < down; i++) own[downs[i]] += weight;
    });
    const equivalences = sector.place?.plan.equivalences ?? [];
    for (const images of equivalences)
      for (const [p, image] of images.entries())
        densities[image] += (own[p] * sector.multiplicity) / (degeneracy * equivalences.length);
  }
  return densities;
}
