// The stored result of one sector, as the energy intervals that a search would have had of it.
import type { Level } from "../../solvers/search/level.ts";
import type { RankedSector } from "../../solvers/search/ranking.ts";
import { MARGIN } from "../../solvers/selected-ci/extrapolation.ts";
import type { Result } from "../results/result.ts";

export interface SolvedSector extends RankedSector {
  result: Result;
}

/** With no error, as where selected CI distrusts its second order, there is no floor. */
function lowestLevelOf(result: Result): Level {
  const { energy, errorEstimate, extrapolatedEnergy, extrapolationError, converged, sectors } = result;
  const above = (errors: number): number =>
    Math.min(energy, (extrapolatedEnergy ?? energy) + errors * (extrapolationError ?? 0));
  return {
    energy,
    errorEstimate: errorEstimate ?? Infinity,
    floor: energy - (sectors[0].errorEstimate ?? Infinity),
    ceiling: above(MARGIN),
    rank: above(1),
    converged,
    copies: 1,
  };
}

/** The lowest level alone. Its `degeneracy` already counts the equivalent sectors, and if it is known, no state is missing. */
export const lowestLevelAlone = (result: Result): SolvedSector => ({
  result,
  levels: [{ ...lowestLevelOf(result), copies: result.degeneracy ?? 1 }],
  isComplete: result.degeneracy !== null,
  multiplicity: 1,
  dropped: false,
});

/** The `levels` of a run for several states, each as often as it occurs. They are listed by energy, so that is their ceiling. */
export function listedLevels(result: Result): SolvedSector {
  const lowest = lowestLevelOf(result);
  const levels = (result.levels ?? []).map(({ energy, errorEstimate }, index): Level => {
    const error = errorEstimate ?? Infinity;
    const own = { ...lowest, energy, errorEstimate: error, floor: energy - error, rank: energy };
    return { ...(index === 0 ? lowest : own), ceiling: energy };
  });
  return { result, levels, isComplete: false, multiplicity: 1, dropped: false };
}
