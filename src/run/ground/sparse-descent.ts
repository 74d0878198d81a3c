// One of the paper's methods on sparse storage: one sector, from the reference, on vectors that grow.

import { upperBoundOfTerms } from "../../../hamiltonians/operators/upper-bound.ts";
import { KeyedHamiltonian } from "../../../hamiltonians/products/keyed/keyed-hamiltonian.ts";
import { solutionFor } from "../../../solvers/coordinate/run-method.ts";
import {
  runSparseDescent,
  type SparseContext,
  type SparseOutcome,
} from "../../../solvers/coordinate/sparse/sparse-descent.ts";
import { type KeyedOperator, keyedByIndex } from "../../../solvers/matrices/keyed-operator.ts";
import { compacted, type NamedState } from "../../../solvers/matrices/named-state.ts";
import type { Operator } from "../../../solvers/matrices/operator.ts";
import { upperBoundOf } from "../../../solvers/matrices/operator-forms.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { SectorHistory } from "../../../solvers/selected-ci/history.ts";
import { fillIndices, nameIndices } from "../../../solvers/selected-ci/named-selection.ts";
import { naming } from "../../problems/naming.ts";
import type { Finding, StoreLimit } from "../../results/result.ts";
import { descentOutcome } from "./named-method.ts";
import type { Run, Runner } from "./outcome.ts";
import { isMeasured } from "./resources.ts";
import { sectorToSelect } from "./sparse-solvers.ts";

/**
 * For the excitations of the strings that were read last. The strings in use grow more slowly than the store, so a
 * small budget gives them a larger share. Listing a string's excitations anew costs as much as a column.
 */
const linkBytes = (free: number): number => Math.max(0.07 * free, Math.min(0.2 * free, 40 * 2 ** 20));
/** Up to this dimension every column is read for the default shift, which is then that of dense storage. */
const GERSHGORIN_DIMENSION = 2e5;

export const LIMITS: Record<StoreLimit, string> = {
  memory: "The store is full. More memory, or a larger compression, would reach a lower energy.",
  compression:
    "The compression is too coarse: the entries that it keeps are used up. A smaller one would reach a lower energy.",
  selection: "threshold or maxStored lets no more coordinates into x.",
};

type Descended = SparseOutcome & Pick<Finding, "exactEnergy" | "storedX">;

export function keyedOperatorOf({ problem, resources }: Run): KeyedOperator & { indexed?: Operator } {
  const [{ place, labels, open }] = problem.sectors;
  if (!place || problem.usesSpaceGroup || isMeasured(problem.input)) {
    const indexed = open(0);
    return { ...keyedByIndex(indexed), indexed };
  }
  const { hamiltonian } = place;
  const isSmall = labels.dimension <= GERSHGORIN_DIMENSION && resources.denseBytes <= resources.bytes;
  const bound =
    hamiltonian.upperBound ?? (isSmall ? upperBoundOf(open(0)) : upperBoundOfTerms(hamiltonian.terms));
  return new KeyedHamiltonian(place, bound, linkBytes(resources.freeBytes));
}

/** The state that comes back is named as the problem names its states. */
async function descend(run: Run): Promise<Descended> {
  const { problem, resources, monitor, team, checkpointer } = run;
  const [{ input }, [{ labels, place }]] = [problem, problem.sectors];
  const operator = keyedOperatorOf(run);
  const { indexed } = operator;
  // The indices of a model's sector mean nothing outside it.
  const rename = (state: NamedState, way: "in" | "out"): NamedState => {
    if (!place || !indexed) return state;
    const vector = new Float64Array(indexed.dimension);
    (way === "in" ? naming.fill : fillIndices)(indexed, state, 0, vector);
    return (way === "in" ? nameIndices : naming.name)(indexed, [
      (from, out) => out.set(vector.subarray(from, from + out.length)),
    ]);
  };
  const follow = (read: () => NamedState, history: SectorHistory): void =>
    checkpointer.follow(() => [{ labels, dropped: false, record: null, history, open: read }]);
  const { doubt, saved } = sectorToSelect(run, 0);
  const context: SparseContext = {
    monitor,
    team,
    memory: resources.freeBytes,
    indexed,
    doubt: place ? doubt : "a matrix may have blocks and wells that second order cannot see",
    saved: saved?.state ? { ...saved, state: rename(saved.state, "in") } : undefined,
    onStart: (read, history) => follow(() => rename(read(), "out"), history),
  };
  const measured = { ...input.solver, measures: input.output.measures };
  const { settings, solution } = indexed
    ? await solutionFor(indexed, measured, { team, monitor, memory: resources.freeBytes })
    : { settings: measured, solution: undefined };
  const found = await runSparseDescent(operator, { ...input.solver, ...settings }, { ...context, solution });
  const state = rename(compacted(found.state), "out");
  follow(() => state, found.history);
  checkpointer.finish(found.stopReason);
  return { ...found, state, storedX: found.state.count, exactEnergy: solution?.energy };
}

function findingOf({ problem }: Run, found: Descended): Finding {
  const [{ labels }] = problem.sectors;
  const { energy, stopReason, hint, level, history, limitedBy, exactEnergy } = found;
  const converged = stopReason === "tolerance";
  // The residual bounds the error whatever second order says.
  const isExact = converged && found.errorEstimate <= problem.input.solver.tol;
  const doubt = isExact ? null : found.doubt;
  const bound = Number.isFinite(found.errorEstimate) && found.residualNorm < 1 ? found.errorEstimate : null;
  const errorEstimate =
    isExact || doubt || !level ? bound : Math.min(found.errorEstimate, level.errorEstimate);
  const extrapolation = isExact
    ? { energy, error: found.errorEstimate }
    : doubt
      ? null
      : level?.extrapolation;
  const extrapolated = {
    pt2Energy: level?.pt2Energy ?? null,
    extrapolatedEnergy: extrapolation?.energy ?? null,
    extrapolationError: extrapolation?.error ?? null,
  };
  const warnings = [
    hint,
    stopReason === "memory" && LIMITS[limitedBy],
    doubt && `There is no extrapolation, since ${doubt}.`,
    !level && "There is no second order, since the run was stopped before a sample for it was complete.",
  ];
  return {
    energy,
    stopReason,
    ...(stopReason === "memory" && { limitedBy }),
    residualNorm: null,
    errorEstimate,
    ...extrapolated,
    extrapolation: (history.points[0] ?? []).map(({ stored, energy, correction }) => ({
      stored,
      energy,
      correction,
    })),
    sector: labels,
    searched: false,
    degeneracy: null,
    stored: found.stored,
    storedX: found.storedX,
    ...found.measures,
    ...(exactEnergy !== undefined && { exactEnergy }),
    levels: [],
    sectors: [
      { ...labels, multiplicity: 1, energy, errorEstimate, converged, dropped: false, ...extrapolated },
    ],
    warnings: warnings.filter((warning) => typeof warning === "string"),
  };
}

export const runSparseMethod: Runner = async (run, read) => {
  const { problem, team } = run;
  const found = await descend(run);
  // The store gives way to a basis of the determinants in x.
  await team.collect();
  const { operator } = problem.usesSpaceGroup
    ? { operator: problem.sectors[0].open(0) }
    : await sectorToSelect(run, 0).first({ low: 0, saved: found.state, most: Infinity }, team);
  const vector = sharedArray(Float64Array, operator.dimension);
  naming.fill(operator, found.state, 0, vector);
  const state = {
    sector: problem.sectors[0],
    operator,
    vector,
    projectedEnergyAt: () => found.projectedEnergy,
    leadingProjectedEnergy: found.leadingProjectedEnergy,
  };
  return read(descentOutcome(problem.input.solver.method, findingOf(run, found), state, found.shift));
};
