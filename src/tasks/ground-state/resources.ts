// Chooses the storage, and shares out the memory and the threads, before anything large is allocated.

import { layoutBytes } from "../../../hamiltonians/bases/layout.ts";
import { UNPACK_LENGTH } from "../../../hamiltonians/products/momentum/tables.ts";
import { recipeOf } from "../../../solvers/coordinate/catalogue.ts";
import { DESCENT_VECTORS } from "../../../solvers/coordinate/dense-descent.ts";
import { needsSolution } from "../../../solvers/coordinate/settings.ts";
import { GARBAGE_BYTES, planWorkspace, type WorkspacePlan } from "../../../solvers/krylov/workspace.ts";
import { componentsIn, MAX_DIMENSION } from "../../../solvers/matrices/operator.ts";
import { usefulThreads } from "../../../solvers/options.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import { formatBytes } from "../../../solvers/runtime/machine.ts";
import type { Input } from "../../config/config.ts";
import type { OpenSector, Problem } from "../../problems/problem.ts";
import type { RankShare } from "./rank-share.ts";

/** What Node itself takes, measured with some room to spare. */
export const RUNTIME_BYTES = 90 * 2 ** 20;
export const WORKER_BYTES = 20 * 2 ** 20;
const LEAST_SPARSE_BYTES = 4 * 2 ** 20;
/** Of the memory for selections. The threads' own heaps and the allocator's slack grow with the work. */
const USABLE_SHARE = 0.95;
/** For each real number of a sector that is selected by index: 16 while it works, and the share of those that wait. */
const INDEXED_BYTES = 24;
/** Of the spare memory, what selections get: where all sectors end on whole vectors, and where only the small ones do. */
const SELECTION_SHARE = { beforeWhole: 0.25, besideWhole: 0.7 };

export interface Resources {
  storage: "dense" | "sparse";
  threads: number;
  /** The amplitudes that the product may unpack at a time. */
  unpackLength: number;
  /** Sectors up to this dimension end on their whole vector, which the `workspace` holds. */
  wholeUpTo: number;
  workspace: WorkspacePlan;
  countDegeneracy: boolean;
  /** What the run takes at most, and the least with which it could run on dense storage. */
  bytes: number;
  denseBytes: number;
  /** What is left for vectors, or for selections. */
  freeBytes: number;
  /** With --mpi, on any number of ranks. All bytes above are then those of one rank. */
  split?: RankShare;
  /** Why the run cannot be made, or null. */
  obstacle: string | null;
}

export interface ObservationCost {
  bytes(threads: number, storage: Resources["storage"]): number;
}

/** All that needs memory: the problem, and the measurement of its observables, if there is one. */
export interface Demand extends Problem {
  observation: ObservationCost | null;
  needsLevel?: boolean;
  /** With --mpi: how many there are, and what one holds. That code is loaded only then. */
  ranks?: { size: number; shareOn(threads: number, tableBytes: number): RankShare };
}

/** Whether a method of the paper will be measured against the exact solution. */
export const isMeasured = ({ solver, output }: Input): boolean =>
  solver.method !== "auto" && (output.measures === true || needsSolution(solver));

const baseBytes = (
  { inputBytes, observation, spin }: Demand,
  threads: number,
  storage: Resources["storage"],
): number =>
  RUNTIME_BYTES +
  WORKER_BYTES * (threads - 1) +
  inputBytes +
  (spin?.bytes(storage) ?? 0) +
  (observation?.bytes(threads, storage) ?? 0);

/** The real numbers in a sector's vector. */
const lengthOf = (sector: OpenSector): number => componentsIn(sector) * sector.labels.dimension;

const largestDimension = ({ sectors }: Problem): number =>
  Math.max(...sectors.map(({ labels }) => labels.dimension));

/** As many as are useful, and as a fifth of the memory pays for. */
function threadsFor({ input: { solver }, sectors, ranks }: Demand): number {
  const lengths = sectors.map((sector) => lengthOf(sector) / (ranks?.size ?? 1));
  const work = Math.min(2 * Math.max(...lengths), lengths.reduce((sum, value) => sum + value) / 3);
  return Math.min(usefulThreads(solver.threads, work), 1 + Math.floor(solver.memory / 5 / WORKER_BYTES));
}

/** The most threads up to `wished`, or nearly, that `fit`. Two are always granted. */
function threadsThatFit(wished: number, fit: (threads: number) => boolean): number {
  let threads = wished;
  while (threads > 2 && !fit(threads)) threads = Math.floor(0.9 * threads);
  return threads;
}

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

/** Why sparse storage cannot serve, or null. */
function barToSparse({ input }: Problem, dense: Resources): string | null {
  const { method, storage } = input.solver;
  if (storage === "dense") return 'leave out storage = "dense"';
  if (isMeasured(input) && dense.obstacle)
    return "do without the exact solution that the paper's measures and si-gsl need";
  return method === "auto" || recipeOf(method).score
    ? null
    : "choose auto, or a method that picks by a score, for sparse storage";
}

/** Whole vectors for those sectors of a sparse run that the limits allow, or null. They leave room for the selections. */
function planWholeVectors(problem: Demand, memory: number): Resources | null {
  const { input, sectors } = problem;
  const { method, threshold, maxStored = Infinity } = input.solver;
  if (method !== "auto" || threshold !== undefined) return null;
  const planFor = (most: number, bytes: number): Resources => ({
    ...planDense({
      ...problem,
      input: { ...input, solver: { ...input.solver, memory: bytes } },
      sectors: sectors.filter(({ labels }) => labels.dimension <= most),
    }),
    wholeUpTo: most,
  });
  const dimensions = [...new Set(sectors.map(({ labels }) => labels.dimension))].sort((a, b) => b - a);
  for (const most of dimensions.filter((dimension) => dimension <= maxStored)) {
    const { obstacle, denseBytes } = planFor(most, memory);
    if (obstacle) continue;
    if (most === dimensions[0])
      return planFor(most, memory - SELECTION_SHARE.beforeWhole * (memory - denseBytes));
    const allowed =
      memory - SELECTION_SHARE.besideWhole * (memory - baseBytes(problem, threadsFor(problem), "sparse"));
    if (denseBytes <= allowed) return planFor(most, allowed);
  }
  return null;
}

/**
 * Sparse storage under a space group. Where all whole vectors fit, nothing is selected. Otherwise a selection is a
 * list of the sector's coordinates, which needs the tables of dense storage and arrays as long as the sector.
 */
function planIndexed(problem: Demand, dense: Resources, endsOnWholeVector: boolean): Resources {
  const { memory, threshold, maxStored = Infinity } = problem.input.solver;
  const mayBeWhole = endsOnWholeVector && threshold === undefined && maxStored >= largestDimension(problem);
  if (mayBeWhole && !dense.obstacle) return { ...dense, storage: "sparse", freeBytes: 0 };
  const { threads, workspace } = dense;
  const { total, heap } = problem.hamiltonian?.tableBytes(threads, 0) ?? { total: 0, heap: 0 };
  const fixed = baseBytes(problem, threads, "dense") + total;
  const needed = fixed + (INDEXED_BYTES * workspace.maxDimension + LEAST_SPARSE_BYTES) / USABLE_SHARE;
  const isTooLarge = workspace.maxDimension > MAX_DIMENSION || heap > HEAP_BYTES;
  const remedy = problem.hamiltonian?.isComplex
    ? "H is complex, so no plain determinants can be selected instead"
    : "a run that names no momentum or irrep, and resumes none, can select plain determinants instead";
  const need = isTooLarge
    ? "is too large to number its coordinates"
    : `needs at least ${formatBytes(needed)} to number its coordinates`;
  return {
    ...dense,
    storage: "sparse",
    unpackLength: 0,
    wholeUpTo: 0,
    bytes: memory,
    freeBytes: USABLE_SHARE * (memory - fixed),
    obstacle:
      isTooLarge || needed > memory
        ? `solver.memory = ${formatBytes(memory)}: in the site basis, selected CI in a symmetry sector of dimension ${largestDimension(problem).toPrecision(3)} ${need}; ${remedy}.`
        : null,
  };
}

export function planResources(problem: Demand, endsOnWholeVector = true): Resources {
  const { memory, storage, method, threshold, compression, maxStored = Infinity } = problem.input.solver;
  const dense = planDense(problem);
  const isAskedFor =
    storage === "sparse" || (threshold ?? compression) !== undefined || maxStored < largestDimension(problem);
  if (!isAskedFor && !dense.obstacle) return dense;
  const bar = barToSparse(problem, dense);
  if (bar)
    return {
      ...dense,
      obstacle: isAskedFor
        ? `solver.storage: sparse storage cannot serve here; ${bar}.`
        : `${dense.obstacle}; allow more memory, or ${bar}.`,
    };
  if (problem.usesSpaceGroup) return planIndexed(problem, dense, endsOnWholeVector);
  const whole = endsOnWholeVector ? planWholeVectors(problem, memory) : null;
  const wished =
    method === "auto" || problem.observation || isMeasured(problem.input) ? threadsFor(problem) : 1;
  const least = baseBytes(problem, 2, "sparse");
  const threads =
    whole && whole.wholeUpTo >= largestDimension(problem)
      ? whole.threads
      : threadsThatFit(
          wished,
          (count) => baseBytes(problem, count, "sparse") <= least + (memory - least) / 3,
        );
  const base = Math.max(
    whole?.bytes ?? 0,
    isMeasured(problem.input) ? (memory + dense.denseBytes) / 2 : 0,
    baseBytes(problem, threads, "sparse"),
  );
  const fixed = base + 22 * (problem.hamiltonian?.orbitalNames.length ?? 0) ** 2;
  const freeBytes = USABLE_SHARE * (memory - fixed);
  const sparse = {
    ...dense,
    wholeUpTo: 0,
    ...whole,
    storage: "sparse",
    threads,
    denseBytes: dense.denseBytes,
    bytes: memory,
  } as const;
  if (freeBytes < LEAST_SPARSE_BYTES && whole && whole.wholeUpTo >= largestDimension(problem))
    return { ...sparse, freeBytes: 0 };
  const needed = formatBytes(Math.min(dense.denseBytes, fixed + LEAST_SPARSE_BYTES / USABLE_SHARE));
  const obstacle =
    freeBytes < LEAST_SPARSE_BYTES
      ? `solver.memory = ${formatBytes(memory)}: the run needs at least ${needed}; allow more${problem.observation ? ", or do without observables" : ""}.`
      : null;
  return { ...sparse, freeBytes, obstacle };
}
