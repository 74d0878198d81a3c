// The stores on which one of the paper's methods finds several levels, and their ways to and from named states.

import { recipeOf } from "../../../solvers/coordinate/catalogue.ts";
import { safeShift } from "../../../solvers/coordinate/descent.ts";
import type { LevelContext } from "../../../solvers/coordinate/levels/level-descent.ts";
import { lowCount } from "../../../solvers/coordinate/levels/start.ts";
import { levelBatch, levelVectors } from "../../../solvers/coordinate/levels/width.ts";
import { SparseState } from "../../../solvers/coordinate/sparse/sparse-state.ts";
import { DenseState } from "../../../solvers/coordinate/state/dense-state.ts";
import type { DescentState } from "../../../solvers/coordinate/state/state.ts";
import { indexOfKey } from "../../../solvers/matrices/keyed-operator.ts";
import {
  type NamedState,
  readerOf,
  type VectorReader,
  visitLargest,
} from "../../../solvers/matrices/named-state.ts";
import type { Operator } from "../../../solvers/matrices/operator.ts";
import { startOf, upperBoundOf } from "../../../solvers/matrices/operator-forms.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { byIndex } from "../../../solvers/selected-ci/named-selection.ts";
import { naming } from "../../problems/naming.ts";
import type { Run } from "./outcome.ts";
import { keyedOperatorOf } from "./sparse-descent.ts";
import { sectorToSelect } from "./sparse-solvers.ts";

export interface LevelStore extends Pick<LevelContext, "reference" | "fits"> {
  store: DescentState;
  /** The sector, if it had to be opened. */
  whole?: Operator;
  fill(state: NamedState): NonNullable<LevelContext["saved"]>["fill"];
  /** The vectors are by the store's coordinates. */
  name(vectors: VectorReader[]): NamedState;
}

/** A sparse start that cannot be on every coordinate is on about so many of the lowest. */
const LOW_SEEDS = 1024;
/** An entry of the store takes about so much at most, with its share of a table that has just doubled. */
const GENEROUS_ENTRY_BYTES = 64;

/** Visits the amplitudes of a named state by the operator's indices. */
function fillByIndex(
  whole: Operator,
  state: NamedState,
  coordinateOf: (index: number) => number,
): ReturnType<LevelStore["fill"]> {
  return (levels, set) => {
    const vector = new Float64Array(whole.dimension);
    for (let level = 0; level < levels; level++) {
      naming.fill(whole, state, level, vector.fill(0));
      for (let index = 0; index < vector.length; index++) {
        const j = vector[index] === 0 ? -1 : coordinateOf(index);
        if (j >= 0) set(j, level, vector[index]);
      }
    }
  };
}

export function denseStore({ problem, resources }: Run): LevelStore {
  const whole = problem.sectors[0].open(resources.unpackLength);
  const [reference, { dimension, maxColumnEntries }] = [startOf(whole), whole];
  const shift = problem.input.solver.shift ?? safeShift(upperBoundOf(whole), whole.diagonal(reference));
  // The kernels of a stored matrix serve one vector, so its columns too are read as lists.
  const listed = {
    dimension,
    maxColumnEntries,
    diagonal: whole.diagonal.bind(whole),
    column: whole.column.bind(whole),
    normOf: whole.normOf?.bind(whole),
  };
  return {
    store: new DenseState(listed, shift),
    whole,
    reference,
    fits: true,
    fill: (state) => fillByIndex(whole, state, (j) => j),
    name: (vectors) => naming.name(whole, vectors),
  };
}

export async function sparseStore(run: Run): Promise<LevelStore> {
  const { problem, resources, team, monitor } = run;
  const { solver } = problem.input;
  const { method, states = 1, threshold, maxStored, compression } = solver;
  if (maxStored !== undefined && maxStored < states)
    throw new InputError(
      `solver.maxStored = ${maxStored}: ${states} states need more coordinates; give at least ${states}.`,
    );
  const operator = keyedOperatorOf(run);
  const { indexed, dimension, maxColumnEntries } = operator;
  const batch = Math.min(levelBatch(solver, dimension), dimension);
  const buffers = 40 * batch * maxColumnEntries;
  if (buffers > Math.min(resources.freeBytes, 2 ** 31) / 2)
    throw new InputError(
      `batch = ${batch}: so many columns do not fit the memory; give a smaller batch, or more memory.`,
    );
  // The vectors that are handed over at the end take half as much again.
  const methodBytes = 12 * levelVectors(method, states) + (recipeOf(method).pick === "greedy" ? 2 : 25);
  const bytes = resources.freeBytes - buffers;
  const fits = dimension * (GENEROUS_ENTRY_BYTES + methodBytes) < bytes;
  const shift = solver.shift ?? safeShift(operator.upperBound, operator.diagonal(...operator.start));
  const store = new SparseState(
    operator,
    shift,
    { bytes, methodBytes, batch, threshold, maxStored },
    indexed,
  );
  const reference = store.entryOf(...operator.start);
  /** Makes room for about so many of a state's largest coordinates. */
  const enter = (named: NamedState, most: number): void => {
    const state = indexed ? byIndex(naming, indexed, named) : named;
    const keyOf = operator.keysOf(state);
    visitLargest(state, most, (row, column) => {
      const [keyRow, keyColumn, overlap] = keyOf(row, column);
      if (overlap !== 0 && store.size < (maxStored ?? Infinity)) store.entryOf(keyRow, keyColumn);
    });
  };
  const saved = run.saved[0]?.state;
  if (saved) enter(saved, fits ? Infinity : Math.floor(0.8 * store.x.length));
  const isWhole =
    fits && !compression && (threshold ?? maxStored) === undefined && dimension <= monitor.columnsLeft;
  const low = Math.min(Math.max(LOW_SEEDS, lowCount(states)), maxStored ?? Infinity, dimension);
  const seeds = isWhole
    ? (indexed ?? problem.sectors[0].open(0))
    : (await sectorToSelect(run, 0).first({ low, saved: null, most: Infinity }, team)).operator;
  enter(naming.name(seeds, [(_, out) => out.fill(1)]), Infinity);
  const fill: LevelStore["fill"] = (state) => {
    const keyOf = operator.keysOf(state);
    const find = (row: number, column: number): number => {
      const [keyRow, keyColumn] = keyOf(row, column);
      return store.table.find(keyRow, keyColumn);
    };
    if (indexed) return fillByIndex(indexed, state, (index) => find(index, 0));
    return (levels, set) => {
      for (const { rows, columns, amplitudes } of state.chunks())
        for (let i = 0; i < rows.length; i++) {
          const [row, column, overlap] = keyOf(rows[i], columns[i]);
          const j = overlap === 0 ? -1 : store.table.find(row, column);
          for (let level = 0; j >= 0 && level < levels; level++)
            set(j, level, amplitudes[level][i] / overlap);
        }
    };
  };
  const name: LevelStore["name"] = (vectors) => {
    if (!indexed || !problem.sectors[0].place) return store.named(vectors);
    // The indices of a model's sector mean nothing outside it.
    const own = new Float64Array(store.size);
    const spread = vectors.map((read) => {
      const whole = new Float64Array(dimension);
      read(0, own);
      for (const [j, value] of own.entries())
        whole[indexOfKey(store.keyRows[j], store.keyColumns[j])] = value;
      return readerOf(whole);
    });
    return naming.name(indexed, spread);
  };
  return { store, whole: indexed, reference, fits, fill, name };
}
