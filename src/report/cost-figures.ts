// What the figures of error against cost and of sorted weights share, in a report and in `reproduce`.
import type { Axis, Figure } from "../figures/figure.ts";
import type { HistoryPoint, Result } from "../results/result.ts";

export const COLUMN_ACCESSES: Axis = { field: "columnAccesses", label: "column accesses" };
export const ENTRIES_OF_X: Axis = { field: "storedX", label: "stored entries of x", log: true };
export const ENTRIES_OF_Z: Axis = { field: "stored", label: "stored entries of z", log: true };

/** `baseline` says which energy stands in for the exact one. */
export const distanceAxis = (baseline: string): Axis => ({
  field: "distance",
  label: `distance from the ${baseline} energy`,
  log: true,
  measures: "energy",
});

export const LEADING = "Projected on the determinant of largest weight, as the reference has none.";

/** The history of a run. If its state misses the reference, the projected energies are the leading ones. */
export function projectedHistory({ history, projectedEnergy }: Result): {
  history: HistoryPoint[];
  isLeading: boolean;
} {
  const leading = history.map((point) => ({
    ...point,
    projectedEnergy: point.leadingProjectedEnergy ?? null,
  }));
  const isLeading = projectedEnergy === null && leading.some((point) => point.projectedEnergy !== null);
  return { history: isLeading ? leading : history, isLeading };
}

/** A point for each variational and each projected energy. */
export function distancesFrom(baseline: number, history: HistoryPoint[]): Figure["points"] {
  return history.flatMap(
    ({ columnAccesses, energy: variational, projectedEnergy: projected, stored, storedX }) =>
      Object.entries({ variational, projected }).flatMap(([estimate, energy]) =>
        energy === null
          ? []
          : { columnAccesses, estimate, energy, distance: Math.abs(energy - baseline), stored, storedX },
      ),
  );
}

export const SORTED_WEIGHTS: Omit<Figure, "points"> = {
  name: "weights",
  title: "Sorted weights of the coordinates",
  kind: "marked",
  x: { field: "rank", label: "rank", log: true },
  y: { field: "weight", label: "weight", log: true },
};
