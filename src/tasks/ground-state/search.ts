// From the search over a problem's sectors to the outcome of a run.
import { Workspace } from "../../../solvers/krylov/workspace.ts";
import { collectGarbage } from "../../../solvers/runtime/collect.ts";
import { Search } from "../../../solvers/search/search.ts";
import type { SectorSolver } from "../../../solvers/search/sector-solver.ts";
import { findingOf } from "./finding.ts";
import type { Outcome, Run, Runner, State } from "./outcome.ts";
import type { Finding } from "../../results/result.ts";
import type { SectorToSave } from "./saved-run.ts";
import { type SectorWork, wholeSolverMaker, wholeWork } from "./sector-method.ts";

/** Observables are averaged over at most so many states that no symmetry relates. */
const MAX_MULTIPLET = 256;
/** From this dimension on, what naming a sector leaves behind is worth collecting. */
const BULKY_DIMENSION = 2e5;

function sectorsToSave({ problem, saved }: Run, works: SectorWork[]): SectorToSave[] {
  return works.map(({ active }, index) => {
    const { whole, selected } = active();
    const solver = whole ?? selected;
    const { record, vectors, open } = solver.snapshot();
    const untouched = selected
      ? selected.rounds.savedState
      : solver.dropped
        ? null
        : (saved[index]?.state ?? null);
    return {
      labels: problem.sectors[index].labels,
      dropped: solver.dropped,
      record,
      course: selected?.rounds.history ?? null,
      open() {
        if (vectors.length === 0) return untouched;
        if (whole && whole.dimension > BULKY_DIMENSION && works.length > 1) collectGarbage();
        return problem.name(open(), vectors);
      },
    };
  });
}

function outcomeOf({ problem }: Run, search: Search, finding: Finding): Outcome {
  const { best, sectors } = search;
  const stateOf = (solver: SectorSolver, level: number, copy: number) => async (): Promise<State> => ({
    sector: problem.sectors[sectors.indexOf(solver)],
    ...(await solver.state(level, copy)),
  });
  const states = search.lowestStates(Math.min(finding.degeneracy ?? 0, MAX_MULTIPLET * best.multiplicity));
  const distinct = states.filter(
    ({ sector, index, copy }, i) =>
      sector !== states[i - 1]?.sector || index !== states[i - 1].index || copy !== states[i - 1].copy,
  );
  const isWhole = states.length === finding.degeneracy;
  return {
    finding,
    state: stateOf(best, 0, 0),
    multiplet: isWhole ? distinct.map(({ sector, index, copy }) => stateOf(sector, index, copy)) : [],
    choosesReference: problem.input.solver.method === "auto",
  };
}

export const searchSectors: Runner = async (run, read) => {
  const { problem, resources, team, monitor, checkpointer } = run;
  const { tol, states = 1 } = problem.input.solver;
  const [goal, workspace] = [
    { tol, states, window: problem.resolution },
    new Workspace(team, resources.workspace),
  ];
  const makeWhole = wholeSolverMaker(run, goal, workspace);
  const works =
    resources.storage === "dense"
      ? problem.sectors.map((_, index) => wholeWork(makeWhole(index)))
      : (await import("./sparse-solvers.ts")).sparseSolvers(run, makeWhole);
  const search = new Search<SectorSolver>(
    works.map(({ solver }) => solver),
    goal,
    monitor,
  );
  try {
    checkpointer.follow(() => sectorsToSave(run, works));
    const finding = findingOf(run, search, works, await search.run());
    checkpointer.finish(finding.stopReason);
    return await read(outcomeOf(run, search, finding));
  } finally {
    for (const { solver } of works) solver.release();
    workspace.release();
  }
};
