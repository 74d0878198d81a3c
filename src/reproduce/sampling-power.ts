// The figure on the power t. Its objective is no eigenproblem: ‖Ax - b‖² for a diagonal A.
import { drawFrom } from "../../solvers/coordinate/picks/sampled-scan.ts";
import { Random } from "../../solvers/runtime/random.ts";
import type { Figure } from "../figures/figure.ts";
import type { Effort, Findings } from "./experiment.ts";
import { DENSE_SIZE } from "./setups.ts";

const POWERS = [0, 1, 2, 4, 16, 4096, Infinity];
const ACCESSES = 1e4;
const SPACING = 50;
/** The paper's 1e-6 only flips the sign of each error; half of it removes one. */
const STEP = 5e-7;

/** The relative error of SCD-Grad-Grad after every `SPACING` accesses. */
export function leastSquaresCurve(
  power: number,
  batch: number,
  seed: number,
  size = DENSE_SIZE,
  accesses = ACCESSES,
): number[] {
  const random = new Random(seed);
  const diagonal = new Float64Array(size).fill(1000).fill(1, size - 1);
  const residual = diagonal.map((entry, j) => entry * random.gaussian() - (j === size - 1 ? 1 : 0));
  const objective = (): number => residual.reduce((sum, value) => sum + value * value, 0);
  const [scores, sums, picked] = [new Float64Array(size), new Float64Array(size), new Int32Array(batch)];
  const first = objective();
  const curve = [1];
  for (let spent = batch; spent <= accesses; spent += batch) {
    for (let j = 0; j < size; j++) scores[j] = Math.abs(2 * diagonal[j] * residual[j]);
    for (const j of picked.subarray(0, drawFrom(scores, sums, picked, { power, replacement: true, random })))
      residual[j] -= STEP * 2 * diagonal[j] ** 2 * residual[j];
    if (spent % SPACING === 0) curve.push(objective() / first);
  }
  return curve;
}

export async function samplingPower({ seed, onTrial }: Effort): Promise<Findings> {
  const rows: Findings["rows"] = [];
  const figures = [1, 2].map((batch): Figure => {
    const points = POWERS.flatMap((power) => {
      const curve = leastSquaresCurve(power, batch, seed);
      const label = `t = ${power === Infinity ? "∞" : power}`;
      const relativeError = Number(curve[curve.length - 1].toPrecision(3));
      rows.push({
        method: "scd-grad-grad",
        label,
        batch,
        power: power === Infinity ? null : power,
        columnAccesses: ACCESSES,
        paper: null,
        relativeError,
      });
      onTrial(rows.length, 2 * POWERS.length);
      return curve.map((error, place) => ({
        power: label,
        iteration: (place * SPACING) / batch,
        relativeError: error,
      }));
    });
    return {
      name: `k${batch}`,
      title: `SCD-Grad-Grad on ‖Ax − b‖² with k = ${batch}`,
      kind: "curves",
      x: { field: "iteration", label: "iterations" },
      y: { field: "relativeError", label: "relative error of f", log: true },
      by: "power",
      points,
    };
  });
  return { rows, figures };
}
