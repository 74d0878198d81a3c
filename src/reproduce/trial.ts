// One run of one method on one of the paper's matrices.
import { hubbardOperator } from "../../hamiltonians/hubbard-operator.ts";
import { runDescent } from "../../solvers/coordinate/dense-descent.ts";
import type { Solution } from "../../solvers/coordinate/measures.ts";
import type { DescentSettings } from "../../solvers/coordinate/settings.ts";
import { exactSolution } from "../../solvers/krylov/one-operator.ts";
import type { Operator } from "../../solvers/matrices/operator.ts";
import { type Measures, Monitor, type Progress, type StopReason } from "../../solvers/runtime/monitor.ts";
import { Team } from "../../solvers/runtime/team.ts";
import { withSpectrum } from "./random-matrix.ts";

/** A_leading + offset · I of the given size, or the 4x4 model at U = 4. */
export type Matrix =
  { leading: number; offset: number; size: number; seed: number } | { electrons: number; momentum: number[] };

export interface Trial {
  settings: DescentSettings;
  maxColumns: number;
  /** Columns between the points of its curve; no curve if left out. */
  spacing?: number;
}

export type CurvePoint = Measures & { columnAccesses: number };

export interface TrialOutcome {
  /** Without the start's. */
  columnAccesses: number;
  stopReason: StopReason;
  curve: CurvePoint[];
}

/** The paper's A is c I - H, with c = 100 for a model and c = 0 for a dense matrix. */
export function operatorFor(matrix: Matrix): Operator {
  if ("electrons" in matrix) {
    const half = matrix.electrons / 2;
    return hubbardOperator({ lattice: [4, 4], up: half, down: half, U: 4 }, matrix.momentum);
  }
  const { leading, offset, size, seed } = matrix;
  const others = Array.from({ length: size - 1 }, (_, i) => 1 + (99 * i) / (size - 1));
  return {
    ...withSpectrum(
      [leading, ...others].map((value) => -value - offset),
      seed,
    ),
    start: 0,
  };
}

/** Builds the matrix and solves it exactly, once for all trials. */
export async function trialRunner(matrix: Matrix): Promise<(trial: Trial) => Promise<TrialOutcome>> {
  const [operator, team] = [operatorFor(matrix), new Team(1)];
  const solution = (await exactSolution(
    operator,
    { team, monitor: new Monitor(), memory: Infinity },
    false,
  )) as Solution;
  return async ({ settings, maxColumns, spacing = Infinity }) => {
    const curve: CurvePoint[] = [];
    let last: CurvePoint | null = null;
    const onProgress = ({
      columnAccesses,
      epsObj = Number.NaN,
      epsEnergy = null,
      epsTan = null,
    }: Progress): void => {
      last = { columnAccesses, epsObj, epsEnergy, epsTan };
      const previous = curve.at(-1)?.columnAccesses ?? 0;
      if (columnAccesses - previous >= Math.min(spacing, previous / 2)) curve.push(last);
    };
    const monitor = new Monitor({ maxColumns, ...(spacing < Infinity && { onProgress }) });
    const { stopReason } = await runDescent(operator, settings, { monitor, team, solution });
    if (last && last !== curve.at(-1)) curve.push(last);
    const startColumns = settings.startVector?.filter((value) => value !== 0).length ?? 1;
    return { columnAccesses: monitor.columnAccesses - startColumns, stopReason, curve };
  };
}
