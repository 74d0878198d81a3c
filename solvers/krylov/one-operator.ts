// The search on a single operator.

import { amplitudesIn, type Operator } from "../matrices/operator.ts";
import { resolutionOf } from "../matrices/units.ts";
import { CROSSOVERS, type Crossovers } from "../runtime/crossovers.ts";
import { InputError } from "../runtime/input-error.ts";
import { formatBytes } from "../runtime/machine.ts";
import type { Monitor, StopReason } from "../runtime/monitor.ts";
import type { Team } from "../runtime/team.ts";
import { hiddenAmplitude } from "../search/error-bounds.ts";
import { Search } from "../search/search.ts";
import { wholeSolverFor } from "./block-solver.ts";
import type { WarmStart } from "./eigensolver.ts";
import type { WholeSolver } from "./whole-vector-solver.ts";
import { planWorkspace, Workspace } from "./workspace.ts";

interface Budget {
  team: Team;
  monitor: Monitor;
  /** Bytes for the solver's vectors. */
  memory: number;
}

export interface OperatorRequest {
  tol: number;
  seed: number;
  states: number;
  countDegeneracy: boolean;
  /** The residual norm that a level must also reach, whatever its size. */
  residualTol?: number;
  keepsStart?: boolean;
  warm?: WarmStart;
  trustsRitzGap?: boolean;
  crossovers?: Crossovers;
}

export function requireMemory(needed: number, memory: number): void {
  if (needed > memory)
    throw new InputError(
      `memory = ${formatBytes(memory)}: the vectors need ${formatBytes(needed)}; allow more.`,
    );
}

/** A search that has not run yet, and its one solver. `release` frees the vectors. */
export function searchOn(
  operator: Operator,
  request: OperatorRequest,
  { team, monitor, memory }: Budget,
): { search: Search<WholeSolver>; solver: WholeSolver; release(): void } {
  const [{ isDiagonal = false, isStored, isComplex }, dimension] = [operator, amplitudesIn(operator)];
  const { states, tol, warm, keepsStart = operator.start !== undefined, crossovers = CROSSOVERS } = request;
  const extraLevels = request.trustsRitzGap ? "none" : request.countDegeneracy ? "counting" : "gap";
  const workspace = new Workspace(team, planWorkspace([operator.dimension], states, extraLevels, memory));
  const goal = { tol, states, window: resolutionOf(operator) };
  const solver = wholeSolverFor(
    { dimension, isComplex, multiplicity: 1, isDiagonal, isStored, keepsStart, warm, open: () => operator },
    { ...request, workspace, monitor, crossovers, hiddenAmplitude: hiddenAmplitude(dimension) },
    goal,
    0,
  );
  const release = (): void => {
    solver.release();
    workspace.release();
  };
  return { search: new Search([solver], goal, monitor), solver, release };
}

export interface FoundState {
  energy: number;
  errorEstimate: number;
  residualNorm: number;
  vector: Float64Array;
}

/** The most states of one level that are handed back. */
const MAX_COPIES = 32;

/** The lowest `states` states or, with `countDegeneracy`, those of the lowest level. */
export async function lowestStatesOf(
  operator: Operator,
  request: OperatorRequest,
  budget: Budget,
): Promise<{ states: FoundState[]; projectedEnergy: number | null; stopReason: StopReason }> {
  const { dimension } = operator;
  const results = 8 * dimension * Math.min(amplitudesIn(operator), request.states);
  const least = planWorkspace(
    [dimension],
    request.states,
    request.countDegeneracy ? "counting" : "none",
    0,
  ).leastBytes;
  requireMemory(least + results, budget.memory);
  const { search, solver, release } = searchOn(operator, request, {
    ...budget,
    memory: budget.memory - results,
  });
  try {
    const stopReason = await search.run();
    const count = request.countDegeneracy ? Math.min(MAX_COPIES, search.degeneracy() ?? 1) : request.states;
    const states: FoundState[] = [];
    for (const { index, copy, level } of search.lowestStates(count)) {
      const { energy, errorEstimate } = level;
      const residualNorm = solver.residualNorms[index];
      states.push({
        energy,
        errorEstimate,
        residualNorm,
        vector: (await solver.state(index, copy)).vector.slice(),
      });
    }
    return { states, projectedEnergy: solver.projectedEnergy, stopReason };
  } finally {
    release();
  }
}

/** The lowest level and its states, to nearly all digits. Null if a limit cut it short. */
export async function exactSolution(
  operator: Operator,
  budget: Budget,
  countDegeneracy = true,
): Promise<{ energy: number; vectors: Float64Array[] } | null> {
  const tol = 0.1 * resolutionOf(operator);
  const request = { tol, residualTol: 0.01 * tol, seed: 1, states: 1, countDegeneracy };
  const { states } = await lowestStatesOf(operator, request, budget);
  return budget.monitor.limitReached()
    ? null
    : { energy: states[0].energy, vectors: states.map(({ vector }) => vector) };
}
