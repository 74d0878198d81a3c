// Several levels of one sector by one of the paper's methods, on either storage.

import { describeLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import { descendLevels, type LevelOutcome } from "../../../solvers/coordinate/levels/level-descent.ts";
import { SparseState } from "../../../solvers/coordinate/sparse/sparse-state.ts";
import { compacted, type NamedState } from "../../../solvers/matrices/named-state.ts";
import type { Operator } from "../../../solvers/matrices/operator.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { naming } from "../../problems/naming.ts";
import type { Finding, StoreLimit } from "../../results/result.ts";
import { denseStore, sparseStore } from "./level-stores.ts";
import type { Eigenstate, Run, Runner } from "./outcome.ts";
import { LIMITS } from "./sparse-descent.ts";
import { sectorToSelect } from "./sparse-solvers.ts";

interface Descended extends Omit<LevelOutcome, "vectors"> {
  state: NamedState;
  whole?: Operator;
  stored: number;
  limitedBy: StoreLimit;
}

const PARTIAL_START =
  "The start was not on every coordinate, so a level that has no weight on those of low energy may be missing from the list.";

/** A checkpoint that is resumed keeps its record, and one that only gives a start does not. */
const OWN_RECORD = { levels: [], ritzValues: [], couplingScale: 0, projectedEnergy: null };

async function descend(run: Run): Promise<Descended> {
  const { problem, resources, monitor, checkpointer } = run;
  const [{ solver }, [{ labels }], [saved]] = [problem.input, problem.sectors, run.saved];
  const { states = 1 } = solver;
  if (states > labels.dimension)
    throw new InputError(
      `solver.states = ${states}: ${solver.method} stays in one sector, and ${describeLabels(labels)} has ${labels.dimension}; give at most that many, or choose the method auto.`,
    );
  const { store, whole, reference, fits, fill, name } =
    resources.storage === "dense" ? denseStore(run) : await sparseStore(run);
  const follow = (open: () => NamedState): void =>
    checkpointer.follow(() => [{ labels, dropped: false, record: OWN_RECORD, history: null, open }]);
  const { vectors, ...found } = await descendLevels(
    store,
    { ...solver, states },
    {
      monitor,
      reference,
      fits,
      saved: saved?.state
        ? { levels: saved.state.levels, isResumed: saved.record !== null, fill: fill(saved.state) }
        : undefined,
      onStart: (read) => follow(() => name(read())),
    },
  );
  const isSparse = store instanceof SparseState;
  const state = isSparse ? compacted(name(vectors)) : name(vectors);
  follow(() => state);
  checkpointer.finish(found.stopReason);
  const limitedBy = store.refusals > 0 ? "selection" : isSparse && store.isFull ? "memory" : "compression";
  const isListed = isSparse && !problem.usesSpaceGroup;
  return { ...found, state, whole: isListed ? undefined : whole, stored: store.size, limitedBy };
}

function findingOf({ problem, resources }: Run, found: Descended): Finding {
  const [{ labels }] = problem.sectors;
  const { stopReason, hint, limitedBy, stored, storedX } = found;
  const [converged, isSparse] = [stopReason === "tolerance", resources.storage === "sparse"];
  const levels = found.levels.map(({ energy, residualNorm, errorEstimate, pt2Energy }) => ({
    energy,
    errorEstimate: residualNorm < 1 ? errorEstimate : null,
    ...(isSparse && {
      pt2Energy,
      extrapolatedEnergy: converged ? energy : null,
      extrapolationError: converged ? errorEstimate : null,
    }),
  }));
  const warnings = [
    `${problem.input.solver.method} stays in one sector, so these are the levels of that sector; the method auto searches all.`,
    !found.isComplete && PARTIAL_START,
    hint,
    stopReason === "memory" && LIMITS[limitedBy],
  ];
  return {
    ...levels[0],
    stopReason,
    ...(stopReason === "memory" && { limitedBy }),
    residualNorm: isSparse ? null : found.levels[0].residualNorm,
    sector: labels,
    searched: false,
    degeneracy: null,
    stored,
    ...(isSparse && { storedX }),
    levels: levels.map((level) => ({ ...level, ...labels, totalSpin: null })),
    sectors: [{ ...labels, multiplicity: 1, ...levels[0], converged, dropped: false }],
    warnings: warnings.filter((warning) => typeof warning === "string"),
  };
}

export const runNamedLevels: Runner = async (run, read) => {
  const found = await descend(run);
  // A sparse store gives way to a basis of the determinants in X.
  await run.team.collect();
  const operator =
    found.whole ??
    (await sectorToSelect(run, 0).first({ low: 0, saved: found.state, most: Infinity }, run.team)).operator;
  const [[sector], vector] = [run.problem.sectors, sharedArray(Float64Array, operator.dimension)];
  const levels = found.levels.map((_, level) => async (): Promise<Eigenstate> => {
    naming.fill(operator, found.state, level, vector.fill(0));
    return {
      sector,
      operator,
      vector,
      projectedEnergyAt: () => (level === 0 ? found.projectedEnergy : null),
      leadingProjectedEnergy: level === 0 ? found.leadingProjectedEnergy : null,
    };
  });
  const { shift } = found;
  return read({
    finding: findingOf(run, found),
    state: levels[0],
    multiplet: [],
    levels,
    choosesReference: false,
    shift,
  });
};
