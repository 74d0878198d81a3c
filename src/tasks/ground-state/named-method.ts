// One of the paper's methods on dense storage, as the paper runs it: one sector, from the reference.

import { runMethod } from "../../../solvers/coordinate/run-method.ts";
import { readerOf, type VectorReader } from "../../../solvers/matrices/named-state.ts";
import type { Runner } from "./outcome.ts";

export const unsearchedWarning = (method: string): string =>
  `${method} stays in one sector and finds the lowest state that overlaps the reference. ` +
  "That may be an excited state; the method auto searches for the ground state.";

export const runNamedMethod: Runner = async (
  { problem, resources, team, monitor, checkpointer, saved },
  read,
) => {
  const {
    input,
    sectors: [sector],
  } = problem;
  const { labels } = sector;
  const operator = sector.open(resources.unpackLength);
  const state = saved[0]?.state;
  const warmVector = state ? new Float64Array(operator.dimension) : undefined;
  if (state && warmVector) problem.fill(operator, state, 0, warmVector);
  const onStart = (reader: VectorReader): void =>
    checkpointer.follow(() => [
      { labels, dropped: false, record: null, history: null, open: () => problem.name(operator, [reader]) },
    ]);
  const context = { team, monitor, memory: resources.freeBytes, warmVector, onStart };
  const found = await runMethod(operator, { ...input.solver, measures: input.output.measures }, context);
  const { energy, residualNorm, errorEstimate, stopReason, hint, vector } = found;
  onStart(readerOf(vector));
  checkpointer.finish(stopReason);
  const converged = stopReason === "tolerance";
  const finding = {
    energy,
    stopReason,
    residualNorm,
    errorEstimate,
    sector: labels,
    searched: false,
    degeneracy: null,
    stored: labels.dimension,
    ...found.measures,
    levels: [],
    sectors: [{ ...labels, multiplicity: 1, energy, errorEstimate, converged, dropped: false }],
    warnings: [unsearchedWarning(input.solver.method), ...(hint ? [hint] : [])],
  };
  return read({
    finding,
    state: async () => ({ sector, operator, vector, projectedEnergyAt: () => found.projectedEnergy }),
    multiplet: [],
    choosesReference: false,
    shift: found.shift,
  });
};
