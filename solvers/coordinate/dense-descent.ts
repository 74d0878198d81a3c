// One of the paper's methods on whole vectors.
import { readerOf, type VectorReader } from "../matrices/named-state.ts";
import type { Operator } from "../matrices/operator.ts";
import { productOf, startOf, upperBoundOf } from "../matrices/operator-forms.ts";
import type { Monitor } from "../runtime/monitor.ts";
import type { Team } from "../runtime/team.ts";
import { movesTogether } from "./catalogue.ts";
import { Descent, type DescentOutcome, shiftFor, startLength } from "./descent.ts";
import type { Solution } from "./measures.ts";
import { BatchColumns, largestBatch } from "./multi/batch-columns.ts";
import { IndexReader, type OperatorOnThreads } from "./multi/index-reader.ts";
import type { DescentSettings } from "./settings.ts";
import { DenseState } from "./state/dense-state.ts";

export interface DescentContext {
  monitor: Monitor;
  team: Team;
  /** Required where `needsSolution` says so. */
  solution?: Solution;
  /** A vector of any length to go on from. */
  warmVector?: Float64Array;
  /** Without it, multi-coordinate descent reads its columns on one thread. */
  onThreads?: OperatorOnThreads;
  /** Gets a way to read x while the method works. */
  onStart?(read: VectorReader): void;
}

/** x, z, the diagonal, a start, the result, and up to three of the method's own. */
export const DESCENT_VECTORS = 8;

/** For each coordinate. A tenth of it, which the columns of a batch may take, is what the method's own vectors leave. */
const SPARE_BYTES = 200;

async function warmUp(state: DenseState, vector: Float64Array, team: Team): Promise<void> {
  const { x, rest: z, shift } = state;
  const product = productOf(state.operator, team);
  x.set(vector);
  await product.apply(x, z);
  product.release();
  for (let j = 0; j < x.length; j++) z[j] = shift * x[j] - z[j];
  state.scaleToBestLength();
}

export async function runDescent(
  operator: Operator,
  settings: DescentSettings,
  context: DescentContext,
): Promise<DescentOutcome> {
  const { warmVector, team } = context;
  const reference = startOf(operator);
  const startEnergy = operator.diagonal(reference);
  const state = new DenseState(
    operator,
    shiftFor(settings, () => upperBoundOf(operator), startEnergy),
  );
  const add = (value: number, j: number): void => {
    if (value === 0) return;
    state.batch.load(0, j);
    state.move(0, j, value);
  };
  const { dimension, maxColumnEntries } = operator;
  const batch = Math.min(dimension, largestBatch(maxColumnEntries, SPARE_BYTES * dimension, settings.batch));
  const columns = movesTogether(settings.method)
    ? new BatchColumns(
        state,
        { others: context.onThreads, readerFor: (buffers) => new IndexReader(operator, buffers) },
        batch,
        team,
      )
    : undefined;
  try {
    if (warmVector?.some(Boolean)) await warmUp(state, warmVector, team);
    else if (settings.startVector) settings.startVector.forEach(add);
    else add(startLength(state.shift, startEnergy), reference);
    context.onStart?.(readerOf(state.x));
    const descent = new Descent(state, reference, settings, {
      ...context,
      columns,
      openProduct: () => productOf(operator, team),
    });
    const outcome = descent.outcome(await descent.run());
    const length = Math.sqrt(state.nu);
    return { ...outcome, vector: state.x.map((value) => value / length) };
  } finally {
    columns?.release();
    state.release();
  }
}
