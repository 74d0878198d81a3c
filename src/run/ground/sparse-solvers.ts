// The solvers of sparse storage. They are loaded only when they are needed, since start-up counts in every run.

import { firstSelection, lowestDiagonal } from "../../../hamiltonians/products/selected/first-selection.ts";
import { IndexSelection } from "../../../solvers/selected-ci/index-selection.ts";
import { byIndex } from "../../../solvers/selected-ci/named-selection.ts";
import { SelectedSolver, SelectionPool } from "../../../solvers/selected-ci/selected-solver.ts";
import { SelectedThenWhole } from "../../../solvers/selected-ci/selected-then-whole.ts";
import type { SectorToSelect } from "../../../solvers/selected-ci/settings.ts";
import { naming } from "../../problems/naming.ts";
import { inSiteBasis } from "../../problems/problem.ts";
import type { Run } from "./outcome.ts";
import { type SectorMethod, type WholeSolverMaker, warmStartOf, wholeMethod } from "./sector-method.ts";

export function sectorToSelect({ problem, saved }: Run, index: number): SectorToSelect {
  const { labels, multiplicity, keepsStart, place, open, referenceEnergy } = problem.sectors[index];
  const { state = null, history = null } = saved[index] ?? {};
  // The limits may have changed, so only a sector that was dropped is sure to be done.
  // The solver adds to its history, so it gets a copy.
  const reopened = history
    ? { ...structuredClone(history), isExhausted: false, end: history.end === "dropped" ? history.end : null }
    : undefined;
  const isOnSites = inSiteBasis(problem) || (place && !place.hamiltonian.terms.cross);
  const first: SectorToSelect["first"] = async (request, team) => {
    if (place && !problem.usesSpaceGroup) return firstSelection(place, request, team);
    const [whole, { saved: named }] = [open(0), request];
    return IndexSelection.first(whole, {
      ...request,
      saved: place && named ? byIndex(naming, whole, named) : named,
    });
  };
  return {
    dimension: labels.dimension,
    multiplicity,
    keepsStart,
    lowestDiagonal: place && !problem.usesSpaceGroup ? lowestDiagonal(place) : referenceEnergy,
    doubt:
      isOnSites && !problem.isDiagonal ? "in the site basis the hopping is no small perturbation" : undefined,
    first,
    fill: naming.fill,
    saved: { state, history: reopened },
  };
}

export function sparseSolvers(run: Run, makeWhole: WholeSolverMaker): SectorMethod[] {
  const { problem, resources, team, monitor, saved, crossovers } = run;
  const { solver: options } = problem.input;
  const settings = { ...options, states: options.states ?? 1, crossovers };
  const pool = new SelectionPool(resources.freeBytes);
  return problem.sectors.map(({ labels }, index): SectorMethod => {
    const fits = labels.dimension <= resources.wholeUpTo;
    if (fits && (saved[index]?.record || resources.freeBytes === 0)) return wholeMethod(makeWhole(index));
    const selected = new SelectedSolver(sectorToSelect(run, index), settings, pool, { team, monitor });
    if (!fits) return { solver: selected, active: () => ({ whole: null, selected }), selected };
    const solver = new SelectedThenWhole(
      selected,
      (start) => {
        const snapshot = start?.snapshot();
        return makeWhole(index, snapshot && warmStartOf(naming.name(snapshot.open(), snapshot.vectors)));
      },
      monitor,
    );
    const active: SectorMethod["active"] = () =>
      solver.whole && solver.active === solver.whole
        ? { whole: solver.whole, selected: null }
        : { whole: null, selected };
    return { solver, active, selected };
  });
}
