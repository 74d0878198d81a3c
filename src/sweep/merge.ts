// The result of a search, from those of its sectors.
import { describeLabels } from "../../hamiltonians/symmetry/sectors.ts";
import { DEGENERACY_WINDOW } from "../../solvers/matrices/units.ts";
import { Ranking, rankOf } from "../../solvers/search/ranking.ts";
import type { LevelReport, Observables, Result } from "../results/result.ts";
import { isSpinWarning, spinFields, spinOf, spinWarnings } from "../run/ground/level-spins.ts";
import { sumOf } from "../run/memory/plan.ts";
import { listedLevels, lowestLevelAlone } from "./intervals.ts";

/** Of numbers, or of equally shaped lists of them. */
function mean(values: unknown[], weights: number[]): unknown {
  const [first] = values;
  if (Array.isArray(first))
    return first.map((_, i) =>
      mean(
        values.map((list) => (list as unknown[])[i]),
        weights,
      ),
    );
  return values.every((value) => value === first)
    ? first
    : sumOf(values.map((value, i) => weights[i] * (value as number))) / sumOf(weights);
}

/** Null where they do not average: natural occupations, or charge correlations about different densities. Spins have no density. */
function averaged(all: Observables[]): Observables | null {
  const [first, weights] = [all[0], all.map(({ averagedStates }) => averagedStates)];
  if (
    !all.every(
      ({ density }) =>
        density === null || density?.every((value, i) => Math.abs(value - (first.density?.[i] ?? 0)) < 1e-4),
    )
  )
    return null;
  const fields = Object.keys(first)
    .filter((key) => key !== "spins")
    .map((key) => [
      key,
      mean(
        all.map((own) => own[key as keyof Observables]),
        weights,
      ),
    ]);
  const merged: Observables = Object.fromEntries(fields);
  return {
    ...merged,
    averagedStates: sumOf(weights),
    referenceWeight: first.referenceWeight,
  };
}

/** A sector whose level was not counted has averaged over one state and its images. */
function averagedExpectations(tied: Result[]): Result["expectations"] {
  if (!tied.every(({ expectations }) => expectations)) return null;
  const weights = tied.map(({ degeneracy, sectors }) => degeneracy ?? sectors[0].multiplicity);
  return Object.fromEntries(
    Object.keys(tied[0].expectations ?? {}).map((name) => [
      name,
      mean(
        tied.map(({ expectations }) => expectations?.[name]),
        weights,
      ) as number | [number, number],
    ]),
  );
}

/** A stored result may have only ⟨S²⟩. */
function spinsOf(all: Observables[]): number[] | null {
  const spins = all.flatMap(({ spins: own, spinSquared }) =>
    own === undefined && spinSquared !== null ? spinOf(spinSquared) : (own ?? null),
  );
  return spins.every((spin) => spin !== null) ? [...new Set(spins)].sort((a, b) => a - b) : null;
}

/** What the search would say of sectors with these results. */
function rank(parts: Result[]): Pick<Result, "errorEstimate" | "degeneracy"> & {
  best: Result;
  levels: LevelReport[];
  /** The sectors that share the lowest level, that lie above all states wanted, and that may yet lie below `best`. */
  tied: Result[];
  dropped: Set<Result>;
  undecided: Result[];
} {
  const { tol, states = 1 } = parts[0].input.solver;
  const goal = { tol, states, window: DEGENERACY_WINDOW };
  const lowest = new Ranking(parts.map(lowestLevelAlone), goal);
  const wanted = states > 1 ? new Ranking(parts.map(listedLevels), goal) : lowest;
  const { leader } = lowest;
  const dropped = new Set(wanted.losers().map(({ result }) => result));
  const undecided = lowest.undecided(leader).filter(({ result }) => !dropped.has(result));
  const tied = lowest.sectors.filter((sector) => rankOf(sector) <= rankOf(leader) + goal.window);
  return {
    best: leader.result,
    levels: wanted.lowestStates(states).flatMap(({ sector, index }) => sector.result.levels?.[index] ?? []),
    tied: tied.map(({ result }) => result),
    dropped,
    undecided: undecided.map(({ result }) => result),
    errorEstimate: new Ranking(undecided, goal).errorEstimate(leader),
    degeneracy: new Ranking(tied, goal).degeneracy(),
  };
}

/** `parts` are in the order of the sectors. */
export function mergeSectors(parts: Result[]): Result {
  const { best, levels, tied, dropped, undecided, errorEstimate, degeneracy } = rank(parts);
  const unfinished = parts.filter((part) => !part.converged && !dropped.has(part));
  const measured = [best, ...tied.filter((part) => part !== best)].flatMap(
    ({ observables }) => observables ?? [],
  );
  const average = measured.length > 1 ? averaged(measured) : best.observables;
  const shown = average ?? best.observables;
  const observables = shown && { ...shown, ...spinFields(spinsOf(measured)) };
  const warnings = [
    ...best.warnings.filter((warning) => !isSpinWarning(warning)),
    ...(observables ? spinWarnings(observables) : []),
    ...undecided.map(
      ({ sector }) =>
        `The search cannot tell ${describeLabels(best.sector)} apart from ${describeLabels(sector)}.`,
    ),
    ...(average === null ? ["The observables are those of one sector. Others share its level."] : []),
  ];
  return {
    ...best,
    converged: unfinished.length === 0,
    stopReason: unfinished[0]?.stopReason ?? best.stopReason,
    errorEstimate,
    searched: undecided.length === 0,
    degeneracy: unfinished.length === 0 ? degeneracy : null,
    ...(best.levels && { energies: levels.map(({ energy }) => energy), levels }),
    ...(observables && { observables }),
    ...(best.expectations && { expectations: averagedExpectations(tied) }),
    columnAccesses: sumOf(parts.map(({ columnAccesses }) => columnAccesses)),
    iterations: sumOf(parts.map(({ iterations }) => iterations)),
    seconds: sumOf(parts.map(({ seconds }) => seconds)),
    warnings,
    sectors: parts.map((part) => ({ ...part.sectors[0], dropped: dropped.has(part) })),
  };
}
