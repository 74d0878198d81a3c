// One of the paper's methods on sparse vectors: the picks and updates of the dense one, on a state that grows.
import type { KeyedOperator } from "../../matrices/keyed-operator.ts";
import { type NamedState, visitLargest } from "../../matrices/named-state.ts";
import type { Operator } from "../../matrices/operator.ts";
import { InputError } from "../../runtime/input-error.ts";
import type { Team } from "../../runtime/team.ts";
import { levelsOf, newHistory, type SectorHistory, type SelectedLevel } from "../../selected-ci/history.ts";
import { movesTogether, recipeOf } from "../catalogue.ts";
import { Descent, type DescentOutcome, type DescentSurroundings, shiftFor, startLength } from "../descent.ts";
import { batchBytes, largestBatch } from "../multi/batch-columns.ts";
import type { DescentSettings } from "../settings.ts";
import { Compressor } from "./compression.ts";
import { sparseBatch } from "./sparse-batch.ts";
import { SparseState, type StoreLimits } from "./sparse-state.ts";

export interface SparseDescentSettings extends DescentSettings, Pick<StoreLimits, "threshold" | "maxStored"> {
  compression?: number;
}

export interface SparseContext extends Pick<DescentSurroundings, "monitor" | "solution"> {
  team: Team;
  /** Bytes for the store. */
  memory: number;
  /** The operator whose indices are the keys, if there is one. A `solution` needs it. */
  indexed?: Operator;
  /** Why second order cannot be believed in this basis, as a clause. */
  doubt?: string;
  /** Without a history, the state is of another problem or another storage. */
  saved?: { state: NamedState | null; history?: SectorHistory };
  /** Gets a way to read x and the history while the method works. */
  onStart?(read: () => NamedState, history: SectorHistory): void;
}

export interface SparseOutcome extends Omit<DescentOutcome, "vector"> {
  state: NamedState;
  /** Entries of z. */
  stored: number;
  history: SectorHistory;
  /** Null if a limit left no time for any second order. */
  level: SelectedLevel | null;
  doubt: string | null;
  /** What kept a run that ended with `memory` from going on. */
  limitedBy: "memory" | "compression" | "selection";
}

/** An entry of z takes about so much at most, with its share of a table that has just doubled. */
const GENEROUS_ENTRY_BYTES = 64;

/** The lists or the tree of the pick, the scratch vector of vecLS, and each vector of a solution. */
function methodBytes({ method }: DescentSettings, { solution }: SparseContext): number {
  const { pick, update } = recipeOf(method);
  return (pick === "greedy" ? 2 : 25) + (update === "vecLS" ? 8 : 0) + 8 * (solution?.vectors.length ?? 0);
}

/** Sets x to as many of the largest amplitudes as the limits allow, and gives whether there were any. */
function loadAmplitudes(state: SparseState, saved: NamedState, most: number): boolean {
  const keyOf = state.operator.keysOf(saved);
  visitLargest(saved, most, (row, column, amplitude) => {
    if (amplitude === 0) return;
    const [keyRow, keyColumn, overlap] = keyOf(row, column);
    const j = overlap === 0 ? -1 : state.entryOf(keyRow, keyColumn);
    if (j >= 0) state.x[j] = amplitude / overlap;
  });
  state.refresh();
  return state.nu > 0;
}

export async function runSparseDescent(
  operator: KeyedOperator,
  settings: SparseDescentSettings,
  context: SparseContext,
): Promise<SparseOutcome> {
  const { monitor, memory, saved, indexed, doubt } = context;
  const { threshold, maxStored } = settings;
  const [{ dimension, maxColumnEntries }, isTogether] = [operator, movesTogether(settings.method)];
  const batch = isTogether ? largestBatch(maxColumnEntries, memory, settings.batch) : (settings.batch ?? 1);
  const places = Math.min(batch, dimension);
  const startEnergy = operator.diagonal(...operator.start);
  const shift = shiftFor(settings, () => operator.upperBound, startEnergy);
  const limits = { bytes: memory, methodBytes: methodBytes(settings, context), threshold, maxStored };
  const buffers = isTogether ? batchBytes(maxColumnEntries, places) : 40 * places * maxColumnEntries;
  if (buffers > Math.min(memory, 2 ** 31) / 2)
    throw new InputError(
      `batch = ${batch}: so many columns do not fit the memory; give a smaller batch, or more memory.`,
    );
  const state = new SparseState(
    operator,
    shift,
    {
      ...limits,
      bytes: memory - buffers,
      ...(isTogether ? { batch: 1, threads: context.team.threads } : { batch: places }),
    },
    indexed,
  );
  const columns = isTogether ? sparseBatch(state, places, context.team) : undefined;
  const reference = state.entryOf(...operator.start);
  // f falls along a coordinate below the energy even if H does not lead there.
  if (recipeOf(settings.method).score === "decrease")
    for (const key of operator.lowKeys()) state.entryOf(...key);
  const history = {
    ...newHistory(),
    points: saved?.history?.points.slice(0, 1) ?? [],
    screening: saved?.history?.screening ?? 0,
  };
  const fits = operator.dimension * (GENEROUS_ENTRY_BYTES + limits.methodBytes) < memory;
  const compressor = new Compressor(state, history, { ...settings, fits, doubt }, monitor, columns);
  const most = Math.min(maxStored ?? Infinity, Math.floor(0.8 * state.x.length) + 1);
  if (saved?.state && loadAmplitudes(state, saved.state, fits ? (maxStored ?? Infinity) : most)) {
    state.scale(Math.sqrt((shift - startEnergy) / state.nu));
    await compressor.rebuild();
    state.scaleToBestLength();
  } else {
    // The reference is exempt from the limits on x.
    state.x[reference] = startLength(shift, startEnergy);
    state.spread(reference);
    state.refresh();
  }
  context.onStart?.(() => state.named(), history);
  const descent = new Descent(state, reference, settings, { ...context, columns, overseer: compressor });
  const stopReason = await descent.run().finally(() => columns?.release());
  await compressor.addPoint(descent.errors, 3);
  const outcome = descent.outcome(stopReason);
  return {
    ...outcome,
    state: state.named(),
    stored: state.size,
    history,
    level: levelsOf(history).at(0) ?? null,
    doubt: compressor.doubt,
    limitedBy: state.refusals > 0 ? "selection" : state.isFull ? "memory" : "compression",
  };
}
