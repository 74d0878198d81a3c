// The energies, errors and warnings of a result, from the sectors' energy intervals at the end of a search.

import { describeLabels, type SectorLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import { checkIdentity } from "../../../solvers/runtime/identity.ts";
import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import { rankOf } from "../../../solvers/search/ranking.ts";
import type { Search } from "../../../solvers/search/search.ts";
import type { SectorSolver } from "../../../solvers/search/sector-solver.ts";
import { MARGIN } from "../../../solvers/selected-ci/extrapolation.ts";
import type { Extrapolated, Finding } from "../../results/result.ts";
import type { Eigenstate, Run } from "./outcome.ts";
import type { SectorMethod } from "./sector-method.ts";

const finite = (value: number | undefined): number | null =>
  Number.isFinite(value) ? (value as number) : null;

/** The lowest sector that is only partly stored tells whether second order can be believed for this Hamiltonian. */
function doubtOf(methods: SectorMethod[]): string | null {
  const partial = methods
    .flatMap(({ active }) => active().selected ?? [])
    .filter(({ rounds }) => !rounds.isWhole);
  return partial.sort((a, b) => rankOf(a) - rankOf(b) || 0)[0]?.rounds.doubt ?? null;
}

/** On a whole vector nothing is left to extrapolate. */
function extrapolatedOf({ active }: SectorMethod, index: number, isDoubted: boolean): Extrapolated {
  const { whole, selected } = active();
  const [exact, level] = [whole?.levels[index], selected?.levels[index]];
  if (exact?.converged)
    return {
      pt2Energy: exact.energy,
      extrapolatedEnergy: exact.energy,
      extrapolationError: exact.errorEstimate,
    };
  const extrapolation = isDoubted ? null : level?.extrapolation;
  return {
    pt2Energy: level?.pt2Energy ?? null,
    extrapolatedEnergy: extrapolation?.energy ?? null,
    extrapolationError: extrapolation?.error ?? null,
  };
}

/**
 * The extrapolation of a place in the whole spectrum, which another sector's level may yet take.
 * `lowestRival` is how far down the unfinished levels that are listed later, or not at all, may reach.
 */
function amongRivals(own: Extrapolated, lowestRival: number): Extrapolated {
  const { pt2Energy, extrapolatedEnergy, extrapolationError } = own;
  if (extrapolatedEnergy === null || extrapolationError === null) return own;
  if (lowestRival === -Infinity) return { pt2Energy, extrapolatedEnergy: null, extrapolationError: null };
  return {
    ...own,
    extrapolationError: Math.max(extrapolationError, (extrapolatedEnergy - lowestRival) / MARGIN),
  };
}

function sparseWarnings(names: string[], doubt: string | null, stopReason: StopReason): string[] {
  const remedy = stopReason === "memory" ? "More memory" : "A longer run";
  if (doubt)
    return [
      `The search cannot tell how far the ground state lies below this energy, since ${doubt}. ` +
        "So it gives no error and no extrapolation. Only a run on the whole vector can decide.",
    ];
  if (names.length === 1) return [];
  const listed = names.slice(1, 7).join("; ") + (names.length > 7 ? `; and ${names.length - 7} more` : "");
  return [
    `The search cannot tell ${names[0]} apart from: ${listed}. ${remedy} may decide, unless they are degenerate.`,
  ];
}

const SINGLES_STALLED =
  "The memory holds vectors of single precision only, which have too few digits for this tol, or to tell the lowest level " +
  "from a close one. Allow twice the memory, or a larger tol.";

/** What is left of the other states is about as large as the residual, so an amplitude up to this is no overlap. */
export const leastOverlap = ({ residualNorm, errorEstimate, stopReason }: Finding): number =>
  stopReason === "tolerance"
    ? Math.min(1e-2, 1e-9 + 30 * (residualNorm ?? Math.sqrt(errorEstimate ?? 0) / 10))
    : 1e-9;

/** The projected energy on one coordinate, where -1 stands for one that is not stored. */
export const projectedAt = (finding: Finding, state: Eigenstate, j: number): number | null =>
  j >= 0 && Math.abs(state.vector[j]) > leastOverlap(finding) ? state.projectedEnergyAt(j) : null;

function checkCount({ levels }: SectorSolver, labels: SectorLabels): void {
  const states = levels.reduce((sum, { copies }) => sum + copies, 0);
  checkIdentity(
    states <= labels.dimension,
    "a sector has no more states than its dimension",
    () => `${states} were counted in ${describeLabels(labels)}, of dimension ${labels.dimension}`,
  );
}

export function findingOf(run: Run, search: Search, methods: SectorMethod[], ending: StopReason): Finding {
  const { problem, resources } = run;
  const { solver: options } = problem.input;
  const [{ best, sectors }, isSparse] = [search, resources.storage === "sparse"];
  const methodOf = (solver: SectorSolver): SectorMethod => methods[sectors.indexOf(solver)];
  const labelsOf = (solver: SectorSolver): SectorLabels => problem.sectors[sectors.indexOf(solver)].labels;
  for (const solver of sectors) checkCount(solver, labelsOf(solver));
  const doubt = doubtOf(methods);
  const isDoubted = (solver: SectorSolver): boolean =>
    doubt !== null && methodOf(solver).active().whole === null;
  const extrapolated = (solver: SectorSolver): Partial<Extrapolated> =>
    isSparse ? extrapolatedOf(methodOf(solver), 0, doubt !== null) : {};
  const states = search.lowestStates(options.states ?? 1);
  const atPlace = (solver: SectorSolver, index: number, place: number): Partial<Extrapolated> => {
    if (!isSparse) return {};
    const reaches = search.survivors.flatMap((rival) => {
      const next =
        rival.levels[1 + (states.slice(0, place).findLast(({ sector }) => sector === rival)?.index ?? -1)];
      if (rival === solver || next?.converged) return [];
      return next
        ? Math.max(next.floor, next.energy - next.errorEstimate)
        : rival.levels.length > 0
          ? []
          : -Infinity;
    });
    return amongRivals(
      extrapolatedOf(methodOf(solver), index, doubt !== null),
      doubt ? -Infinity : Math.min(...reaches),
    );
  };
  const stopReason = ending === "tolerance" && doubt ? "memory" : ending;
  const [[lowest], undecided, { whole }] = [best.levels, search.undecided(best), methodOf(best).active()];
  const isPlaced = lowest.converged || (!whole && lowest.floor > -Infinity);
  const isCounted =
    stopReason === "tolerance" &&
    (resources.countDegeneracy || search.survivors.every(({ isComplete }) => isComplete));
  const names = [best, ...undecided].map((solver) => describeLabels(labelsOf(solver)));
  const lacksDigits = stopReason === "stalled" && resources.workspace.fourVectors === "single";
  const rounds = methodOf(best).selected?.rounds.history.points[0] ?? [];
  return {
    energy: lowest.energy,
    stopReason,
    residualNorm: isSparse ? null : (whole?.residualNorms[0] ?? null),
    errorEstimate: doubt ? null : search.errorEstimate(best),
    ...atPlace(best, 0, 0),
    ...(isSparse && {
      extrapolation: rounds.map(({ stored, energy, correction }) => ({ stored, energy, correction })),
    }),
    sector: labelsOf(best),
    searched: !doubt && isPlaced && undecided.length === 0,
    degeneracy: isCounted ? search.degeneracy() : null,
    stored: best.stored,
    levels: states.map(({ sector, level, index }, place) => ({
      energy: level.energy,
      errorEstimate: isDoubted(sector) ? null : finite(level.errorEstimate),
      ...labelsOf(sector),
      totalSpin: null,
      ...atPlace(sector, index, place),
    })),
    sectors: sectors.map((solver) => {
      const [[own], isTrusted] = [solver.levels, !isDoubted(solver)];
      return {
        ...labelsOf(solver),
        multiplicity: solver.multiplicity,
        energy: own?.energy ?? null,
        errorEstimate:
          own && isTrusted ? finite(own.converged ? own.errorEstimate : own.energy - own.floor) : null,
        converged: isTrusted && (own?.converged ?? false),
        dropped: isTrusted && solver.dropped,
        ...extrapolated(solver),
      };
    }),
    warnings: isSparse ? sparseWarnings(names, doubt, stopReason) : lacksDigits ? [SINGLES_STALLED] : [],
  };
}
