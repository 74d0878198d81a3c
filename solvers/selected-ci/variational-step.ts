// The variational step of selected CI: the lowest states within one selection.

import type { RitzLevel } from "../krylov/eigensolver.ts";
import { searchOn } from "../krylov/one-operator.ts";
import { planWorkspace } from "../krylov/workspace.ts";
import type { VectorReader } from "../matrices/named-state.ts";
import { amplitudesIn } from "../matrices/operator.ts";
import type { Crossovers } from "../runtime/crossovers.ts";
import type { StopReason } from "../runtime/monitor.ts";
import { sharedArray } from "../runtime/shared.ts";
import type { Resources, SelectedVectors } from "./selection.ts";

export interface VariationalResult {
  levels: RitzLevel[];
  projectedEnergy: number | null;
  /** The second Ritz value seen, and so on. */
  ritzValues: number[];
  couplingScale: number;
}

export interface StepRequest {
  settings: { tol: number; seed: number };
  states: number;
  keepsStart: boolean;
  /** Bytes for the solver's vectors. */
  memory: number;
  /** What is known of the stored vectors, and whether it is exact for them; null if they are of another problem. */
  known: VariationalResult | null;
  isExact: boolean;
  /** The selection holds its whole sector, so the result is final and needs a gap that was seen. */
  isWhole: boolean;
  crossovers: Crossovers;
  /** Gets a way to read the vectors while the solver works. */
  onStart(read: () => VectorReader[]): void;
}

/** What the solver and the stored vectors take for each coordinate. */
export const bytesPerCoordinate = (states: number): number =>
  planWorkspace([1e6], states, "none", 0).leastBytes / 1e6 + 8 * states;

/** Starts from the stored vectors, and leaves the result in them. */
export async function variationalStep(
  stored: SelectedVectors,
  request: StepRequest,
  resources: Resources,
): Promise<VariationalResult & { stopReason: StopReason }> {
  const { settings, known, isExact, isWhole, keepsStart, memory, crossovers, onStart } = request;
  const { operator } = stored.selection;
  const { vectors } = stored;
  const states = Math.min(request.states, amplitudesIn(operator));
  const warm = {
    levels: vectors.length,
    fill: (level: number, _: unknown, out: Float64Array) => out.set(vectors[level]),
    record: known ? { ...known, levels: known.levels.slice(0, Math.min(states, vectors.length)) } : undefined,
    isExact,
  };
  const { tol, seed } = settings;
  const { search, solver, release } = searchOn(
    operator,
    { tol, seed, states, countDegeneracy: false, trustsRitzGap: !isWhole, keepsStart, warm, crossovers },
    { ...resources, memory },
  );
  try {
    onStart(() => solver.snapshot().vectors);
    const stopReason = await search.run();
    const { record, vectors: readers } = solver.snapshot();
    const found = search.lowestStates(record ? Math.min(states, readers.length) : states);
    for (const [k, { index, copy }] of found.entries()) {
      vectors[k] ??= sharedArray(Float64Array, operator.dimension);
      if (record) readers[k](0, vectors[k]);
      else vectors[k].set((await solver.state(index, copy)).vector);
    }
    const levels = found.map(({ level: { energy, errorEstimate, converged }, index }) => ({
      energy,
      residualNorm: solver.residualNorms[index],
      errorEstimate,
      converged,
      copies: 1,
    }));
    return {
      levels: [...levels, ...(known?.levels.slice(found.length, vectors.length) ?? [])],
      projectedEnergy: solver.projectedEnergy,
      ritzValues: record?.ritzValues ?? [],
      couplingScale: record?.couplingScale ?? 0,
      stopReason,
    };
  } finally {
    release();
  }
}
