// What the rounds of selected CI have shown of one sector, and the energy intervals that follow from it.
import { estimateError } from "../search/error-bounds.ts";
import type { Level } from "../search/level.ts";
import { type Extrapolation, extrapolate, MARGIN, type Point } from "./extrapolation.ts";
import type { References } from "./reliability.ts";
import type { VariationalResult } from "./variational-step.ts";

export interface SectorHistory {
  /** By level, a point for each selection, with the norm of Hx outside it. */
  points: (Point & { residualNorm: number })[][];
  /** The levels within the selection; null before the first variational step. */
  settled: VariationalResult | null;
  /** Whether they have converged in this selection, and whether they are those of the vectors that were saved. */
  isSolved: boolean;
  isAtRest: boolean;
  /** How many levels are still worked on. */
  followed: number;
  /** The next selection pass may leave out terms H_ij x_j up to this size. */
  screening: number;
  /** Bytes for each coordinate that was last added. */
  price: number | null;
  /** Nothing more passes the threshold. */
  isExhausted: boolean;
  end: "tolerance" | "memory" | "stalled" | "dropped" | null;
  /** Of the lowest level in the last round. */
  references?: References;
  /** Of a stored matrix: lower bounds on the levels that are wanted. */
  provenFloors?: number[];
}

export const newHistory = (): SectorHistory => ({
  points: [],
  settled: null,
  isSolved: false,
  isAtRest: true,
  followed: 1,
  screening: 0,
  price: null,
  isExhausted: false,
  end: null,
});

export interface SelectedLevel extends Level {
  /** Null before the first selection pass. */
  pt2Energy: number | null;
  extrapolation: Extrapolation | null;
}

/**
 * The floor, by which a sector is dropped, is the higher of two bounds. One is the energy less the error that its
 * residual outside the selection allows, which is wide but needs no series. The other lies `MARGIN` errors below the
 * extrapolation, and counts only once three points have shown how the line bends. Both are lowered by the error of
 * the variational step. `errorEstimate` is more careful: it also allows for `MARGIN` times the PT2 correction.
 */
function ownLevel({ points, settled }: SectorHistory, index: number): SelectedLevel {
  const { energy, errorEstimate: inside } = (settled as VariationalResult).levels[index];
  const [last, extrapolation] = [points[index]?.at(-1), extrapolate(points[index] ?? [])];
  const known = { energy, ceiling: energy, rank: energy, converged: false, copies: 1 };
  if (!last || !extrapolation)
    return { ...known, errorEstimate: Infinity, floor: -Infinity, pt2Energy: null, extrapolation };
  const { isChecked, error } = extrapolation;
  // Only an unfinished variational step has an energy other than its last point's, and that point's error is unknown.
  const unsolved = energy === last.energy ? inside : 0;
  const byResidual = last.energy - estimateError(last.residualNorm);
  const floor = Math.min(
    energy,
    Math.max(byResidual, isChecked ? extrapolation.energy - MARGIN * error : -Infinity),
  );
  const lowest = Math.max(byResidual, Math.min(floor, last.energy + MARGIN * last.correction));
  const above = (errors: number): number =>
    isChecked ? Math.min(energy, Math.max(floor, extrapolation.energy + errors * error)) : energy;
  return {
    ...known,
    errorEstimate: Math.max(energy - lowest + unsolved, energy === last.energy ? 0 : -last.correction),
    floor: floor - unsolved,
    ceiling: above(MARGIN),
    // One error up, so that of two equal extrapolations the surer one leads.
    rank: above(1),
    // A variational step that was cut short may already lie below the last PT2 energy.
    pt2Energy: Math.min(energy, last.energy + last.correction),
    extrapolation: {
      ...extrapolation,
      energy: Math.min(energy, extrapolation.energy),
      error: error + unsolved,
    },
  };
}

/** Each level's own interval, as if no other could pass it. */
const ownLevels = (history: SectorHistory): SelectedLevel[] =>
  (history.settled?.levels ?? []).map((_, index) => ownLevel(history, index));

/** Its interval and its errors reach down to a lower bound. */
function provenLevel(level: SelectedLevel, bound: number): SelectedLevel {
  const { energy, extrapolation } = level;
  const floor = Math.min(energy, bound);
  return {
    ...level,
    floor,
    errorEstimate: energy - floor,
    extrapolation: extrapolation && {
      ...extrapolation,
      error: Math.max(extrapolation.error, (extrapolation.energy - floor) / MARGIN),
    },
  };
}

/** A level that is higher within the selection may have the larger PT2 correction, so its interval widens those below. */
export function levelsOf(history: SectorHistory): SelectedLevel[] {
  const levels = ownLevels(history);
  for (let k = Math.min(levels.length, history.followed) - 2; k >= 0; k--) {
    const [level, next] = [levels[k], levels[k + 1]];
    level.floor = Math.min(level.floor, next.floor);
    level.errorEstimate = Math.max(level.errorEstimate, level.energy - next.energy + next.errorEstimate);
    const [own, other] = [level.extrapolation, next.extrapolation];
    if (own && other) own.error = Math.max(own.error, other.error + (own.energy - other.energy) / MARGIN);
  }
  return levels.map((level, k) =>
    history.provenFloors?.[k] === undefined ? level : provenLevel(level, history.provenFloors[k]),
  );
}
