// One of the paper's methods on dense storage, as the paper runs it: one sector, from the reference.

import { openedSector } from "../../../hamiltonians/products/opened-sector.ts";
import { recipeOf } from "../../../solvers/coordinate/catalogue.ts";
import { runDescent } from "../../../solvers/coordinate/dense-descent.ts";
import type { OperatorOnThreads } from "../../../solvers/coordinate/multi/index-reader.ts";
import { solutionFor } from "../../../solvers/coordinate/run-method.ts";
import { readerOf, type VectorReader } from "../../../solvers/matrices/named-state.ts";
import { startOf } from "../../../solvers/matrices/operator-forms.ts";
import { naming } from "../../problems/naming.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Finding } from "../../results/result.ts";
import { job, type SectorSource } from "./column-job.ts";
import { projectedAt } from "./finding.ts";
import type { Eigenstate, Outcome, Runner } from "./outcome.ts";

/** The outcome of a descent on either storage, with warnings that say which state it can have found. */
export function descentOutcome(method: string, finding: Finding, state: Eigenstate, shift: number): Outcome {
  const { sector, operator } = state;
  const reference = sector.place
    ? openedSector(operator).basis.coordinateOf(sector.place.reference)
    : startOf(operator);
  const cause =
    recipeOf(method).pick === "all"
      ? ""
      : " Steps on single coordinates do not keep the reference's symmetry unless irrep and spinFlip name it, and can end in a state of another.";
  const warnings = [
    `${method} stays in one sector and descends from the reference, so it may end in an excited state; ` +
      "the method auto searches for the ground state.",
    ...(projectedAt(finding, state, reference) === null
      ? [
          `projectedEnergy is null, since it divides by the reference's amplitude, which vanishes in this state.${cause} See leadingProjectedEnergy.`,
        ]
      : []),
    ...finding.warnings,
  ];
  return {
    finding: { ...finding, warnings },
    state: async () => state,
    multiplet: [],
    choosesReference: false,
    shift,
  };
}

/** A stored matrix has no model from which other threads could make its columns. */
function onThreads({
  sectors: [{ place }],
  given,
  usesSpaceGroup,
}: Problem): OperatorOnThreads<SectorSource> | undefined {
  if (!place || !given) return undefined;
  const {
    hamiltonian: { up, down },
    plan,
    reference,
  } = place;
  return {
    job,
    source: {
      model: given.model,
      basis: given.basis,
      isPlain: !usesSpaceGroup,
      filling: { up, down },
      plan,
      reference,
    },
  };
}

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
  if (state && warmVector) naming.fill(operator, state, 0, warmVector);
  const onStart = (reader: VectorReader): void =>
    checkpointer.follow(() => [
      { labels, dropped: false, record: null, history: null, open: () => naming.name(operator, [reader]) },
    ]);
  const context = {
    team,
    monitor,
    memory: resources.freeBytes,
    warmVector,
    onStart,
    onThreads: onThreads(problem),
  };
  const measured = { ...input.solver, measures: input.output.measures };
  const { settings, solution } = await solutionFor(operator, measured, context);
  const found = await runDescent(operator, settings, { ...context, solution });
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
    ...(solution && { exactEnergy: solution.energy }),
    levels: [],
    sectors: [{ ...labels, multiplicity: 1, energy, errorEstimate, converged, dropped: false }],
    warnings: hint ? [hint] : [],
  };
  const projectedEnergyAt = (): number | null => found.projectedEnergy;
  return read(
    descentOutcome(
      input.solver.method,
      finding,
      { sector, operator, vector, projectedEnergyAt, leadingProjectedEnergy: found.leadingProjectedEnergy },
      found.shift,
    ),
  );
};
