// The mean number of electrons in each orbital of the ground level, and on each site, where the charge spectrum takes it off.

import { averagedOver, siteDiagonalsOf } from "../../../hamiltonians/states/site-diagonals.ts";
import { MomentumSpace } from "../../../hamiltonians/symmetry/momentum-space.ts";
import { type Ranks, sumOver } from "../../../solvers/runtime/ranks.ts";
import { givenHamiltonian, type OpenSector, type Problem } from "../../problems/problem.ts";
import type { GroundLevel } from "../../run/pieces/ground-level.ts";
import { fillingOf } from "./bases.ts";

/** The mean over the states that these sectors stand for, as if all sites were alike. */
export function uniformDensities(problem: Problem, sectors: OpenSector[]): Float64Array {
  const { length } = givenHamiltonian(problem).orbitalNames;
  let [electrons, states] = [0, 0];
  for (const sector of sectors) {
    electrons += sector.multiplicity * (fillingOf(sector).up + fillingOf(sector).down);
    states += sector.multiplicity;
  }
  return new Float64Array(length).fill(electrons / states / length);
}

/**
 * One determinant stands for its orbit, so a state is first averaged over its own operations. Those that conjugate need
 * not be among the equivalences, which lead to the other states of the level: a mirror takes a named k to -k.
 */
export function occupationsOf({ states, degeneracy }: GroundLevel, ranks: Ranks): Float64Array {
  let occupations: Float64Array | undefined;
  for (const state of states) {
    const { basis } = state;
    const { siteSymmetry, symmetry, equivalences } = basis.sector;
    const { up, down } = averagedOver(
      siteSymmetry?.operations.map(({ sites }) => sites) ?? symmetry.permutations,
      siteDiagonalsOf(basis, state),
    );
    const own = sumOver(
      ranks,
      up.map((count, p) => count + down[p]),
    );
    occupations ??= new Float64Array(own.length);
    for (const images of equivalences)
      for (const [p, image] of images.entries())
        occupations[image] += (own[p] * state.sector.multiplicity) / (degeneracy * equivalences.length);
  }
  return occupations as Float64Array;
}

export const densitiesOf = (problem: Problem, level: GroundLevel, ranks: Ranks): Float64Array =>
  givenHamiltonian(problem).orbitals instanceof MomentumSpace
    ? uniformDensities(
        problem,
        level.states.map(({ sector }) => sector),
      )
    : occupationsOf(level, ranks);
