// The result of a search, from those of its sectors.
import { describeLabels } from "../../hamiltonians/products/hamiltonian.ts";
import { DEGENERACY_WINDOW } from "../../solvers/matrices/units.ts";
import { isSpinWarning, spinFields, spinOf, spinWarnings } from "../tasks/ground-state/level-spins.ts";
import type { Observables, Result } from "../results/result.ts";

const floorOf = ({ energy, sectors: [{ errorEstimate }] }: Result): number =>
  energy - (errorEstimate ?? Infinity);
const guessOf = ({ energy, extrapolatedEnergy, extrapolationError }: Result): number =>
  Math.min(energy, (extrapolatedEnergy ?? energy) + (extrapolationError ?? 0));
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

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
    : sum(values.map((value, i) => weights[i] * (value as number))) / sum(weights);
}

/** Null where they do not average: natural occupations, or charge correlations about different densities. */
function averaged(all: Observables[]): Observables | null {
  const [first, weights] = [all[0], all.map(({ averagedStates }) => averagedStates)];
  if (
    !all.every(({ density }) =>
      density?.every((value, i) => Math.abs(value - (first.density?.[i] ?? 0)) < 1e-4),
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
    averagedStates: sum(weights),
    referenceWeight: first.referenceWeight,
  };
}

/** A stored result may have only ⟨S²⟩. */
function spinsOf(all: Observables[]): number[] | null {
  const spins = all.flatMap(({ spins: own, spinSquared }) =>
    own === undefined && spinSquared !== null ? spinOf(spinSquared) : (own ?? null),
  );
  return spins.every((spin) => spin !== null) ? [...new Set(spins)].sort((a, b) => a - b) : null;
}

/** `parts` are in the order of the sectors. */
export function mergeSectors(parts: Result[]): Result {
  const { tol, states = 1 } = parts[0].input.solver;
  const lowest = Math.min(...parts.map(guessOf));
  const tied = parts.filter((part) => guessOf(part) <= lowest + DEGENERACY_WINDOW);
  const best = tied.find(
    (part) => guessOf(part) <= lowest + 0.01 * Math.min(tol, DEGENERACY_WINDOW),
  ) as Result;
  const levels = parts
    .flatMap((part) => part.levels ?? [])
    .sort((a, b) => a.energy - b.energy)
    .slice(0, states);
  const ceiling = Math.min(best.energy, lowest + 2 * (best.extrapolationError ?? 0));
  const isAbove = (part: Result): boolean =>
    floorOf(part) > (levels.at(-1)?.energy ?? ceiling) + DEGENERACY_WINDOW;
  const unfinished = parts.filter((part) => !part.converged && !isAbove(part));
  const undecided = unfinished.filter((part) => part !== best && floorOf(part) < ceiling - tol);
  const isCounted =
    unfinished.length === 0 &&
    tied.every(
      ({ degeneracy, errorEstimate }) =>
        degeneracy !== null && (tied.length === 1 || (errorEstimate ?? 1) <= DEGENERACY_WINDOW),
    );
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
  const errorEstimate = Math.max(
    best.errorEstimate ?? Infinity,
    ...undecided.map((part) => best.energy - floorOf(part)),
  );
  return {
    ...best,
    converged: unfinished.length === 0,
    stopReason: unfinished[0]?.stopReason ?? best.stopReason,
    errorEstimate: Number.isFinite(errorEstimate) ? errorEstimate : null,
    searched: undecided.length === 0,
    degeneracy: isCounted ? sum(tied.map(({ degeneracy }) => degeneracy as number)) : null,
    ...(states > 1 && { energies: levels.map(({ energy }) => energy), levels }),
    ...(observables && { observables }),
    columnAccesses: sum(parts.map(({ columnAccesses }) => columnAccesses)),
    iterations: sum(parts.map(({ iterations }) => iterations)),
    seconds: sum(parts.map(({ seconds }) => seconds)),
    warnings,
    sectors: parts.map((part) => ({ ...part.sectors[0], dropped: isAbove(part) })),
  };
}
