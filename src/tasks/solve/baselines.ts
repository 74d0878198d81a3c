// The energy from which the errors of a run are measured.
import { isDeepStrictEqual } from "node:util";
import type { Result } from "../../results/result.ts";

export interface Baseline {
  energy: number;
  kind: "exact" | "extrapolated" | "lowest" | "last";
  /** How far off an exact energy may be. A smaller distance from it says nothing. */
  error: number;
  /** Whether a converged run stands for the exact energy. */
  isOfRun?: boolean;
}

/** A run that converged to a coarser tolerance is not taken for exact. */
const MAX_EXACT_ERROR = 1e-6;
const ROUNDING = 1e-13;
const LABELS = ["up", "down", "momentum", "irrep", "spinFlip", "totalSpin"] as const;
type Labels = Partial<Record<(typeof LABELS)[number], unknown>>;

const foundIn = ({ sector, input }: Result): Labels => ({ ...sector, totalSpin: input.sector.totalSpin });

/** The states among which a run seeks the lowest. A method of the paper stays in its one sector. */
const spaceOf = (run: Result): Labels =>
  run.input.solver.method === "auto" ? run.input.sector : foundIn(run);

const liesIn = (inner: Labels, outer: Labels): boolean =>
  LABELS.every((label) => (outer[label] ?? null) === null || isDeepStrictEqual(inner[label], outer[label]));

export function isSameModel({ input: a }: Result, { input: b }: Result): boolean {
  const [first, second] = [a, b].map(({ model: { basis: _basis, ...model }, solver }) => [
    model,
    solver.which === "largest",
  ]);
  return isDeepStrictEqual(first, second);
}

/** `runs` may be of any models and sectors: only those that seek the same level as `run` count. */
export function baselineOf(run: Result, runs: Result[] = []): Baseline {
  const space = spaceOf(run);
  const sign = run.input.solver.which === "largest" ? -1 : 1;
  // The lowest level of a wider space is also that of this one, if it lies in it.
  const peers = [...new Set([run, ...runs])]
    .filter(
      (own) =>
        own === run || (isSameModel(own, run) && liesIn(space, spaceOf(own)) && liesIn(foundIn(own), space)),
    )
    .sort((a, b) => sign * (a.energy - b.energy));
  const exact = run.exactEnergy ?? peers.find(({ exactEnergy }) => exactEnergy !== undefined)?.exactEnergy;
  if (exact !== undefined) return { energy: exact, kind: "exact", error: ROUNDING };
  const [lowest] = peers;
  for (const { converged, searched, errorEstimate, energy, input } of peers) {
    const error = Math.max(ROUNDING, errorEstimate ?? Infinity);
    // A descent can converge to a higher level. A run that got lower shows that.
    const isLowest = sign * (energy - lowest.energy) <= error + 1e-10;
    if (converged && (searched || input.solver.method !== "auto") && error <= MAX_EXACT_ERROR && isLowest)
      return { energy: lowest.energy, kind: "exact", error, isOfRun: true };
  }
  const [best] = peers
    .filter(({ extrapolatedEnergy }) => extrapolatedEnergy != null)
    .sort((a, b) => (a.extrapolationError ?? Number.MAX_VALUE) - (b.extrapolationError ?? Number.MAX_VALUE));
  if (best?.extrapolatedEnergy != null && sign * (best.extrapolatedEnergy - lowest.energy) <= 0)
    return { energy: best.extrapolatedEnergy, kind: "extrapolated", error: ROUNDING };
  return { energy: lowest.energy, kind: peers.length > 1 ? "lowest" : "last", error: ROUNDING };
}
