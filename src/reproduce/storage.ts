// What greedy descent stores, and what compression costs in accuracy. Each curve is one run on sparse vectors.
import type { Figure } from "../figures/figure.ts";
import {
  COLUMN_ACCESSES,
  distanceAxis,
  distancesFrom,
  ENTRIES_OF_X,
  ENTRIES_OF_Z,
  SORTED_WEIGHTS,
} from "../report/cost-figures.ts";
import type { Result } from "../results/result.ts";
import { solve } from "../tasks/solve/solve.ts";
import type { Effort, Findings } from "./experiment.ts";
import { MODEL_SHIFT, TEN_ELECTRONS } from "./setups.ts";

/** Of the 4x4 model at U = 4. */
interface Study {
  electrons: number;
  momentum: number[];
  compressions: number[];
  maxColumns: number;
}

const STUDY: Study = { ...TEN_ELECTRONS, compressions: [0, 3e-4, 1e-3, 3e-3, 1e-2], maxColumns: 1e6 };

const COSTS = { columns: { ...COLUMN_ACCESSES, log: true }, x: ENTRIES_OF_X, z: ENTRIES_OF_Z };

function figuresOf(runs: Result[], exact: number): Figure[] {
  const series = (pointsOf: (run: Result) => Figure["points"]): Pick<Figure, "kind" | "by" | "points"> => ({
    kind: "curves",
    by: "run",
    points: runs.flatMap((run) =>
      pointsOf(run).map((point) => ({ run: `compression ${run.input.solver.compression}`, ...point })),
    ),
  });
  const errors = ["variational", "projected"].flatMap((estimate) =>
    Object.entries(COSTS).map(([name, x]) => ({
      name: `${estimate}-${name}`,
      title: `GCD-Grad-LS: error of the ${estimate} energy`,
      x,
      y: distanceAxis("exact"),
      ...series(({ history }) =>
        distancesFrom(exact, history).filter((point) => point.estimate === estimate),
      ),
    })),
  );
  const weights = series(({ sortedWeights = [] }) => sortedWeights.map((point) => ({ ...point })));
  return [...errors, { ...SORTED_WEIGHTS, ...weights }];
}

export async function storageCurves(
  { seed, threads, onTrial }: Effort,
  { electrons, momentum, compressions, maxColumns }: Study = STUDY,
): Promise<Findings> {
  const problem = { model: { lattice: [4, 4], electrons, U: 4 }, sector: { momentum } };
  const { energy: exact } = await solve({ ...problem, solver: { seed, threads, tol: 1e-11 } });
  const runs: Result[] = [];
  for (const compression of compressions) {
    const solver = { method: "gcd-grad-ls", shift: MODEL_SHIFT, compression, maxColumns, threads };
    runs.push(await solve({ ...problem, solver: { ...solver, storage: "sparse" } }));
    onTrial(runs.length, compressions.length);
  }
  const errorOf = (energy?: number | null): number | null =>
    energy == null ? null : Number((energy - exact).toPrecision(3));
  const rows = runs.map((run, index) => ({
    compression: compressions[index],
    columnAccesses: run.columnAccesses,
    storedX: run.storedX,
    stored: run.stored,
    variationalError: errorOf(run.energy),
    projectedError: errorOf(run.projectedEnergy),
    pt2Error: errorOf(run.pt2Energy),
    stopReason: run.stopReason,
  }));
  return { rows, figures: figuresOf(runs, exact) };
}
