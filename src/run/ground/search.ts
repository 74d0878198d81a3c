// From the search over a problem's sectors to the outcome of a run.

import type { SiteSector } from "../../../hamiltonians/products/site/site-sector.ts";
import type { WholeSolver } from "../../../solvers/krylov/whole-vector-solver.ts";
import { Workspace } from "../../../solvers/krylov/workspace.ts";
import { partOf } from "../../../solvers/matrices/split.ts";
import { isRestricted, widened } from "../../../solvers/matrices/transforms.ts";
import { collectGarbage } from "../../../solvers/runtime/collect.ts";
import type { Ranks } from "../../../solvers/runtime/ranks.ts";
import { Search } from "../../../solvers/search/search.ts";
import type { SectorSolver } from "../../../solvers/search/sector-solver.ts";
import { naming } from "../../problems/naming.ts";
import { inSiteBasis } from "../../problems/problem.ts";
import type { Finding } from "../../results/result.ts";
import { findingOf } from "./finding.ts";
import type { Eigenstate, Outcome, Run, Runner } from "./outcome.ts";
import type { SectorToSave } from "./saved-sector.ts";
import { type Screening, type SectorMethod, wholeMethod, wholeSolverMaker } from "./sector-method.ts";

/** Observables are averaged over at most so many states that no symmetry relates. */
const MAX_MULTIPLET = 256;
/** From this dimension on, the tables that were built to save the previous sector are worth a garbage collection. */
const BULKY_DIMENSION = 2e5;

function sectorsToSave({ problem, saved, team }: Run, methods: SectorMethod[]): SectorToSave[] {
  return methods.map(({ active }, index) => {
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
      history: selected?.rounds.history ?? null,
      open() {
        if (vectors.length === 0) return untouched;
        if (whole && whole.dimension > BULKY_DIMENSION && methods.length > 1) collectGarbage();
        return naming.name(partOf(open(), team.ranks), vectors);
      },
    };
  });
}

/** A sector that was diagonalised is whole on every rank. */
async function ownPartOf(state: Eigenstate, ranks: Ranks): Promise<Eigenstate> {
  const [whole, part] = [state.operator, partOf(state.operator, ranks)] as SiteSector[];
  if (part === whole) return state;
  const { ownRowsOf } = await import("../../../hamiltonians/states/site-part.ts");
  return { ...state, operator: part, vector: ownRowsOf(whole.basis, part.basis, state.vector) };
}

function outcomeOf({ problem, team }: Run, search: Search, finding: Finding): Outcome {
  const { best, sectors } = search;
  const wayTo = (solver: SectorSolver, level: number, copy: number) => async (): Promise<Eigenstate> => {
    const state = { sector: problem.sectors[sectors.indexOf(solver)], ...(await solver.state(level, copy)) };
    const { operator, vector } = state;
    // Only the whole sector knows which determinants its coordinates stand for.
    if (!problem.usesSpaceGroup || !isRestricted(operator)) return ownPartOf(state, team.ranks);
    return { ...state, operator: operator.whole, vector: widened(operator, vector) };
  };
  const ways = new Map<string, () => Promise<Eigenstate>>();
  const stateOf = (solver: SectorSolver, level: number, copy: number): (() => Promise<Eigenstate>) => {
    const key = `${sectors.indexOf(solver)} ${level} ${copy}`;
    const way = ways.get(key) ?? wayTo(solver, level, copy);
    ways.set(key, way);
    return way;
  };
  const states = search.lowestStates(Math.min(finding.degeneracy ?? 0, MAX_MULTIPLET * best.multiplicity));
  const distinct = states.filter(
    ({ sector, index, copy }, i) =>
      sector !== states[i - 1]?.sector || index !== states[i - 1].index || copy !== states[i - 1].copy,
  );
  // A sector that has to find its vectors again does so once, and only then are they orthogonal.
  distinct.sort((a, b) => sectors.indexOf(a.sector) - sectors.indexOf(b.sector));
  best.keep?.();
  const isWhole = states.length === finding.degeneracy && distinct.every(({ sector }) => sector.hasState);
  return {
    finding,
    state: stateOf(best, 0, 0),
    multiplet: isWhole ? distinct.map(({ sector, index, copy }) => stateOf(sector, index, copy)) : [],
    levels: search
      .lowestStates(finding.levels.length)
      .map(({ sector, index, copy }) => (sector.hasState ? stateOf(sector, index, copy) : null)),
    choosesReference: true,
  };
}

/** Sectors that run side by side cannot share out a limit on the columns in a way that repeats. */
function isWorthScreening({ run: { problem, resources, crossovers }, solvers }: Screening): boolean {
  const open = solvers.filter(({ dropped }) => !dropped);
  return (
    resources.storage === "dense" &&
    (problem.source?.basis ?? "orbital") !== "orbital" &&
    // Screening ranks the sectors by H alone.
    !problem.isPenalised &&
    !problem.isDiagonal &&
    problem.input.solver.maxColumns === undefined &&
    open.length > 2 &&
    open.reduce((sum, { dimension }) => sum + dimension, 0) >= crossovers.screenFrom
  );
}

/** The cheaper test comes first. Both go on from the vectors of a checkpoint or of another problem. */
async function* screeningTurns(screening: Screening): AsyncGenerator<WholeSolver> {
  const { run, solvers } = screening;
  yield* solvers.filter(({ hasState }, index) => run.saved[index]?.state && !hasState);
  if (!inSiteBasis(run.problem)) yield* (await import("./bound-sectors.ts")).boundSectors(screening);
  if (isWorthScreening(screening)) yield* (await import("./screening.ts")).screenSectors(screening);
}

export const searchSectors: Runner = async (run, read) => {
  const { problem, resources, team, monitor, checkpointer } = run;
  const { tol, states = 1 } = problem.input.solver;
  const [goal, workspace] = [
    { tol, states, window: problem.resolution },
    new Workspace(team, resources.workspace),
  ];
  const makeWhole = wholeSolverMaker(run, goal, workspace);
  const methods =
    resources.storage === "dense"
      ? problem.sectors.map((_, index) => wholeMethod(makeWhole(index)))
      : (await import("./sparse-solvers.ts")).sparseSolvers(run, makeWhole);
  const search = new Search<SectorSolver>(
    methods.map(({ solver }) => solver),
    goal,
    monitor,
  );
  const screening = {
    run,
    search,
    workspace,
    solvers: methods.flatMap(({ active }) => active().whole ?? []),
  };
  try {
    checkpointer.follow(() => sectorsToSave(run, methods));
    const ending = await search.run(isWorthScreening(screening) ? screeningTurns(screening) : []);
    const finding = findingOf(run, search, methods, ending);
    checkpointer.finish(finding.stopReason);
    return await read(outcomeOf(run, search, finding));
  } finally {
    for (const { solver } of methods) solver.release();
    workspace.release();
  }
};
