// A trial is one run of one method on one of the paper's matrices.
import { hubbardOperator } from "../../hamiltonians/hubbard-operator.ts";
import { runDescent } from "../../solvers/coordinate/dense-descent.ts";
import type { Solution } from "../../solvers/coordinate/measures.ts";
import type { DescentSettings } from "../../solvers/coordinate/settings.ts";
import { exactSolution } from "../../solvers/krylov/one-operator.ts";
import type { Operator } from "../../solvers/matrices/operator.ts";
import { builtFile } from "../../solvers/runtime/built-file.ts";
import { usableMemory } from "../../solvers/runtime/machine.ts";
import { type Measures, Monitor, type Progress, type StopReason } from "../../solvers/runtime/monitor.ts";
import { type Team, withTeam } from "../../solvers/runtime/team.ts";
import { type PieceWorker, pieceJob, runPieces } from "../run/pool/pool.ts";
import type { Effort } from "./experiment.ts";
import { withSpectrum } from "./random-matrix.ts";

/** Each thread has its own matrix and vectors. */
const THREAD_BYTES = 600 * 2 ** 20;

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
async function trialWorker(matrix: Matrix, team: Team): Promise<PieceWorker<Trial, TrialOutcome>> {
  const operator = operatorFor(matrix);
  const solution = (await exactSolution(
    operator,
    { team, monitor: new Monitor(), memory: Infinity },
    false,
  )) as Solution;
  const run = async ({ settings, maxColumns, spacing = Infinity }: Trial): Promise<TrialOutcome> => {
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
  return { run };
}

export const job = pieceJob(builtFile("src/reproduce/trial.js"), trialWorker);

/** Spreads whole trials over threads. */
export async function runTrials(
  matrix: Matrix,
  trials: Trial[],
  { threads, onTrial }: Effort,
): Promise<TrialOutcome[]> {
  const outcomes = new Map<Trial, TrialOutcome>();
  const count = Math.max(1, Math.min(threads, trials.length, Math.floor(usableMemory() / THREAD_BYTES)));
  await withTeam(count, (team) =>
    runPieces(
      { team, monitor: new Monitor() },
      {
        small: { job, setup: matrix, pieces: trials },
        onFinished: (trial, outcome: TrialOutcome) =>
          onTrial(outcomes.set(trial, outcome).size, trials.length),
      },
    ),
  );
  return trials.map((trial) => outcomes.get(trial) as TrialOutcome);
}
