// What a run takes on whole vectors.

import { layoutBytes } from "../../../hamiltonians/bases/labelled/layout.ts";
import { UNPACK_LENGTH } from "../../../hamiltonians/products/momentum/tables.ts";
import { recipeOf } from "../../../solvers/coordinate/catalogue.ts";
import { DESCENT_VECTORS } from "../../../solvers/coordinate/dense-descent.ts";
import { GARBAGE_BYTES, planWorkspace } from "../../../solvers/krylov/workspace.ts";
import { MAX_DIMENSION } from "../../../solvers/matrices/operator.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import { formatBytes } from "../../../solvers/runtime/machine.ts";
import {
  baseBytes,
  type Demand,
  isMeasured,
  lengthOf,
  type Resources,
  threadsFor,
  threadsThatFit,
} from "./resources.ts";

/** Counting takes one more level in each sector that holds the answer, which is little beside a wide search. */
function countsByDefault({ input, isDiagonal, needsLevel }: Demand, dimensions: number[]): boolean {
  const isCheap =
    dimensions.length > 10 ||
    dimensions.reduce((sum, value) => sum + value) <= (dimensions.length > 1 ? 3e5 : 3e4);
  return isDiagonal || isCheap || (needsLevel ?? false) || input.output.observables === true;
}

export function planDense(problem: Demand): Resources {
  const { input, hamiltonian, sectors, isDiagonal, usesSpaceGroup, ranks } = problem;
  const { memory, method, states = 1 } = input.solver;
  const dimensions = sectors.map(({ labels }) => labels.dimension);
  const largest = Math.max(...dimensions);
  const multiplies = method === "auto" || recipeOf(method).pick === "all" || isMeasured(input);
  const wished = multiplies && !isDiagonal ? threadsFor(problem) : 1;
  const countDegeneracy = input.solver.countDegeneracy ?? countsByDefault(problem, dimensions);
  // Under a space group the Hamiltonian's tables tell where a coordinate lies.
  const layout = Math.max(
    ...sectors.map(({ place, labels }) =>
      place && !usesSpaceGroup ? layoutBytes(place.plan.symmetry) * labels.dimension : 0,
    ),
  );
  // A checkpoint opens the sectors that wait.
  const layouts =
    sectors.length === 1
      ? layout
      : Math.min(GARBAGE_BYTES, 4 * layout * sectors.length) + (input.output.checkpoint ? 2 : 1) * layout;
  const planFor = (threads: number, unpackLength: number): Omit<Resources, "obstacle"> & { heap: number } => {
    const { total, heap } = hamiltonian?.tableBytes(threads, unpackLength) ?? { total: 0, heap: 0 };
    const split = ranks?.shareOn(threads, heap);
    const fixed = baseBytes(problem, threads, "dense") + total + layouts + (split?.fixedBytes ?? 0);
    const workspace = planWorkspace(
      sectors.map(lengthOf),
      states,
      isDiagonal ? "none" : countDegeneracy ? "counting" : "gap",
      memory - fixed,
      split?.share,
    );
    const ofMethod = 8 * (DESCENT_VECTORS + (isMeasured(input) ? 10 : 0)) * largest;
    const [bytes, leastBytes] =
      method === "auto" ? [workspace.bytes, workspace.leastBytes] : [ofMethod, ofMethod];
    return {
      storage: "dense",
      threads,
      unpackLength,
      wholeUpTo: Infinity,
      workspace,
      countDegeneracy,
      bytes: fixed + bytes,
      denseBytes: fixed + leastBytes,
      freeBytes: memory - fixed,
      ...(split && { split }),
      heap: heap + (split ? split.slabBytes + split.bufferBytes : 0),
    };
  };
  const { denseBytes, heap: leastHeap } = planFor(Math.min(wished, 2), 0);
  if (denseBytes > memory && countDegeneracy && input.solver.countDegeneracy === undefined)
    return planDense({
      ...problem,
      input: { ...input, solver: { ...input.solver, countDegeneracy: false } },
    });
  // The product may unpack into a third of what is to spare, and further threads may take another; the rest buys basis vectors.
  const spare = Math.max(0, Math.min((memory - denseBytes) / 3, HEAP_BYTES - leastHeap)) || 0;
  const unpackLength = Math.min(UNPACK_LENGTH, Math.floor(spare / 8));
  const threads = threadsThatFit(
    wished,
    (count) =>
      planFor(count, 0).denseBytes <= denseBytes + (memory - denseBytes) / 3 &&
      planFor(count, unpackLength).heap <= HEAP_BYTES,
  );
  const { heap, ...plan } = planFor(threads, unpackLength);
  const limit =
    Math.max(layout / 5, plan.split?.partLength ?? plan.workspace.maxDimension) > MAX_DIMENSION
      ? "more than 2^31 entries"
      : heap > HEAP_BYTES
        ? "more than 4 GB of tables"
        : null;
  const size = largest < 1e12 ? largest : largest.toPrecision(3);
  const need = `solver.memory = ${formatBytes(memory)}: a sector of ${size} coordinates needs at least ${formatBytes(denseBytes)} on ${ranks ? (ranks.size === 1 ? "one rank" : `each of ${ranks.size} ranks`) : "dense storage"}`;
  return {
    ...plan,
    denseBytes,
    obstacle: limit ? `${need}, and ${limit}, which it cannot hold` : denseBytes > memory ? need : null,
  };
}
