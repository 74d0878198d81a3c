// One of the paper's methods for several levels, on a store of either kind.
import type { VectorReader } from "../../matrices/named-state.ts";
import { InputError } from "../../runtime/input-error.ts";
import type { Monitor } from "../../runtime/monitor.ts";
import { Random } from "../../runtime/random.ts";
import { isScaleFree, recipeOf } from "../catalogue.ts";
import { Descent, type DescentOutcome } from "../descent.ts";
import type { DescentSettings } from "../settings.ts";
import { SparseState } from "../sparse/sparse-state.ts";
import type { ColumnBatch } from "../state/batch.ts";
import type { DescentState } from "../state/state.ts";
import { LevelCompressor } from "./level-compression.ts";
import { type DescendedLevel, LevelErrors } from "./level-errors.ts";
import { LevelState } from "./level-state.ts";
import { rowStepperFor } from "./row-steppers.ts";
import { fillStart, lowSpaceOf } from "./start.ts";
import { levelBatch } from "./width.ts";

export interface LevelSettings extends DescentSettings {
  states: number;
  compression?: number;
}

export interface LevelContext {
  monitor: Monitor;
  reference: number;
  /** Whether the store has room for every coordinate. */
  fits: boolean;
  saved?: {
    levels: number;
    /** Whether this very run saved them. Any others may lack a level, and get a random part. */
    isResumed: boolean;
    /** Sets the first `levels` columns, by the store's coordinates. */
    fill(levels: number, set: (j: number, level: number, amplitude: number) => void): void;
  };
  /** Gets a way to read the present unit Ritz vectors, the spare ones too, by the store's coordinates. */
  onStart?(read: () => VectorReader[]): void;
}

export interface LevelOutcome extends Omit<DescentOutcome, "vector"> {
  levels: DescendedLevel[];
  vectors: VectorReader[];
  storedX: number;
  /** Whether the start had an amplitude on every coordinate. */
  isComplete: boolean;
}

function ritzVectorsOf({ rows, width }: LevelState): VectorReader[] {
  const { rotation } = rows.ritz();
  return Array.from({ length: width }, (_, k) => (from, out) => {
    for (let i = 0, row = from * width; i < out.length; i++, row += width) {
      out[i] = 0;
      for (let l = 0; l < width; l++) out[i] += rows.X[row + l] * rotation[l * width + k];
    }
  });
}

/** Makes R for the first X, whose Θ is 0. Given the rows to keep, a limit cuts the others off, and it gives false. */
async function spreadStart(state: LevelState, monitor: Monitor, kept?: Set<number>): Promise<boolean> {
  const { rows, width, size, diagonal, x } = state;
  // The compression is meant for columns of about this length.
  const length = Math.sqrt(Math.abs(state.highestDiagonal)) || 1;
  for (let at = 0; at < size * width; at++) {
    rows.X[at] *= length;
    if (rows.X[at] !== 0) x[Math.floor(at / width)] = 1;
  }
  let isCut = false;
  for (let j = 0; j < size; j++) {
    if (isCut && !kept?.has(j)) {
      rows.X.fill(0, j * width, (j + 1) * width);
      x[j] = 0;
    }
    if (x[j] === 0) continue;
    state.spread(j, false);
    for (let at = j * width; at < (j + 1) * width; at++) rows.R[at] += diagonal[j] * rows.X[at];
    if (j % 1024 < 1023) continue;
    await monitor.yield();
    isCut ||= kept !== undefined && monitor.limitReached() !== null;
  }
  state.refresh();
  return !isCut;
}

/** The `store` is empty but for the coordinates to start on, and reads its columns as lists. */
export async function descendLevels(
  store: DescentState,
  given: LevelSettings,
  { monitor, reference, fits, saved, onStart }: LevelContext,
): Promise<LevelOutcome> {
  const settings = { ...given, batch: levelBatch(given, store.dimension) };
  const { method, states, batch, seed } = settings;
  if (batch > store.dimension)
    throw new InputError(
      `batch = ${batch}: there are ${store.dimension} coordinates; give at most that many.`,
    );
  if (store.size < states)
    throw new InputError(`states = ${states}: the store holds only ${store.size} coordinates; allow more.`);
  const sparse = store instanceof SparseState ? store : null;
  const low = lowSpaceOf(store, states, (j) => {
    if (sparse) return sparse.readStored(0, j);
    store.batch.load(0, j);
    return (store.batch as ColumnBatch).columns[0];
  });
  const width = low.vectors.length;
  const state = new LevelState(store, width, isScaleFree(recipeOf(method)));
  const overseer = sparse ? new LevelCompressor(state, sparse, { ...settings, fits }, monitor) : undefined;
  const first = Math.min(width, saved?.levels ?? 0);
  saved?.fill(first, (j, level, amplitude) => {
    state.rows.X[j * width + level] = amplitude;
  });
  state.settle();
  const isAffordable = store.size <= monitor.columnsLeft;
  const isEverywhere = isAffordable && store.size === store.dimension;
  const isResumed = saved?.isResumed ?? false;
  const scope = isResumed ? (isEverywhere ? "empty" : "none") : isAffordable ? "all" : "low";
  fillStart(state, low, first, scope, new Random(seed, 2));
  const isSpread = await spreadStart(state, monitor, saved ? undefined : new Set(low.coordinates));
  const isComplete = (isEverywhere && isSpread) || state.storedX === state.dimension;
  onStart?.(() => ritzVectorsOf(state));
  const errors = new LevelErrors(state, states);
  const stepper = rowStepperFor(state, settings, () => monitor.limitReached() !== null);
  errors.onRotation = () => stepper.forget?.();
  const parts = { errors, stepper, progress: errors.mean };
  const descent = new Descent(state, reference, settings, { monitor, overseer, parts });
  const stopReason = await descent.run();
  errors.measure();
  const outcome = descent.outcome(stopReason);
  return {
    ...outcome,
    levels: errors.levels(),
    vectors: ritzVectorsOf(state),
    storedX: state.storedX,
    isComplete,
  };
}
