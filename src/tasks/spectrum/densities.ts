// The mean number of electrons on each site of the ground level, which the charge spectrum takes off.

import { MomentumSpace } from "../../../hamiltonians/symmetry/momentum-space.ts";
import { givenHamiltonian, type OpenSector, type Problem } from "../../problems/problem.ts";
import type { GroundLevel } from "../../run/pieces/ground-level.ts";
import { occupationsOf } from "../../run/pieces/level-means.ts";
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

export const densitiesOf = (problem: Problem, level: GroundLevel): Float64Array =>
  givenHamiltonian(problem).orbitals instanceof MomentumSpace
    ? uniformDensities(
        problem,
        level.states.map(({ sector }) => sector),
      )
    : occupationsOf(level);
