// The figures of convergence on an eigenproblem. Each curve is one run.

import { recipeOf } from "../../solvers/coordinate/catalogue.ts";
import type { DescentSettings } from "../../solvers/coordinate/settings.ts";
import { eigenpairs } from "../../solvers/eigenpairs.ts";
import { startOf } from "../../solvers/matrices/operator-forms.ts";
import type { Measures } from "../../solvers/runtime/monitor.ts";
import { Random } from "../../solvers/runtime/random.ts";
import { type Effort, type Findings, type LabelledMethod, methodLabelled, rowHead } from "./experiment.ts";
import { DENSE_SIZE, denseStart, MODEL_SHIFT, TEN_ELECTRONS } from "./setups.ts";
import { type Matrix, operatorFor, runTrials } from "./trial.ts";

const MEASURE_NAMES: Record<keyof Measures, string> = {
  epsEnergy: "ε_energy",
  epsTan: "ε_tan",
  epsObj: "ε_obj",
};
const CURVE_POINTS = 200;

interface Comparison {
  title: string;
  matrix: Matrix;
  dimension: number;
  methods: (LabelledMethod & { step?: number })[];
  settings: Omit<DescentSettings, "method" | "seed">;
  maxColumns: number;
  measures: (keyof Measures)[];
}

async function compare(comparison: Comparison, effort: Effort): Promise<Findings> {
  const { title, matrix, dimension, methods, settings, maxColumns, measures } = comparison;
  const trials = methods.map((method) => ({
    settings: { ...method, ...settings, seed: effort.seed },
    maxColumns,
    spacing: maxColumns / CURVE_POINTS,
  }));
  const outcomes = await runTrials(matrix, trials, effort);
  const rows = outcomes.map(({ columnAccesses, stopReason, curve }, index) => ({
    ...rowHead(methods[index], dimension),
    columnAccesses,
    paper: null,
    stopReason,
    ...Object.fromEntries(
      measures.map((measure) => [measure, Number(curve.at(-1)?.[measure]?.toPrecision(3))]),
    ),
  }));
  const figures = measures.map((measure) => ({
    name: MEASURE_NAMES[measure].replace("ε_", "eps-"),
    title,
    kind: "curves" as const,
    x: { field: "columnAccesses", label: "column accesses" },
    y: { field: measure, label: MEASURE_NAMES[measure], log: true },
    by: "method",
    points: outcomes.flatMap(({ curve }, index) =>
      curve.map((point) => ({
        method: methods[index].label,
        columnAccesses: point.columnAccesses,
        [measure]: point[measure],
      })),
    ),
  }));
  return { rows, figures };
}

/** The slowest come first, so that the threads finish together. */
const TEN_ELECTRON_METHODS = [
  "SCD-LS-LS",
  "SCPM",
  "SCD-Grad-LS",
  "CPM",
  "GCD-LS-LS",
  "GCD-Grad-LS",
  "SCD-Uni-LS",
  "SCD-Uni-Grad",
  "CD-Cyc-LS",
  "CD-Cyc-Grad",
  "Grad-vecLS",
  "PM",
];

export async function tenElectronCurves(effort: Effort): Promise<Findings> {
  const operator = operatorFor(TEN_ELECTRONS);
  const [first, second] = (await eigenpairs(operator, { count: 2, tol: 1e-3, threads: effort.threads })).map(
    ({ value }) => MODEL_SHIFT - value,
  );
  // The paper's Lipschitz constant. Its "step size 2" diverges as γ, and is read as γ = 2 / L.
  const L =
    12 * first +
    2 * Math.min(2 * first, first - second) +
    4 * (MODEL_SHIFT - operator.diagonal(startOf(operator)));
  const methods = TEN_ELECTRON_METHODS.map((label) => methodLabelled(label)).map((method) =>
    recipeOf(method.method).update === "Grad" ? { ...method, step: 2 / L } : method,
  );
  return compare(
    {
      title: "4x4 Hubbard model with ten electrons",
      matrix: TEN_ELECTRONS,
      dimension: operator.dimension,
      methods,
      settings: { shift: MODEL_SHIFT, exactPick: true, stopOn: "eps-tan", tol: 2e-6 },
      maxColumns: 1e7,
      measures: ["epsEnergy", "epsTan", "epsObj"],
    },
    effort,
  );
}

export function greedyStall(effort: Effort): Promise<Findings> {
  const methods = [1, 4].flatMap((batch) =>
    ["GCD-Grad-LS", "GCD-LS-LS"].map((label) => ({
      ...methodLabelled(label, batch),
      label: `${label}, k = ${batch}`,
    })),
  );
  return compare(
    {
      title: "Greedy batches on A₁₀₈",
      matrix: { leading: 108, offset: 0, size: DENSE_SIZE, seed: effort.seed },
      dimension: DENSE_SIZE,
      methods,
      settings: { ...denseStart(), stopOn: "eps-obj", tol: 1e-6 },
      maxColumns: 2e5,
      measures: ["epsObj"],
    },
    effort,
  );
}

export function saddleEscape(effort: Effort): Promise<Findings> {
  const [random, startVector] = [new Random(effort.seed, 1), new Float64Array(DENSE_SIZE)];
  for (const chosen = new Set<number>(); chosen.size < 100;) {
    const j = random.below(DENSE_SIZE);
    chosen.add(j);
    startVector[j] = random.gaussian();
  }
  return compare(
    {
      title: "Leaving the saddle point of A₁₀₈ − 100 I",
      matrix: { leading: 108, offset: -100, size: DENSE_SIZE, seed: effort.seed },
      dimension: DENSE_SIZE,
      methods: ["SCD-Grad-LS(0)", "SCD-Grad-LS(1)", "SCD-Grad-LS(2)", "GCD-Grad-LS", "GCD-LS-LS"].map(
        (label) => methodLabelled(label),
      ),
      settings: { shift: 0, startVector, stopOn: "eps-obj", tol: 1e-6 },
      maxColumns: 1e6,
      measures: ["epsObj"],
    },
    effort,
  );
}
