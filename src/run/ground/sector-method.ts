// The method in one sector: an eigensolver on the whole vector, selected CI, or selected CI and then the eigensolver.

import { wholeSolverFor } from "../../../solvers/krylov/block-solver.ts";
import type { WarmStart } from "../../../solvers/krylov/eigensolver.ts";
import type { WholeSolver } from "../../../solvers/krylov/whole-vector-solver.ts";
import type { Workspace } from "../../../solvers/krylov/workspace.ts";
import type { NamedState } from "../../../solvers/matrices/named-state.ts";
import type { Operator } from "../../../solvers/matrices/operator.ts";
import { hiddenAmplitude } from "../../../solvers/search/error-bounds.ts";
import type { Goal } from "../../../solvers/search/level.ts";
import type { SearchView, SectorSolver } from "../../../solvers/search/sector-solver.ts";
import type { SelectedSolver } from "../../../solvers/selected-ci/selected-solver.ts";
import { naming } from "../../problems/naming.ts";
import { inSiteBasis } from "../../problems/problem.ts";
import type { Run } from "./outcome.ts";

export interface SectorMethod {
  solver: SectorSolver & { release(): void };
  /** The part of the solver whose levels and vectors count now; the other is null. */
  active(): { whole: WholeSolver; selected: null } | { whole: null; selected: SelectedSolver };
  /** Its rounds of selected CI, if it has had any. */
  selected: SelectedSolver | null;
}

/** What the steps that drop sectors early work on. */
export interface Screening {
  run: Run;
  search: SearchView;
  /** By sector. */
  solvers: WholeSolver[];
  workspace: Workspace;
}

export const warmStartOf = (state: NamedState | null): WarmStart => ({
  levels: state?.levels ?? 0,
  fill: (level, operator, out) => state && naming.fill(operator, state, level, out),
});

export type WholeSolverMaker = (index: number, warm?: WarmStart) => WholeSolver;

export function wholeSolverMaker(run: Run, goal: Goal, workspace: Workspace): WholeSolverMaker {
  const { problem, saved, monitor, crossovers } = run;
  const { sectors, input, hamiltonian } = problem;
  const coordinates = sectors.reduce((sum, { labels }) => sum + labels.dimension, 0);
  const { tol, seed } = input.solver;
  const context = {
    workspace,
    monitor,
    tol,
    seed,
    crossovers,
    hasSinglePrecision: hamiltonian?.hasSinglePrecision ?? false,
    hiddenAmplitude: hiddenAmplitude(coordinates),
    hasPoorStart: inSiteBasis(problem),
  };
  return (index, given) => {
    const { labels, multiplicity, keepsStart, isComplex, isDiagonal } = sectors[index];
    const open = (): Operator => sectors[index].open(run.resources.unpackLength);
    const { state = null, record = null, dropped = false } = saved[index] ?? {};
    const isKnown = state !== null || (record !== null && dropped);
    const warm = given ?? (isKnown ? { ...warmStartOf(state), record: record ?? undefined } : undefined);
    const sector = {
      dimension: labels.dimension,
      isComplex,
      multiplicity,
      keepsStart,
      open,
      isDiagonal,
      isStored: !hamiltonian,
    };
    return wholeSolverFor({ ...sector, warm, dropped: dropped && record !== null }, context, goal, index);
  };
}

export const wholeMethod = (whole: WholeSolver): SectorMethod => ({
  solver: whole,
  active: () => ({ whole, selected: null }),
  selected: null,
});
